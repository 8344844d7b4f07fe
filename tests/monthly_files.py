"""Simulated monthly births in the layout of HFD's stff.csv, and a server on 127.0.0.1 for them."""

import calendar

import numpy as np

from tests.hfd_server import LocalServer

_NAMES = list(calendar.month_name)[1:]
HEADER = ["CountryCode", "Area", "Year", *_NAMES, "UNK", "TOT", *(f"TFR{name}" for name in _NAMES), "TFRTOT"]
SEASON = 1 + 0.08 * np.sin(np.linspace(0, 2 * np.pi, 12, endpoint=False))


def monthly_rows(code, tfrs, *, months=12, with_tfrs=True, shrinking=0.0):
    """A row for each year of `tfrs`, the last with only so many `months`. The women fall by `shrinking` a year."""
    rows = []
    for year, tfr in tfrs.items():
        days = np.array([calendar.monthrange(year, month)[1] for month in range(1, 13)])
        rates = tfr * SEASON / np.average(SEASON, weights=days)
        births = (rates * days / days.sum() * 600_000 * (1 - shrinking) ** (year - 2000)).round().astype(int)
        known = months if year == max(tfrs) else 12
        blank = ["."] * (12 - known)
        total = str(births.sum()) if known == 12 else "."
        shown = [f"{rate:.4f}" if with_tfrs else "." for rate in rates[:known]]
        rows.append([code, "1", str(year), *map(str, births[:known]), *blank, ".", total, *shown, *blank, "."])
    return rows


def stff(rows, header=HEADER):
    return "".join(",".join(row) + "\n" for row in [header, *rows]).encode()


class MonthlyServer(LocalServer):
    """Serves stff.csv, or nothing if its content is None."""

    def follow_protocol(self, handler, request):
        found = request.path == "/File/GetDocumentFree/STFF/stff.csv" and self.content is not None
        handler.reply(200, self.content) if found else handler.reply(404)
