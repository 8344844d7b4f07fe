"""A provider's table of many populations, where a fault in one of them must not stop the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from warehouse.reading.model import Note
from warehouse.wording import some

HIGHEST_TFR = 12.0
"""Above any population on record; rates per 100 or per 1,000 women are far above it."""
LOWEST_TFR = 0.2
"""Below any population on record."""


class UnusedError(Exception):
    """What a provider's table holds, if it is not one that we use. It is skipped, not refused."""


@dataclass
class Schedules:
    """The population and year of each row of some arrays by age, which rows are loaded, and the notes on them."""

    populations: np.ndarray
    years: np.ndarray
    kept: np.ndarray = field(init=False)
    notes: list[Note] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.years), dtype=bool)

    def note(self, caveat: str, text: str, where: np.ndarray) -> None:
        """A note on these rows, as far as they are still kept."""
        where = where & self.kept
        for population, years in pd.Series(self.years[where]).groupby(self.populations[where]):
            self.notes.append(Note(caveat, text, str(population), tuple(sorted(years.tolist()))))

    def leave_out(self, why: str, where: np.ndarray) -> None:
        self.note("years_left_out", f"years were left out {why}", where)
        self.kept &= ~where

    def leave_out_impossible(self, rates: np.ndarray) -> None:
        """Leave out the years that would fail a blocking check."""
        tfr = rates.sum(axis=1)
        self.leave_out("that lack ages which may hold births", np.isnan(tfr))
        impossible = ((rates < 0) | (rates > 1)).any(axis=1) | (tfr < LOWEST_TFR) | (tfr > HIGHEST_TFR)
        self.leave_out(
            f"that are impossible, with a rate outside 0 to 1 or a TFR outside {LOWEST_TFR:g} to {HIGHEST_TFR:g}",
            impossible,
        )

    def rows(self, ages: Sequence[int], **columns: np.ndarray) -> pd.DataFrame:
        """The kept rows of each array, as `SourceTable.rows`."""
        return pd.DataFrame(
            {
                "population": pd.array(np.repeat(self.populations[self.kept], len(ages)), dtype="str"),
                "time": np.repeat(self.years[self.kept], len(ages)).astype(np.int64),
                "age": np.tile(np.asarray(ages, dtype=np.int64), self.kept.sum()),
            }
            | {name: values[self.kept].ravel() for name, values in columns.items()}
        )

    @property
    def lost(self) -> list[str]:
        """The populations of which no year is kept."""
        return sorted(set(self.populations) - set(self.populations[self.kept]))

    @property
    def kept_notes(self) -> list[Note]:
        lost = set(self.lost)
        return [note for note in self.notes if note.population not in lost]

    @property
    def reasons(self) -> str:
        """Why populations are lost, to end a sentence."""
        lost = set(self.lost)
        texts = dict.fromkeys(note.text for note in self.notes if note.population in lost)
        return f": {'; '.join(texts)}" if texts else ""

    @property
    def losses(self) -> list[str]:
        """The lost populations, as what a skipped part holds."""
        return [f"no year that can be used for {some(self.lost, 6)}{self.reasons}"] if self.lost else []
