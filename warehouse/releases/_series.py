"""One release of one kind of table for one population, as a source's options let it in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from warehouse.reading import model
from warehouse.reading.model import OWN, Credit, Note, SourceTable
from warehouse.storage._archive import Source
from warehouse.tables._kinds import COHORT_FIGURE_KINDS, COHORT_RATE_KINDS, KINDS

ORDERS = list(model.ORDERS)
Rank = tuple[date, int]


@dataclass(frozen=True, eq=False)
class Series:
    kind: str
    population: str
    dated: date | None
    rows: pd.DataFrame
    """As `SourceTable.rows`, without `population`."""
    sources: tuple[Source, ...]
    name: str | None = None
    simulated: bool = False
    rank: Rank = (date.min, 0)
    """Its place among the population's releases; the highest is the newest."""
    notes: tuple[Note, ...] = ()
    credit: Credit = OWN
    country: str | None = None

    @cached_property
    def years(self) -> "pd.Series[int]":
        """Each row's year. For cohort rates, the year in which each known age is reached."""
        if self.kind not in COHORT_RATE_KINDS:
            return self.rows["time"]
        known = self.rows[self.rows[["value", *self.orders]].notna().any(axis="columns")]
        return known["time"] + known["age"]

    @cached_property
    def last_year(self) -> int:
        return int(self.years.max()) if len(self.years) else 0

    @cached_property
    def derived(self) -> "dict[tuple[object, ...], list[Series]]":
        """The rates that were made from it and others, so that they are made once."""
        return {}

    @property
    def release(self) -> str:
        return self.dated.isoformat() if self.dated else f"undated-to-{self.last_year}"

    @property
    def keys(self) -> list[str]:
        return ["time", *KINDS[self.kind].keys]

    @property
    def orders(self) -> list[str]:
        """Its columns of birth orders. The last includes all later orders."""
        return [order for order in ORDERS if order in self.rows]

    @property
    def files(self) -> str:
        return " and ".join(source.label for source in self.sources)

    def with_part(self, other: "Series", rows: pd.DataFrame, *notes: Note) -> "Series":
        """These rows, which rest on another series too."""
        return replace(
            self,
            rows=rows,
            sources=tuple(dict.fromkeys(self.sources + other.sources)),
            name=self.name or other.name,
            simulated=self.simulated or other.simulated,
            notes=tuple(dict.fromkeys(self.notes + other.notes + notes)),
            country=self.country or other.country,
        )


def _within(table: SourceTable, years: tuple[int, int]) -> pd.DataFrame:
    rows, (first, last) = table.rows, years
    if table.kind in COHORT_RATE_KINDS:  # a cohort lives each age across two calendar years
        return rows[(rows["time"] + rows["age"]).between(first, last - 1)]
    return rows if table.kind in COHORT_FIGURE_KINDS else rows[rows["time"].between(first, last)]


def _notes_by_population(table: SourceTable, years: tuple[int, int] | None) -> dict[str | None, list[Note]]:
    first, last = years or (0, 9999)
    notes: dict[str | None, list[Note]] = {}
    for note in table.notes:
        kept = tuple(year for year in note.years if first <= year <= last)
        if kept or not note.years:
            notes.setdefault(note.population, []).append(replace(note, years=kept))
    return notes


def series_of(source: Source, table: SourceTable) -> Iterator[Series]:
    """A table's series, as far as the source's options let them in."""
    options = source.options
    dated = table.last_modified or (date.fromisoformat(options.release) if options.release else None)
    rows = _within(table, options.years) if options.years else table.rows
    notes = _notes_by_population(table, options.years)
    for code, own in rows.drop(columns="population").groupby(rows["population"], sort=False, observed=True):
        population = str(code)
        if population in options.exclude or (options.only and population not in options.only):
            continue
        yield Series(
            table.kind,
            population,
            dated,
            own,
            (source,),
            table.names.get(population),
            table.simulated,
            notes=(*notes.get(None, ()), *notes.get(population, ())),
            credit=table.credit,
            country=table.countries.get(population),
        )
