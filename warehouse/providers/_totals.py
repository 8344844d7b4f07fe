"""Read a user's own small table of births or TFRs by year or month, which has no ages."""

import math
import re
from dataclasses import replace

from warehouse.providers._months import MONTHS, WHOLE_YEAR, Totals, split_lines
from warehouse.reading.files._containers import Member
from warehouse.reading.files._encodings import decoded
from warehouse.reading.model import Hints, RefusalError, Skipped, SourceTable

_ROLES = {
    "population": r"population|country(code)?|code|region|place|area|geo|name",
    "year": r"year|date|time|period|timeperiod|yearmonth",
    "month": r"month",
    "births": r"(total|numberof)?(live)?births",
    "tfr": r"tfr|totalfertility(rate)?",
    "ignore": r"|notes?|source|comments?",
}
_DATE = re.compile(r"(\d{4})[-/M ]M?(\d\d?)(?:[-/]\d\d?(?:[ T][\d:]+)?)?")


def _month(text: str) -> int | None:
    """1 to 12 for a month's number or English name, and WHOLE_YEAR for a total."""
    text = text.casefold().rstrip(".")
    if number := re.fullmatch(r"m?0?([1-9]|1[0-2])(\.0)?", text):
        return int(number[1])
    named = (at for at, name in enumerate(MONTHS, 1) if len(text) >= 3 and name.startswith(text))
    return WHOLE_YEAR if text in ("", "total", "tot") else next(named, None)


def _roles(header: list[str], hints: Hints) -> list[str] | None:
    """What each column is, with its number for a month; None unless that makes it a table of totals."""
    told = {name.casefold(): role for role, name in hints.columns}
    roles = []
    for name in header:
        plain = re.sub(r"[\W_]", "", name.casefold())
        known = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, plain)), None)
        month = _month(plain) if plain.isalpha() else None
        roles.append(told.get(name.casefold()) or known or str(month))
    if "year" not in roles:  # the months must then be dates
        roles = ["year" if role == "month" else role for role in roles]
    used = [role for role in roles if role != "ignore"]
    months = {str(month) for month in range(1, 13)}
    across = months <= set(used) <= {*months, str(WHOLE_YEAR), "population", "year"}
    down = set(used) <= set(_ROLES) and bool({"births", "tfr"} & set(used))
    return roles if "year" in used and len(set(used)) == len(used) and (across or down) else None


def read_totals(member: Member, hints: Hints, population: str | None) -> list[SourceTable | Skipped] | None:
    """None unless the header has a year, perhaps a month and a population, births or a TFR, and nothing else.

    The months may also stand across, a column each. `population` is for a table that names none.
    """
    head = split_lines(decoded(member.head, whole=False).data[:2000].decode(errors="replace"))
    if not head or (roles := _roles(head[0][1], hints)) is None:
        return None
    text = decoded(member.read(), whole=True).data.decode(errors="replace")
    unnamed = "population" not in roles
    try:
        if unnamed and not population:
            raise RefusalError("say whose they are with --population NAME, or in a column `population`")
        totals = _totals(split_lines(text)[1:], roles, population or "", hints)
        rows = totals.rows()
    except RefusalError as refusal:
        return [Skipped(member.name, f"births or TFRs without ages that cannot be used: {refusal}", faulty=True)]
    simulated = bool(re.search(r"^#.*\bsimulated\b", text, re.IGNORECASE | re.MULTILINE))
    table = SourceTable("totals", member.name, None, rows, named_by_caller=unnamed, simulated=simulated)
    yearly = rows[(rows["month"] == WHOLE_YEAR) & rows["tfr"].notna()]
    figures = yearly[["population", "time"]].assign(value=yearly["tfr"])  # these are also compared with our own TFR
    return [replace(table, notes=totals.notes()), *([replace(table, kind="tfr", rows=figures)] if len(figures) else [])]


def _quantity(cells: list[str]) -> str:
    """Whether the cells of months that stand across are `births` or a `tfr`."""
    small = [re.fullmatch(r"\d(?:[.,](\d+))?", cell) for cell in cells if cell[:1].isdecimal()]
    decimals = {len(each[1] or "") for each in small if each}
    if all(small) and decimals == {3}:
        raise RefusalError("the months may be TFRs or thousands of births; give them as rows, under `tfr` or `births`")
    return "tfr" if all(small) and any(decimals) else "births"


def _totals(lines: list[tuple[int, list[str]]], roles: list[str], population: str, hints: Hints) -> Totals:
    totals, across = Totals(), [role for role in roles if role.isdecimal()]
    quantity = _quantity([cell for _, row in lines for role, cell in zip(roles, row, strict=False) if role in across])
    for line, fields in lines:
        row = dict(zip(roles, fields, strict=False))
        dated = _DATE.fullmatch(row.get("year", "")) or _DATE.fullmatch(row.get("month", ""))
        name, month = row.get("population", population), _month(dated[2] if dated else row.get("month", ""))
        if any(fields[len(roles) :]) or not name or month is None:
            totals.note(f"line {line} was left out, as it does not fit the header")
        elif (year := totals.year(dated[1] if dated else row.get("year", ""), line)) is None:
            continue
        elif year <= (hints.last_year or year):
            births, tfr = (totals.number(row.get(role, ""), role, line, name) for role in ("births", "tfr"))
            totals.add(name, year, month, births, tfr)
            for role in across:
                value = totals.number(row.get(role, ""), quantity, line, name)
                totals.add(name, year, int(role), *((math.nan, value) if quantity == "tfr" else (value, math.nan)))
    return totals
