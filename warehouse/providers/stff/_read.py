"""Read HFD's monthly births: a row for each country and year, with the births and the TFR of each month."""

import math
import re

from warehouse.providers._months import MONTHS, WHOLE_YEAR, Totals, split_lines
from warehouse.providers.stff._credit import CREDIT
from warehouse.reading.files._containers import Member
from warehouse.reading.files._encodings import decoded
from warehouse.reading.model import Hints, RefusalError, Skipped, SourceTable

_KEYS = ("countrycode", "area", "year")
_TWO_DECIMALS = re.compile(r"\d[.,]\d\d+")


def header_of(head: bytes) -> list[str] | None:
    """The columns in lower case, if these first bytes are those of a file of monthly births."""
    lines = split_lines(decoded(head, whole=False).data[:2000].decode(errors="replace"))
    header = [name.casefold() for name in lines[0][1]] if lines else []
    has_months = any(month in header or f"tfr{month}" in header for month in MONTHS)
    return header if {"countrycode", "area"} <= set(header) and has_months else None


def read(member: Member, hints: Hints) -> list[SourceTable | Skipped] | None:
    if (header := header_of(member.head)) is None:
        return None
    try:
        if absent := [name.title() for name in (*_KEYS, *MONTHS) if name not in header]:
            raise RefusalError(f"it lacks the column {', '.join(absent)}")
        if not {"unk", "tot"} & set(header):
            return [Skipped(member.name, "HFD's monthly births adjusted for season; fertempo takes stff.csv")]
        totals = _totals(decoded(member.read(), whole=True).data.decode(errors="replace"), header, hints)
        rows = totals.rows()
    except RefusalError as refusal:
        return [Skipped(member.name, f"monthly births that cannot be used: {refusal}", faulty=True)]
    return [SourceTable("totals", member.name, None, rows, notes=totals.notes(), credit=CREDIT)]


def _totals(text: str, header: list[str], hints: Hints) -> Totals:
    totals = Totals()
    for line, fields in split_lines(text)[1:]:
        row = dict(zip(header, fields, strict=False))
        if len(fields) != len(header):
            totals.note(f"line {line} was left out, as it has {len(fields)} fields in place of {len(header)}")
        elif not row["countrycode"]:
            totals.note(f"line {line} was left out, as it names no country")
        elif (year := totals.year(row["year"], line)) and year <= (hints.last_year or year):
            _add_year(totals, row, year, line)
    return totals


def _add_year(totals: Totals, row: dict[str, str], year: int, line: int) -> None:
    """`TFRTOT` can be coarse, so it counts only for a whole year without monthly TFRs, and from two decimals."""
    code, area = row["countrycode"], row["area"]
    births = [totals.number(row[month], "births", line, code) for month in MONTHS]
    tfrs = [totals.number(row.get(f"tfr{month}", ""), "tfr", line, code) for month in MONTHS]
    for month, figures in enumerate(zip(births, tfrs, strict=True), 1):
        totals.add(code, year, month, *figures, area)
    if all(map(math.isnan, tfrs)) and math.isfinite(sum(births)) and _TWO_DECIMALS.fullmatch(row.get("tfrtot", "")):
        totals.add(code, year, WHOLE_YEAR, math.nan, totals.number(row["tfrtot"], "tfr", line, code), area)
    unknown, stated = (totals.number(row.get(name, ""), "births", line, code) for name in ("unk", "tot"))
    if all(map(math.isnan, births)):
        totals.add(code, year, WHOLE_YEAR, stated, math.nan, area)
    elif abs(sum(births) + (0 if math.isnan(unknown) else unknown) - stated) > 0.5:
        totals.note("the year's total is not the sum of its months; the months were used", code, year)
