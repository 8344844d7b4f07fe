"""What the readers of births and TFRs without ages share: the lines of a small table, and its cells as rows."""

import csv
import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from warehouse.reading.model import Note, RefusalError

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WHOLE_YEAR = 0
"""The month of a row that is for the whole year."""
_MISSING = {"", ".", "..", "...", ":", "-", "na", "n/a", "nan", "null"}
_LARGEST = {"births": 1e9, "tfr": 15.0}


def split_lines(text: str) -> list[tuple[int, list[str]]]:
    """The number and the fields of each line that has any. The first such line decides the delimiter."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t\r,;"')]
    lines = [(number, line) for number, line in lines if not line.startswith("#")]
    delimiter = max(",;\t", key=lines[0][1].count) if lines else ","
    try:
        return [
            (number, [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))])
            if delimiter in lines[0][1]
            else (number, line.split())
            for number, line in lines
        ]
    except csv.Error:
        return []


@dataclass
class Totals:
    """Collects births and TFRs. What is odd is left out and noted, so that it costs no more than its own cells."""

    cells: dict[tuple[str, int, int], tuple[float, float, str]] = field(default_factory=dict)
    """The births, TFR and area, by population, year and month."""
    _oddities: dict[tuple[str, str | None], set[int]] = field(default_factory=lambda: defaultdict(set))
    _contradicted: set[tuple[str, int, int]] = field(default_factory=set)

    def note(self, text: str, population: str | None = None, year: int | None = None) -> None:
        self._oddities[text, population].update([year] if year else [])

    def year(self, text: str, line: int) -> int | None:
        digits = text.removesuffix(".0")
        if digits.isdecimal() and len(digits) == 4 and 1700 <= int(digits) <= date.today().year:
            return int(digits)
        self.note(f"line {line} was left out, as {text[:20]!r} is no year up to this one")
        return None

    def number(self, text: str, quantity: str, line: int, population: str) -> float:
        """A count of births or a TFR; NaN if it is missing or impossible."""
        if text.casefold() in _MISSING:
            return math.nan
        whole, *thousands = "".join(text.replace("'", " ").split()).replace(",", ".").split(".")
        grouped = quantity == "births" and len(whole) <= 3 and all(len(each) == 3 for each in thousands)
        try:
            value = float(("" if grouped else ".").join([whole, *thousands]))
        except ValueError:
            value = math.nan
        if 0 <= value <= _LARGEST[quantity]:
            return value
        what = "number of births" if quantity == "births" else "TFR"
        self.note(f"{text[:20]!r} in line {line} is no {what}, and counts as missing", population)
        return math.nan

    def add(self, population: str, year: int, month: int, births: float, tfr: float, area: str = "") -> None:
        key, cell = (population, year, month), (births, tfr, area)
        if math.isnan(births) and math.isnan(tfr):
            return
        if repr(self.cells.setdefault(key, cell)) != repr(cell):  # repr, since NaN equals nothing
            self._contradicted.add(key)
            self.note("figures that stand twice, with different values, were left out", population, year)

    def rows(self) -> pd.DataFrame:
        """`population`, `time`, `month`, `value` (the births), `tfr` and `area`."""
        rows = [(*key, *cell) for key, cell in sorted(self.cells.items()) if key not in self._contradicted]
        if not rows:
            raise RefusalError(next((text for text, _ in self._oddities), "it has no figures"))
        return pd.DataFrame(rows, columns=["population", "time", "month", "value", "tfr", "area"])

    def notes(self) -> tuple[Note, ...]:
        """All that was noted, and the months that are missing between each population's first and last."""
        known: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for population, year, month in self.cells:
            if month != WHOLE_YEAR:
                known[population][year].append(month)
        for population, months in known.items():
            last = max(months)
            for year in range(min(months) + 1, last + 1):
                expected = range(1, 13 if year < last else max(months[year]))
                if missing := [MONTHS[month - 1].title() for month in expected if month not in months[year]]:
                    which = ", ".join(missing) if len(missing) <= 3 else f"{len(missing)} months"
                    self.note(f"it has no figures for {which}", population, year)
        return tuple(Note("assumed", *key, tuple(sorted(years))) for key, years in self._oddities.items())
