"""Which of the loaded series is which release, and which release counts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from warehouse.archive import Source
from warehouse.errors import RefusedSourcesError
from warehouse.reading.model import SourceTable
from warehouse.tables.inputs import RATE_TABLES

ORDERS = [f"order_{order}" for order in range(1, 6)]
RATE_KINDS = tuple(table.name for table in RATE_TABLES)
Rank = tuple[date, int]


@dataclass(frozen=True, eq=False)
class Series:
    """One release of one kind of table for one population."""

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

    @cached_property
    def last_year(self) -> int:
        """The last year with data. For cohort rates, the year in which the last known age is reached."""
        known = self.rows[self.rows["value"].notna()] if self.kind == "cohort_rates" else self.rows
        years = known["time"] + known["age"] if self.kind == "cohort_rates" else known["time"]
        return int(years.max()) if len(years) else 0

    @property
    def release(self) -> str:
        return self.dated.isoformat() if self.dated else f"undated-to-{self.last_year}"

    @property
    def keys(self) -> list[str]:
        return [key for key in ("time", "age") if key in self.rows]

    @property
    def files(self) -> str:
        return " and ".join(source.label for source in self.sources)


def _within(table: SourceTable, years: tuple[int, int]) -> pd.DataFrame:
    rows, (first, last) = table.rows, years
    if table.kind == "cohort_rates":  # a cohort lives each age across two calendar years
        return rows[(rows["time"] + rows["age"]).between(first, last - 1)]
    return rows if table.kind == "ccf" else rows[rows["time"].between(first, last)]


def series_of(source: Source, table: SourceTable) -> Iterator[Series]:
    """A table's series, as far as the source's options let them in."""
    options = source.options
    dated = table.last_modified or (date.fromisoformat(options.release) if options.release else None)
    rows = _within(table, options.years) if options.years else table.rows
    for code, own in rows.drop(columns="population").groupby(rows["population"], sort=False, observed=True):
        population = str(code)
        if population not in options.exclude and (not options.only or population in options.only):
            yield Series(table.kind, population, dated, own, (source,), table.names.get(population), table.simulated)


def _join(first: Series, second: Series) -> Series:
    """Two copies or parts of one release as one series. They must agree wherever both have a row."""
    both = first.rows.merge(second.rows, on=first.keys, suffixes=("", "_other"))
    for column in first.rows.columns.difference(first.keys):
        ours, theirs = both[column].to_numpy(), both[f"{column}_other"].to_numpy()
        differs = ~np.isclose(ours, theirs, rtol=0, atol=1e-9, equal_nan=True)
        if first.kind == "rates_by_order" and column == "value":  # a file by order need not have the total
            differs &= ~np.isnan(ours) & ~np.isnan(theirs)
        if differs.any():
            at = int(differs.argmax())
            time = "cohort" if first.kind in ("cohort_rates", "ccf") else "year"
            place = ", ".join(f"{time if key == 'time' else key} {both[key].iloc[at]}" for key in first.keys)
            advice = "" if first.dated else " If one is a later revision, give its date with --release."
            raise RefusedSourcesError(
                f"{first.files} and {second.files} disagree on release {first.release} of {first.kind} for "
                f"{first.population}: at {place}{'' if column == 'value' else f', {column}'} one has {ours[at]:g} and "
                f"the other {theirs[at]:g} ({differs.sum()} cells differ). Keep one: `fertempo forget` withdraws a "
                f"loaded file.{advice}",
                [source.checksum for source in first.sources + second.sources],
            )
    known = pd.MultiIndex.from_frame(first.rows[first.keys])
    extra = second.rows[~pd.MultiIndex.from_frame(second.rows[first.keys]).isin(known)]
    return replace(
        first,
        rows=pd.concat([first.rows, extra], ignore_index=True),
        sources=tuple(dict.fromkeys(first.sources + second.sources)),
        name=first.name or second.name,
        simulated=first.simulated or second.simulated,
    )


def _rank(series: Series, same_population: Sequence[Series]) -> Rank:
    """An undated series is newer than the dated ones of its kind that end earlier, and older than the rest."""
    if series.dated:
        return series.dated, 0
    ending_earlier = [
        other.dated
        for other in same_population
        if other.dated and other.kind == series.kind and other.last_year < series.last_year
    ]
    return max(ending_earlier, default=date.min), series.last_year


def by_population(loaded: Iterable[Series]) -> dict[str, list[Series]]:
    """Each population's releases, oldest first, whatever the order of loading."""
    grouped: dict[str, dict[tuple[str, str], Series]] = defaultdict(dict)
    for series in loaded:
        own, key = grouped[series.population], (series.kind, series.release)
        own[key] = _join(own[key], series) if key in own else series
    ranked = {
        population: [replace(series, rank=_rank(series, list(own.values()))) for series in own.values()]
        for population, own in sorted(grouped.items())
    }
    return {population: sorted(own, key=lambda each: (each.rank, each.kind)) for population, own in ranked.items()}


def _from_orders(series: Series) -> Series:
    total = series.rows["value"].fillna(series.rows[ORDERS].sum(axis="columns", skipna=False))
    return replace(series, rows=series.rows[series.keys].assign(value=total))


def _from_births(births: Series, exposures: Sequence[Series]) -> Iterator[Series]:
    """Births over the exposures of the same release; where either is undated, of the same last year."""
    for women in reversed(exposures):
        if births.dated == women.dated if births.dated and women.dated else births.last_year == women.last_year:
            rows = births.rows[births.rows["time"].isin(women.rows["time"])]
            rows = rows.merge(women.rows, on=births.keys, how="left", suffixes=("", "_women"))
            if len(rows):
                rates = rows[births.keys].assign(value=rows["value"] / rows["value_women"])
                yield replace(births, rows=rates, sources=tuple(dict.fromkeys(births.sources + women.sources)))
            return


def releases_of(table: str, own: Sequence[Series]) -> list[Series]:
    """One population's releases of a table, oldest first. The last is the one in use.

    Where there is no file of all-order rates, the files by order give them, or else births with exposures do.
    """

    def of(kind: str) -> list[Series]:
        return [series for series in own if series.kind == kind]

    if table != "rates":
        return of(table)
    return (
        of("rates")
        or [_from_orders(series) for series in of("rates_by_order")]
        or [rates for births in of("births") for rates in _from_births(births, of("exposures"))]
    )


@dataclass(frozen=True)
class Vintage:
    """The rates of one population as they stood at one of its releases."""

    series: dict[str, Series]
    """By table; one that the population lacks is absent."""

    @property
    def release(self) -> str:
        return max(self.series.values(), key=lambda each: each.rank).release

    @property
    def checksums(self) -> list[str]:
        return sorted({source.checksum for series in self.series.values() for source in series.sources})


def vintage(own: Sequence[Series]) -> Vintage:
    """The newest release of each table of rates."""
    return Vintage({table: found[-1] for table in RATE_KINDS if (found := releases_of(table, own))})


def vintages(own: Sequence[Series]) -> list[Vintage]:
    """What was newest at each of a population's releases, oldest first."""
    stages = (vintage([each for each in own if each.rank <= rank]) for rank in sorted({each.rank for each in own}))
    return list({stage.release: stage for stage in stages if stage.series}.values())
