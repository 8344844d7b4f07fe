"""Tell the columns of labels from those of values, and give each column of values its labels from the header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from warehouse.reading.language._labels import split_age, split_year
from warehouse.reading.language._names import LABEL_ROLES, find_named, parse_name
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._grid import Grid
from warehouse.reading.layout._rows import Contents
from warehouse.reading.model import UnsuitedError

Hinted = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Columns:
    labels: list[int]
    values: list[int]
    header: list[list[str]]
    """By row and column."""
    roles: dict[int, str]
    """The user's."""

    @property
    def names(self) -> list[str]:
        return [" ".join(dict.fromkeys(filter(None, cells))) for cells in zip(*self.header, strict=True)]


def sort_columns(grid: Grid, contents: Contents, rows: np.ndarray, header: list[list[str]], hinted: Hinted) -> Columns:
    """A column is of labels if it holds text, years or ages, is named so, or stays the same from age to age."""
    rows = rows[:20_000] if len(rows) < 40_000 else np.r_[rows[:10_000], rows[10_000 :: len(rows) // 10_000]]
    cells = [grid.column(rows, at) for at in range(len(header[0]))]
    names = Columns([], [], header, {}).names
    roles = {at: role for role, name in hinted for at in find_named(names, name)}
    numeric = [(contents.number[each] | contents.sign[each]).sum() * 2 >= (each > 0).sum() for each in cells]
    across = _first_across(header, numeric)
    kinds: dict[int, str] = {}
    for at, column in enumerate(cells):
        role, filled = roles.get(at) or parse_name(names[at]), column[column > 0]
        is_across = across is not None and at >= across
        if roles.get(at) == "ignore" or not (len(filled) or (names[at] and (role == "value" or is_across))):
            continue
        if at in roles and is_across and numeric[at] and role in LABEL_ROLES and re.search(r"\d", names[at]):
            raise UnsuitedError(
                f"--column cannot give another role to column {at + 1}: it holds the values of '{names[at]}'"
            )
        if at in roles:
            kinds[at] = "label" if role in LABEL_ROLES else "value"
        elif not numeric[at]:
            kinds[at] = "value" if role == "value" and contents.number[filled].any() else "label"
        elif is_across:
            is_key = role in ("year", "cohort", "age") and not re.search(r"\d", names[at])
            kinds[at] = "label" if is_key and _holds_keys(contents, filled) else "value"
        elif _is_row_number(contents.whole[column], names[at]) and not _holds_keys(contents, filled):
            continue
        elif (role in LABEL_ROLES and role != "name") or (role != "value" and _holds_keys(contents, filled)):
            kinds[at] = "label"
        elif role == "value" or (contents.whole[filled[contents.number[filled]]] < 0).any():
            kinds[at] = "value"
        else:
            kinds[at] = "label" if across is not None else "code or value"
    ages = _find_ages(contents, cells, names, [at for at in kinds if kinds[at] == "label"])
    for at in (at for at in kinds if kinds[at] == "code or value"):
        kinds[at] = "label" if _is_same_at_all_ages(cells[at], ages) else "value"
    numbered = [
        at for at in kinds if kinds[at] == "value" and across is None and at not in roles and not parse_name(names[at])
    ]
    codes = [at for at in numbered if ages is not None and _is_code(cells[at], ages)]
    if len(codes) < [*kinds.values()].count("value"):
        kinds |= dict.fromkeys(codes, "label")
    if "value" not in kinds.values():  # so that its first cell can be named as no number
        kinds |= {at: "value" for at in kinds if parse_label(names[at]).has("fertility") and len(names[at]) < 20}
    labels, values = ([at for at in kinds if kinds[at] == kind] for kind in ("label", "value"))
    return Columns(labels, values, header, roles)


def _first_across(header: list[list[str]], numeric: list[bool]) -> int | None:
    """The first column of numbers that has a year or an age above it."""
    found = []
    for row in header:
        cells = {at: cell for at, cell in enumerate(row) if numeric[at] and re.search(r"\d", cell)}
        ages = {at: age[0] for at, cell in cells.items() if (age := split_age(cell)) and age[0][1] >= 10}
        found += list(ages) if len(set(ages.values())) >= 3 else []
        found += [at for at, cell in cells.items() if split_year(cell) and parse_name(cell) not in ("code", "region")]
    return min(found, default=None)


def _is_row_number(numbers: np.ndarray, name: str) -> bool:
    return bool(
        re.fullmatch(r"(?i)x|id|index|row|unnamed.*|\W*\d*", name)
        and numbers.min() in (0, 1)
        and (np.diff(numbers) > 0).all()
    )


def _holds_keys(contents: Contents, codes: np.ndarray) -> bool:
    """Whether these cells are years, or are ages that follow each other and come about equally often."""
    if not len(codes):
        return False
    if (contents.year[codes] > 0).mean() > 0.8 or contents.age[codes].mean() > 0.5:
        return True
    ages, counts = np.unique(contents.whole[codes][contents.whole[codes] >= 0], return_counts=True)
    if len(ages) < 4 or counts.sum() < 0.7 * len(codes) or not (5 <= ages[-1] - 25 <= 105 and 0 <= ages[0] <= 25):
        return False
    steps = np.diff(ages)
    is_row_count = ages[0] == 1 and counts.max() == 1
    return (
        max((steps == 1).mean(), (steps == 5).mean()) > 0.8
        and counts.max() <= 2 * np.median(counts)
        and not is_row_count
    )


def _find_ages(contents: Contents, cells: list[np.ndarray], names: list[str], labels: list[int]) -> np.ndarray | None:
    found = [at for at in labels if parse_name(names[at]) == "age"]
    found += [at for at in labels if _holds_keys(contents, cells[at]) and not contents.year[cells[at]].any()]
    found += [at for at in labels if contents.age[cells[at]].mean() > 0.3]
    return cells[found[0]] if found else None


def _is_same_at_all_ages(column: np.ndarray, ages: np.ndarray | None) -> bool:
    """A code returns at every age. A value does not."""
    if ages is None:
        return len(np.unique(column)) <= max(1, len(column) // 7)
    pairs = len(np.unique(column.astype(np.int64) << 32 | ages))
    return pairs >= len(np.unique(column)) * len(np.unique(ages)) / 2


def _is_code(column: np.ndarray, ages: np.ndarray) -> bool:
    """Whether numbers with decimals only tell the ages apart, or are the same at all of them."""
    pairs, count = len(np.unique(column.astype(np.int64) << 32 | ages)), len(np.unique(ages))
    return pairs == count <= len(ages) / 2 or pairs >= 0.95 * count * len(np.unique(column))


def header_levels(columns: Columns) -> list[list[str]]:
    """For each row of the header, the label of each column of values. Blank cells carry on from the left.

    Below a row that already tells the columns apart, the rows only continue its labels, as in `Under` over `20`.
    """
    levels: list[list[str]] = []
    starts = {at for at in columns.values if at - 1 not in columns.values and at - 1 in columns.labels}
    changed = dict.fromkeys(columns.values, False)
    for number, row in enumerate(columns.header):
        level, carried = [], ""
        for at in columns.values:
            if at in starts and len(starts) > 1:  # a table beside another may have its title over its labels
                named_below = any(lower[at - 1] for lower in columns.header[number + 1 :])
                carried = row[at - 1] if named_below else carried
            is_alone = len(columns.header) == 1
            carried = row[at] or ("" if changed[at] or is_alone else carried)
            changed[at] |= bool(row[at])
            level.append(carried)
        if (
            levels
            and all(levels[-1])
            and len(set(levels[-1])) == len(level)
            and (len(set(level)) > 1 or (len(level) == 1 and not _is_key(levels[-1][0], level[0])))
        ):
            levels[-1] = [f"{upper} {lower}".strip() for upper, lower in zip(levels[-1], level, strict=True)]
        elif any(level) or (not levels and number == len(columns.header) - 1):
            levels.append(level)
    return levels


def _is_key(*labels: str) -> bool:
    return any(re.search(r"\d{4}", label) or not parse_name(label) for label in labels)
