"""A user's DataFrame as the heading and cells of a table. Its numbers never pass through text."""

import numpy as np
import pandas as pd

from warehouse._legacy.format2.header import Header
from warehouse._legacy.format2.heading import Heading, heading_of
from warehouse._legacy.format2.lines import listed
from warehouse._legacy.format2.wide import Wide, melted, wide_layout
from warehouse.reading.model import Hints, RefusalError


def cells_of(frame: pd.DataFrame, hints: Hints) -> tuple[pd.DataFrame, Heading]:
    """As `read_cells` gives them, with rows counted from 1. An index counts as columns if it has names or labels."""
    if frame.empty:
        raise RefusalError("it has no rows")
    columns = [(_name(name), frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    given = {name for name, _ in columns}
    levels = [(_name(name), frame.index.get_level_values(at).to_series()) for at, name in enumerate(frame.index.names)]
    levels = [(name, level) for name, level in levels if name not in given]
    if (wide := _layout([*levels, *columns])) or any(name for name, _ in levels):
        columns = [*levels, *columns]
    names = [name for name, _ in columns]
    above = [_name(name) for name in frame.columns.names if name]
    heading = heading_of(Header(0, ",", names, wide), above, hints)
    if not isinstance(heading, Heading):
        raise RefusalError(
            f"it holds {heading or 'no rates by year and age'} (columns: {listed(names)}); it needs a year or cohort, "
            "an age, and rates or births and women"
        )
    numbers = heading.numbers if all(_is_numbers(columns[at][1]) for at in heading.across) else set()
    cells = pd.DataFrame(
        {
            at: _numbers(column)
            if at in numbers and _is_numbers(column)
            else _texts(column)
            if at in heading.numbers | heading.texts
            else np.zeros(len(frame))
            for at, (_, column) in enumerate(columns)
        },
        index=pd.RangeIndex(1, len(frame) + 1),
    )
    return melted(cells, heading.across, heading.width), heading


def _layout(columns: list[tuple[str, pd.Series]]) -> Wide | None:
    rows = ([_name(column.iat[row]) for _, column in columns] for row in range(min(60, len(columns[0][1]))))
    return wide_layout([name for name, _ in columns], rows)


def _name(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(filter(None, map(_name, label)))
    if isinstance(label, float | np.floating):
        return "" if np.isnan(label) else repr(float(label)).removesuffix(".0")
    return "" if label is None or label is pd.NA else str(label).strip()


def _is_numbers(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _numbers(column: pd.Series) -> np.ndarray:
    numbers = column.to_numpy(dtype=float, na_value=np.nan)
    if np.isinf(numbers).any():
        raise RefusalError("'inf' is not a number", int(np.isinf(numbers).argmax()) + 1)
    return numbers


def _texts(column: pd.Series) -> pd.Categorical:
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    merged, labels = pd.factorize(np.array([_name(label) for label in distinct], dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(labels, dtype="str"))
