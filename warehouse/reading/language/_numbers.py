"""Numbers as offices write them: with either decimal mark, grouped, flagged, or as a sign for nil or missing."""

import re
from collections.abc import Sequence

import numpy as np

from warehouse.reading.language._labels import FOOTNOTE, TO_ASCII

PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_MISSING = re.compile(
    r"|\.{1,6}|n/?a|#n/a|n\.a\.|nan|<na>|null|none|[:…x/]|: ?[a-z]{1,3}|\[[a-z]{1,3}\]|\((x|na)\)|"
    r"not (available|applicable)|suppressed|-{1,2}",
    re.IGNORECASE,
)
_FLAGGED = re.compile(rf"(.*\d) ?({FOOTNOTE}|[bdefprsu]{{1,3}}|[BEP])|\(([\d.,]+)\)")
_GROUPING = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
_NUMBER = {
    ".": re.compile(r"[-+]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}(,\d{3})+(\.\d*)?)([eE](-\d+|\+?\d\d?))?", re.ASCII),
    ",": re.compile(r"[-+]?(\d+,?\d*|,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d*)?)([eE](-\d+|\+?\d\d?))?", re.ASCII),
}


def tidy(cell: str) -> str:
    return (
        cell if cell.isascii() and cell.isdigit() else _GROUPING.sub("", cell.strip().lstrip("'").translate(TO_ASCII))
    )


def split_flag(cell: str) -> tuple[str, str]:
    """A cell without its flag, and the flag. Brackets around a number are one too."""
    if PLAIN.fullmatch(cell):
        return cell, ""
    cell = tidy(cell)
    if cell[-1:].isdigit() or not (found := _FLAGGED.fullmatch(cell)):
        return cell, ""
    return found[1] or found[3], found[2] or "()"


def is_nil(cell: str) -> bool:
    """Whether the cell is a dash, which offices write both for nil and for what is missing."""
    return len(cell) < 3 and tidy(cell) in ("-", "--")


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.translate(TO_ASCII)))


def is_number(cell: str) -> bool:
    return bool(PLAIN.fullmatch(cell)) or any(each.fullmatch(split_flag(cell)[0]) for each in _NUMBER.values())


def find_decimal_mark(cells: Sequence[str]) -> str | None:
    """The mark under which most cells are numbers. None if all are under both, as 1,234 is."""
    bare = [split_flag(cell)[0] for cell in cells[:20_000]]
    point, comma = (np.array([bool(_NUMBER[mark].fullmatch(cell)) for cell in bare]) for mark in ".,")
    return None if (point == comma).all() else "." if point.sum() >= comma.sum() else ","


def parse_number(cell: str, decimal: str | None) -> float | None:
    """NaN for a missing value, and None for what is no number. Without `decimal`, the last mark in the cell is it."""
    if decimal != "," and PLAIN.fullmatch(cell):
        return float(cell)
    number = split_flag(cell)[0]
    decimal = decimal or ("," if number.rfind(",") > number.rfind(".") else ".")
    if _NUMBER[decimal].fullmatch(number):
        return float(number.replace(",", "") if decimal == "." else number.replace(".", "").replace(",", "."))
    return np.nan if is_missing(cell) else None
