"""What is known of a table besides its cells, and the notes that its reading leaves."""

from dataclasses import dataclass, field
from typing import cast

import numpy as np
import pandas as pd

from warehouse.reading.model import Hints, Note


@dataclass
class Account:
    hints: Hints
    population: str | None = None
    """The caller's name for a table that has none."""
    sheet: str = ""
    below: list[str] = field(default_factory=list)
    """The notes under the rows."""
    legacy: bool = False
    is_file: bool = True
    """A DataFrame is not published, so it may hold years to come."""
    by_cohort: bool = False
    labels: list[str] = field(default_factory=list)
    """The populations, to which the column `whose` of the rows points."""
    notes: list[Note] = field(default_factory=list)

    def note(self, caveat: str, text: str, rows: pd.DataFrame | None = None) -> None:
        """A note on the whole table, or on the populations and years of some of its rows."""
        if rows is None:
            self.notes.append(Note(caveat, text))
            return
        for whose, times in rows[["whose", "time"]].drop_duplicates().groupby("whose")["time"]:
            years = () if self.by_cohort else tuple(sorted(times.tolist()))
            self.notes.append(Note(caveat, text, self.labels[cast(int, whose)], years))

    def place(self, rows: pd.DataFrame, at: int) -> str:
        """The population and year of the row at a position."""
        return f"{self.labels[rows['whose'].iloc[at]]} {rows['time'].iloc[at]}"


def quoted(texts: list[str], most: int = 4) -> str:
    shown = [f"'{text[:100]}{'…' * (len(text) > 100)}'" for text in texts[:most]]
    return ", ".join(shown) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def spanned(years: np.ndarray | pd.Series) -> str:
    first, last = years.min(), years.max()
    return f"{first}-{last}" if first < last else str(first)
