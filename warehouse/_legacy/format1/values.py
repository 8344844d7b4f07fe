"""Turn cells into years, ages and numbers. Each distinct spelling is looked at once."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from warehouse.reading.model import RefusalError

_MISSING = {"", ".", "..", "...", "na", "n/a", "#n/a", "n.a.", "nan", "<na>", "null", "none"}
_DASHES = str.maketrans("−–—\x96", "----")
_GROUPING = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
_AGE = re.compile(r"(?:<=|≤|>=|≥|\+|-(?=1[0-5]\b))? ?(\d{1,3})(?:[.,]0+)? ?[-+]?", re.ASCII)
_YEAR = re.compile(r"(\d)[.,](\d{3})|(\d{1,4})(?:[.,]0+)?", re.ASCII)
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


def ages(column: pd.Series) -> np.ndarray:
    spans = [span for cell in column.cat.categories if (span := _SPAN.fullmatch(_tidy(cell)))]
    if five := next((span[0] for span in spans if int(span[2]) - int(span[1]) in (4, 5)), None):
        line = first_line(column, [five == _tidy(cell) for cell in column.cat.categories])
        raise RefusalError(f"ages are in five-year age groups ('{five}'); {GROUPED_AGES}", line)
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


def _converted(column: pd.Series, convert: Callable[[str], float], dtype: type) -> np.ndarray:
    column = column.cat.remove_unused_categories() if "" in column.cat.categories else column
    converted: np.ndarray = np.zeros(len(column.cat.categories), dtype)
    faults = {}
    for code, cell in enumerate(column.cat.categories.tolist()):
        try:
            converted[code] = convert(_tidy(cell))
        except _CellError as fault:
            faults[code] = str(fault)
    codes = column.cat.codes.to_numpy()
    if faults:
        row = int(np.isin(codes, list(faults)).argmax())
        raise RefusalError(faults[codes[row]], int(column.index[row]))
    return converted[codes]


def _tidy(cell: str) -> str:
    return _GROUPING.sub("", cell.strip().lstrip("'").translate(_DASHES))


def _year(cell: str) -> int:
    if found := _YEAR.fullmatch(cell):
        return int(found[3] or found[1] + found[2])
    if cell.casefold() in ("year", "cohort"):
        raise _CellError("a second header begins here; keep each table in a file of its own")
    if _SPAN.fullmatch(cell):
        raise _CellError(f"'{cell}' is a span of years; rates must be by single year")
    raise _CellError(f"'{cell[:40]}' is not a year" if cell else "the row has no year; remove totals and units")


def _age(cell: str) -> int:
    if found := _AGE.fullmatch(cell):
        return int(found[1])
    raise _CellError(f"'{cell[:40]}' is not a single year of age" if cell else "the age is missing")


def _number(cell: str, decimal: str | None) -> float:
    decimal = decimal or ("," if cell.rfind(",") > cell.rfind(".") else ".")
    if _NUMBER[decimal].fullmatch(cell):
        return float(cell.replace(",", "") if decimal == "." else cell.replace(".", "").replace(",", "."))
    if cell.casefold() in _MISSING:
        return np.nan
    raise _CellError(f"'{cell[:40]}' is not a number")


def _decimal_mark(column: pd.Series, point_may_group: bool) -> str:
    """The mark under which most cells are numbers. 1,234 is one under both, and needs other cells to settle it."""
    cells = [_tidy(cell) for cell in column.cat.categories.tolist()]
    point, comma = (np.array([bool(_NUMBER[mark].fullmatch(cell)) for cell in cells]) for mark in ".,")
    if (point != comma).any():
        return "." if point.sum() >= comma.sum() else ","
    doubtful = [
        bool(both) and ("," in cell or (point_may_group and "." in cell))
        for cell, both in zip(cells, point, strict=True)
    ]
    if any(doubtful):
        line = first_line(column, doubtful)
        raise RefusalError(
            f"'{column[line]}' is ambiguous: its mark may be a decimal mark or a thousands separator; "
            "save the file without thousands separators",
            line,
        )
    return "."
