"""Turn cells into years, ages and numbers. Each distinct spelling is looked at once."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from warehouse._legacy.format2.labels import DASHES, FOOTNOTE, OPEN_ABOVE, OPEN_BELOW, Span, age_label, year_label
from warehouse._legacy.format2.words import said
from warehouse.reading.model import RefusalError

_MISSING = {"", ".", "..", "...", "na", "n/a", "#n/a", "n.a.", "nan", "<na>", "null", "none", ":", "…", "x"}
_MISSING_WITH_REASON = re.compile(r": ?[a-z]{1,3}|\[[a-z]{1,3}\]|\((x|na)\)|/", re.IGNORECASE)
_NIL = ("-", "--")
_FLAGGED = re.compile(rf"(.*\d) ?({FOOTNOTE}|[bdefprsu]{{1,3}}|[BEP])|\(([\d.,]+)\)")
_GROUPING = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
_SPAN = re.compile(r"\D{0,2}(\d+) ?(?:-|_|to|/|,) ?(\d+)\D?")
_NUMBER = {
    ".": re.compile(r"[-+]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}(,\d{3})+(\.\d*)?)([eE](-\d+|\+?\d\d?))?", re.ASCII),
    ",": re.compile(r"[-+]?(\d+,?\d*|,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d*)?)([eE](-\d+|\+?\d\d?))?", re.ASCII),
}
GROUPED_AGES = "rates must be by single year of age"


class _CellError(Exception):
    """Why a cell cannot be read."""


def years(column: pd.Series) -> np.ndarray:
    return _converted(column, _year, np.int64)


def age_spans(column: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last age of each row's label."""
    first, last = _converted(column, _span, np.dtype((np.int64, 2))).T
    return first, last


def ages(column: pd.Series) -> np.ndarray:
    """Single ages. An open one stands at its bound."""
    return _converted(column, _age, np.int64)


def numbers(column: pd.Series, *, counts: bool, point_may_group: bool) -> np.ndarray:
    """Numbers with either decimal mark. Only `counts` reach the thousands, so only there a mark can be in doubt."""
    if column.dtype == "float64":
        return column.to_numpy()
    decimal = _decimal_mark(column, point_may_group) if counts else None
    return _converted(column, lambda cell: _number(cell, decimal), np.float64)


def first_line(column: pd.Series, marked: list[bool]) -> int:
    """The first line whose category is marked."""
    return int(column.index[np.asarray(marked)[column.cat.codes.to_numpy()]][0])


def by_row(column: pd.Series, of_label: Callable[[str], object]) -> np.ndarray:
    """What `of_label` makes of each row's cell."""
    return np.array([of_label(label) for label in column.cat.categories.tolist()])[column.cat.codes.to_numpy()]


def kept(cells: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
    """Those rows, and of each column's spellings only theirs."""
    if rows.all():
        return cells
    cells = cells.loc[rows]
    for at in cells.select_dtypes("category"):
        cells[at] = cells[at].cat.remove_unused_categories()
    return cells


def _converted(column: pd.Series, convert: Callable[[str], object], dtype: type | np.dtype) -> np.ndarray:
    converted: np.ndarray = np.zeros(len(column.cat.categories), dtype)
    faults = {}
    for code, cell in enumerate(column.cat.categories.tolist()):
        try:
            converted[code] = convert(tidy(cell))
        except _CellError as fault:
            faults[code] = str(fault)
    codes = column.cat.codes.to_numpy()
    if faults and (faulty := np.isin(codes, list(faults))).any():
        row = int(faulty.argmax())
        raise RefusalError(faults[codes[row]], int(column.index[row]))
    return converted.take(codes, axis=0)


def tidy(cell: str) -> str:
    return cell if cell.isdigit() else _GROUPING.sub("", cell.strip().lstrip("'").translate(DASHES))


def _year(cell: str) -> int:
    if found := year_label(cell):
        return found[0]
    if said(cell).has("year", "cohort") and not said(cell).numbers:
        raise _CellError("a second header begins here; keep each table in a file of its own")
    if _SPAN.fullmatch(cell):
        raise _CellError(f"'{cell}' is a span of years; rates must be by single year")
    raise _CellError(f"'{cell[:40]}' is not a year" if cell else "the row has no year; remove totals and units")


def _span(cell: str) -> Span:
    if span := age_label(cell):
        return span
    raise _CellError(f"'{cell[:40]}' is not a single year of age, or a group of them" if cell else "the age is missing")


def _age(cell: str) -> int:
    first, last = _span(cell)
    ages = {first, last} - {OPEN_BELOW, OPEN_ABOVE}
    if len(ages) != 1:
        raise _CellError(f"'{cell[:40]}' is not a single year of age; {GROUPED_AGES}")
    return ages.pop()


def _unflagged(cell: str) -> tuple[str, str]:
    """A cell without its flag, and the flag. Brackets around a number are one too."""
    if cell[-1:].isdigit() or not (found := _FLAGGED.fullmatch(cell)):
        return cell, ""
    return found[1] or found[3], found[2] or "()"


def flag_of(cell: str) -> str:
    return _unflagged(tidy(cell))[1]


def is_nil(cell: str) -> bool:
    """Whether the cell is a dash, which offices write both for nil and for what is missing. It is read as missing."""
    return tidy(cell) in _NIL


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING or cell in _NIL or bool(_MISSING_WITH_REASON.fullmatch(cell))


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_unflagged(tidy(cell))[0]) for pattern in _NUMBER.values())


def _number(cell: str, decimal: str | None) -> float:
    number = _unflagged(cell)[0]
    decimal = decimal or ("," if number.rfind(",") > number.rfind(".") else ".")
    if _NUMBER[decimal].fullmatch(number):
        return float(number.replace(",", "") if decimal == "." else number.replace(".", "").replace(",", "."))
    if is_missing(cell):
        return np.nan
    raise _CellError(f"'{cell[:40]}' is not a number")


def _decimal_mark(column: pd.Series, point_may_group: bool) -> str:
    """The mark under which most cells are numbers. 1,234 is one under both, and needs other cells to settle it."""
    cells = [_unflagged(tidy(cell))[0] for cell in column.cat.categories.tolist()]
    point, comma = (np.array([bool(_NUMBER[mark].fullmatch(cell)) for cell in cells]) for mark in ".,")
    if (point != comma).any():
        return "." if point.sum() >= comma.sum() else ","
    doubtful = [
        bool(both) and ("," in cell or (point_may_group and "." in cell))
        for cell, both in zip(cells, point, strict=True)
    ]
    if any(doubtful):
        raise RefusalError(
            f"'{cells[doubtful.index(True)]}' is ambiguous: its mark may be a decimal mark or a thousands separator; "
            "save the file without thousands separators",
            first_line(column, doubtful),
        )
    return "."
