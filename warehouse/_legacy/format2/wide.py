"""Tables with a column for each year or age. They are read as if they had three more columns, and a row per cell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from warehouse._legacy.format2.labels import TOTAL, UNKNOWN, age_label, year_label
from warehouse._legacy.format2.roles import roles_of
from warehouse._legacy.format2.values import tidy
from warehouse._legacy.format2.words import said

Across = dict[int, tuple[str, str]]
"""For each such column its year or age, and what else its name says, such as `Births` in `Births 1999`."""

_KEYS = ("year", "cohort", "age", "ardy")
_QUALIFYING = ("rate", "births", "male", "women", "population", "exposure", "other", "part", "harmless")


@dataclass(frozen=True)
class Wide:
    across: Across
    axis: str
    """`year` or `age`: what the columns are."""
    key: int
    """The column that has the other of the two."""

    @property
    def added(self) -> list[str]:
        """The names of the three columns."""
        return [f"{self.axis}s", "values", "column names"]


def wide_layout(names: list[str], rows: Iterable[list[str]]) -> Wide | None:
    """How years or ages stand above the columns, if they do. `rows` are the first ones."""
    if not any(char.isdigit() for name in names for char in name):
        return None
    for axis, split in (("year", _year_column), ("age", _age_column)):
        across = {at: found for at, name in enumerate(names) if (found := split(tidy(name)))}
        others = ["" if at in across else name for at, name in enumerate(names)]
        spans = {age_label(label) for label, _ in across.values()} if axis == "age" else set()
        if not across or any(re.match(r"[\d.,]+[-+]?$", name) for name in others):
            continue
        if axis == "age" and sum(bool(span and 15 <= span[1] <= 49) for span in spans) < 3:
            continue
        rows = list(rows)
        others = ["" if said(name).has("total") else name for name in others]  # "All ages" is no column of ages
        role_at = {at: role for role, positions in roles_of(others).items() for at in positions}
        keys = [at for at in range(len(names)) if role_at.get(at) in _KEYS]
        unnamed = [at for at in range(len(names)) if at not in across and at not in role_at and len(across) > 1]
        key = next((at for at in keys + unnamed if _holds(rows, at, ages=axis == "year")), None)
        same_axis = ("age", "ardy") if axis == "age" else ("year", "cohort")
        if key is not None and not any(role_at[at] in same_axis for at in keys if at != key):
            return Wide(across, axis, key)
    return None


def _holds(rows: list[list[str]], at: int, *, ages: bool) -> bool:
    """Whether a column begins with ages of mothers, or else with years."""
    cells = [tidy(row[at]) for row in rows if len(row) > at and row[at] and sum(map(bool, row)) > 1]
    if not ages:
        years = [found[0] for cell in cells if (found := year_label(cell))]
        return len(years) > len(cells) / 2 and min(years) >= 1000
    spans = [span for cell in cells if (span := age_label(cell))]
    return len(spans) > len(cells) / 2 and any(span == TOTAL or 15 <= span[1] <= 49 for span in spans)


def _year_column(name: str) -> tuple[str, str] | None:
    if (found := year_label(name)) and 1500 <= found[0] <= 2300 and not said(found[1]).has(*_QUALIFYING):
        return name, ""
    parts = re.fullmatch(r"(.*?)(?<![\d.,])(1[5-9]\d\d|2[0-2]\d\d)(\D*)", name)
    if not parts or re.search(r"\d{4}", parts[1]):
        return None
    return parts[2], f"{parts[1]} {parts[3]}".strip(" _-")


def _age_column(name: str) -> tuple[str, str] | None:
    parts = re.split(r"(?<!\d) - | - (?!\d)", name)
    if len(numbered := [part for part in parts if re.search(r"\d\d", part)]) == 1 and len(parts) > 1:
        found = _age_column(numbered[0])  # as in "Fertility rate - Age: 15-19"
        return found and (
            found[0],
            " - ".join([found[1], *(part for part in parts if part not in numbered)]).strip(" -"),
        )
    words = [word for word in re.findall(r"[^\W\d_]+", name) if said(word).has(*_QUALIFYING)]
    label = re.sub(r"[^\W\d_]+", lambda word: "" if word[0] in words else word[0], name)
    label = re.sub(r"(?<=\d\d)[._](?=\d\d)", "-", re.sub(r"^[Xaf](?=[\d_.])", "", label)).strip(" _,")
    span = age_label(re.sub(r"(?<=\d)\.$", "+", label))  # R spells 45+ as X45.
    if span in (None, TOTAL) or (span == UNKNOWN and said(name).has("order")):
        return None
    return re.sub(r"(?<=\d)\.$", "+", label), " ".join(words)


def melted(cells: pd.DataFrame, across: Across, width: int) -> pd.DataFrame:
    """A row for each cell of those columns, the ages of a year following each other. Any other table as it is."""
    if not across:
        return cells
    labels, qualifiers = zip(*across.values(), strict=True)
    row, column = np.indices((len(cells), len(across)))
    by_year = all((found := year_label(label)) and found[0] > 999 for label in labels)
    row, column = (row.T.ravel(), column.T.ravel()) if by_year else (row.ravel(), column.ravel())
    long = cells[[at for at in range(width) if at not in across]].iloc[row]
    numbers = cells[list(across)].to_numpy()[row, column]
    long[width] = pd.Categorical(labels)[column]
    long[width + 1] = numbers if numbers.dtype == np.float64 else pd.Categorical(numbers.astype(str))
    long[width + 2] = pd.Categorical(qualifiers)[column]
    return long
