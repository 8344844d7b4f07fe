"""A table of any shape as one list of values, each with a label from every set."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from warehouse.reading.model import RefusalError


@dataclass(frozen=True, eq=False)
class LabelSet:
    """A column of labels, a row of the header, or a level of headings."""

    name: str
    place: Literal["column", "header", "heading"]
    labels: list[str]
    codes: np.ndarray
    """For each value, the position of its label."""
    role: str = ""
    """What the user says that it is."""
    after_values: bool = False
    """Whether a column stands to the right of the first values."""
    is_named: bool = True
    """Whether the name is the file's."""


@dataclass(frozen=True, eq=False)
class LongTable:
    texts: list[str]
    values: np.ndarray
    """Positions in `texts`, in the order of the file."""
    lines: np.ndarray
    columns: np.ndarray
    """The column of each value, from 0."""
    sets: list[LabelSet]
    names: list[str]
    """All that the header says of each column."""
    roles: dict[int, str] = field(default_factory=dict)
    """The user's word on columns of values."""
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    header_lines: tuple[int, ...] = ()
    separator: str = ""
    fault: RefusalError | None = None
    """A damaged row. It matters only if the table turns out to be one of ours."""
