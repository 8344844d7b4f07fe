"""A joined series while it is being built: each year's rates by age, and where they come from."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from warehouse.reading.model import Note
from warehouse.releases._series import Series

Schedules = dict[int, np.ndarray]
"""The rates at each age, by year."""


def schedules_of(series: Series, ages: np.ndarray, column: str = "value") -> Schedules:
    """The years with births and no missing or impossible rate. Rates outside `ages` count at the nearest of them."""
    years, at = np.unique(series.rows["time"].to_numpy(), return_inverse=True)
    grid = np.zeros((years.size, ages.size))
    age = np.clip(series.rows["age"].to_numpy(), ages[0], ages[-1]) - ages[0]
    np.add.at(grid, (at, age), series.rows[column].where(series.rows[column].between(0, 1)).to_numpy())
    return {year: rates for year, rates in zip(years.tolist(), grid, strict=True) if rates.sum() > 0}


def ages_of(series: Series) -> np.ndarray:
    ages = series.rows["age"].clip(0, 100)
    return np.arange(ages.min(), ages.max() + 1)


class Origin(NamedTuple):
    """A row of `series_years`, after its key."""

    source: str
    provider: str | None
    basis: str = "rates"
    factor: float = 1.0
    months: int = 12
    years_without_ages: int = 0
    level_error: float = 0.0


@dataclass
class JoinedRates:
    first: Series
    """The rates that it starts from, which stay as they are."""
    ages: np.ndarray
    schedules: Schedules
    origins: dict[int, Origin]
    parts: list[Series] = field(default_factory=list)
    """The further series that gave years."""
    notes: list[Note] = field(default_factory=list)
    warnings: list[tuple[Series, str]] = field(default_factory=list)
    """Why a series, or some of it, was not joined."""

    @classmethod
    def starting_from(cls, rates: Series) -> "JoinedRates":
        schedules = schedules_of(rates, ages_of(rates))
        origins = dict.fromkeys(schedules, Origin(rates.population, rates.credit.provider))
        return cls(rates, ages_of(rates), schedules, origins)

    @property
    def last_year(self) -> int:
        return max(self.schedules)

    @property
    def added_years(self) -> list[int]:
        own = Origin(self.first.population, self.first.credit.provider)
        return sorted(year for year, origin in self.origins.items() if origin[:3] != own[:3])

    def add(self, year: int, rates: np.ndarray, origin: Origin, part: Series | None = None) -> None:
        self.schedules[year], self.origins[year] = rates, origin
        if part and part not in self.parts:
            self.parts.append(part)

    def note(self, caveat: str, text: str, years: Iterable[int]) -> None:
        if years := tuple(years):
            self.notes.append(Note(caveat, text, None, years))

    def widen(self, years: Iterable[int], error: float) -> None:
        for year in years:
            origin = self.origins[year]
            self.origins[year] = origin._replace(level_error=max(origin.level_error, error))


def notes_within(series: Series, years: Iterable[int]) -> list[Note]:
    """A series' notes, as far as they concern these years."""
    years = set(years)
    kept = (replace(note, years=tuple(sorted(years.intersection(note.years or years)))) for note in series.notes)
    return [note for note in kept if note.years]
