"""What a statistical data file gives: a frame, and the text that describes it."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from warehouse.reading.files import _limits as limits
from warehouse.reading.model import RefusalError

NIL = "-"
"""The offices' sign for exactly zero. Dots stand for a missing value."""
_MAX_DIMENSIONS = 30


@dataclass(frozen=True, eq=False)
class DataTable:
    frame: pd.DataFrame
    """A data frame as it was stored, with value labels applied, or a cube as `cube_frame` lays it out."""
    title: tuple[str, ...] = ()
    """Lines that label all the numbers: the title, the contents, the unit."""
    notes: tuple[str, ...] = ()
    """Footnotes and the source."""
    last_modified: date | None = None
    name: str = ""
    """Its name in a file that holds several."""
    descriptions: dict[str, str] = field(default_factory=dict)
    """The variable label of each column that has one."""


@dataclass(frozen=True)
class Dimension:
    name: str
    labels: Sequence[str]
    codes: Sequence[str] = ()
    units: Sequence[str] = ()
    """The unit of each label, in the dimension that tells what is measured."""


def count_cells(dimensions: Sequence[Dimension]) -> int:
    """The size of a cube, which is refused if it is beyond the limit: a small file can declare a huge one."""
    cells = math.prod(len(dimension.labels) for dimension in dimensions)
    check_cell_count(cells)
    if len(dimensions) > _MAX_DIMENSIONS:
        raise RefusalError(f"too large: it has {len(dimensions)} dimensions, and the limit is {_MAX_DIMENSIONS}")
    return cells


def check_cell_count(cells: int) -> None:
    if cells > limits.MAX_SHEET_CELLS:
        raise RefusalError(
            f"too large: it has {cells:,} cells, and the limit is {limits.MAX_SHEET_CELLS:,}; save a part of the table"
        )


def cube_frame(dimensions: Sequence[Dimension], values: np.ndarray) -> pd.DataFrame:
    """A row for each value, with a column of labels for each dimension, its codes beside it, `value` and `unit`.

    The last dimension changes fastest.
    """
    step = count_cells(dimensions)
    if len(values) != step or not step:
        raise ValueError(f"it has {len(values):,} values for {step:,} cells")
    cells = np.arange(step, dtype=np.int32)
    columns: dict[str, pd.Categorical] = {}
    units = {}
    for dimension in dimensions:
        step //= len(dimension.labels)
        at = cells // step % len(dimension.labels)
        name = dimension.name.strip()
        while name in (*columns, "value", "unit", "status"):
            name += "_"
        columns[name] = _take(_distinct_labels(dimension), at)
        if _has_own_codes(dimension):
            columns[f"{name} code"] = _take(dimension.codes, at)
        if len(set(dimension.units)) > 1:
            units["unit"] = _take(dimension.units, at)
    return pd.DataFrame({**columns, "value": values, **units})


def common_units(dimensions: Sequence[Dimension]) -> list[str]:
    """The units that hold for every cell, and so belong in the title."""
    return [dimension.units[0] for dimension in dimensions if len(set(dimension.units)) == 1]


def distinct_lines(*lines: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(" ".join(line.split()) for line in lines if isinstance(line, str) and line.strip()))


def parse_date(text: object) -> date | None:
    """The day of `2024-03-21T08:00` or `20240321 08:00`."""
    if day := re.match(r"(\d{4})-?(\d\d)-?(\d\d)", str(text)):
        with suppress(ValueError):
            return date(*map(int, day.groups()))
    return None


def apply_value_labels(column: pd.Series, labels: Mapping[object, str]) -> pd.Series:
    """Text in place of codes. A code without a label, such as an age between `15 or under` and `49+`, stays."""
    codes = column.dropna().unique()
    if not any(code in labels for code in codes):
        return column
    return column.map({code: labels.get(code, str(code).removesuffix(".0")) for code in codes}).astype("str")


def widen_floats(column: pd.Series) -> pd.Series:
    """Single-precision numbers as they were typed: 0.1, not 0.10000000149."""
    codes, distinct = pd.factorize(column.to_numpy(np.float32, na_value=np.nan), use_na_sentinel=False)
    return pd.Series(distinct.astype(str).astype(float)[codes], column.index)


def _take(texts: Sequence[str], at: np.ndarray) -> pd.Categorical:
    codes, distinct = pd.factorize(pd.Index([text.strip() for text in texts], dtype="str"))
    return pd.Categorical.from_codes(codes[at], distinct)


def _distinct_labels(dimension: Dimension) -> Sequence[str]:
    """Two places of one name, such as a city and its county, get their codes."""
    counts = Counter(label.strip() for label in dimension.labels)
    if len(dimension.codes) != len(dimension.labels):
        return dimension.labels
    pairs = zip(dimension.labels, dimension.codes, strict=True)
    return [f"{label.strip()} ({code})" if counts[label.strip()] > 1 else label for label, code in pairs]


def _has_own_codes(dimension: Dimension) -> bool:
    """Codes that are mere numbers are left out, because they could be taken for ages or years."""
    codes = list(dimension.codes)
    if len(codes) != len(dimension.labels) or codes == list(dimension.labels):
        return False
    return not all(code.isdecimal() for code in codes)
