"""The columns of the Human Fertility Collection, whose files may mix sources and kinds of ages."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.values import GROUPED_AGES
from warehouse._legacy.format2.words import said
from warehouse.reading.model import RefusalError

if TYPE_CHECKING:
    from warehouse._legacy.format2.populations import Populations


def check_one_source(cells: pd.DataFrame, heading: Heading, populations: "Populations", time: np.ndarray) -> None:
    """Each year of a population must be of one source, be a single year, and have ages that we can convert."""
    for at in heading.roles.get("source", []):
        if (row := first_change(cells[at], populations.codes * 10_000 + time)) is not None:
            raise RefusalError(
                f"it mixes sources, as Human Fertility Collection files do: the column '{heading.names[at]}' changes "
                f"to '{cells[at].iloc[row]}' within {populations.labels[populations.codes[row]]} {time[row]}; keep the "
                f"rows of one source for each year, or say --column population={heading.names[at]}",
                cells.index[row],
            )
    for at in heading.roles.get("age_definition", []):
        known = [label for label in cells[at].cat.categories if said(f"age {label}").has("completed", "reached")]
        _check_labels(cells[at], {"ACY", *known}, "ages must be completed (ACY) or reached in the year (ARDY)")
    for at in heading.roles.get("age_width", []):
        grouped = "first" in cells and (cells["first"] % 5 == 0).mean() > 0.7
        allowed = {"1", "-99", "99", ".", "", *(["5"] if grouped else [])}
        _check_labels(cells[at], allowed, f"its ages do not begin five-year groups; {GROUPED_AGES}")
    for at in heading.roles.get("year2", []):
        if (wrong := pd.to_numeric(cells[at].astype(str), errors="coerce") > time).any():
            raise RefusalError("Year1 to Year2 is a span of years; rates must be by single year", wrong.index[wrong][0])


def _check_labels(column: pd.Series, allowed: set[str], cause: str) -> None:
    wrong = column[~column.str.strip().str.upper().isin({label.upper() for label in allowed})]
    if len(wrong):
        raise RefusalError(f"this Human Fertility Collection file has '{wrong.iloc[0]}', but {cause}", wrong.index[0])


def first_change(column: pd.Series, groups: np.ndarray) -> int | None:
    """The position of the first row in which `column` differs from the first row of the same group."""
    codes = column.cat.codes
    changed = codes.to_numpy() != codes.groupby(groups).transform("first").to_numpy()
    return int(changed.argmax()) if changed.any() else None
