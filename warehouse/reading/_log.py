"""What is known of a table besides its cells, and what its reading leaves: notes, and the outcome as data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
import pandas as pd

from warehouse.reading.model import Hints, Kind, Note

UNUSED = "not used"
"""What `read_as` says of a set of labels until it is taken for something."""


@dataclass
class Log:
    hints: Hints
    country_code: Callable[[str], str | None]
    """The code of a country, from its name or a code."""
    population: str | None = None
    """The caller's name for a table that has none."""
    sheet: str = ""
    in_code_page: bool = False
    """Whether the bytes of an unknown code page stand as Latin-1."""
    is_file: bool = True
    """A DataFrame is not published, so it may hold years to come."""
    kind: Kind | None = None
    """What a provider's title says that the table is. Such a table has the provider's units and ages."""
    title_name: str = ""
    """The population in a provider's title."""
    simulated: bool = False
    by_cohort: bool = False
    labels: list[str] = field(default_factory=list)
    """The populations, to which the column `population_index` of the rows points."""
    notes: list[Note] = field(default_factory=list)
    read_as: dict[str, Any] = field(default_factory=dict)

    def note(self, caveat: str, text: str, rows: pd.DataFrame | None = None) -> None:
        """A note on the whole table, or on the populations and years of some of its rows."""
        if rows is None:
            self.notes.append(Note(caveat, text))
            return
        for at, times in rows[["population_index", "time"]].drop_duplicates().groupby("population_index")["time"]:
            years = () if self.by_cohort else tuple(sorted(times.tolist()))
            self.notes.append(Note(caveat, text, self.labels[cast(int, at)], years))

    def place(self, rows: pd.DataFrame, at: int) -> str:
        """The population and year of the row at a position."""
        return f"{self.labels[rows['population_index'].iloc[at]]} {rows['time'].iloc[at]}"


def quoted(texts: Sequence[str], most: int = 4) -> str:
    shown = [f"'{text[:100]}{'…' * (len(text) > 100)}'" for text in texts[:most]]
    return ", ".join(shown) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def listed(names: Sequence[str], most: int = 10) -> str:
    return ", ".join(name[:40] for name in names[:most] if name) + (", …" if len(names) > most else "")


def span_of(years: np.ndarray | pd.Series) -> str:
    first, last = years.min(), years.max()
    return f"{first}-{last}" if first < last else str(first)
