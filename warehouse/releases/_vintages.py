"""Which of the loaded series is which release, and which release counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from warehouse.errors import RefusedSourcesError
from warehouse.releases._derived import all_orders, over_women, split_rates
from warehouse.releases._series import COHORT_FIGURES, COHORT_KINDS, ORDERS, Rank, Series, series_of
from warehouse.storage._archive import Source
from warehouse.tables.inputs import PARITY_TABLES, RATE_TABLES

__all__ = ["ORDERS", "Rank", "Series", "series_of"]

RATE_KINDS = tuple(table.name for table in RATE_TABLES)
INPUT_KINDS = (*RATE_KINDS, *(table.name for table in PARITY_TABLES))


def _join(first: Series, second: Series) -> Series:
    """Two copies or parts of one release as one series. They must agree wherever both have a row."""
    checksums = [source.checksum for source in first.sources + second.sources]
    if first.orders != second.orders:
        raise RefusedSourcesError(
            f"{first.files} and {second.files} are one release of {first.kind} for {first.population}, but their "
            f"birth orders end at {len(first.orders)}+ and {len(second.orders)}+. Keep one.",
            checksums,
        )
    both = first.rows.merge(second.rows, on=first.keys, suffixes=("", "_other"))
    for column in first.rows.columns.difference(first.keys):
        ours, theirs = both[column].to_numpy(), both[f"{column}_other"].to_numpy()
        differs = ~np.isclose(ours, theirs, rtol=0, atol=1e-9, equal_nan=True)
        if first.orders and column == "value":  # a file by order need not have the total
            differs &= ~np.isnan(ours) & ~np.isnan(theirs)
        if differs.any():
            at = int(differs.argmax())
            time = "cohort" if first.kind in (*COHORT_KINDS, *COHORT_FIGURES) else "year"
            place = ", ".join(f"{time if key == 'time' else key} {both[key].iloc[at]}" for key in first.keys)
            advice = "" if first.dated else " If one is a later revision, give its date with --release."
            raise RefusedSourcesError(
                f"{first.files} and {second.files} disagree on release {first.release} of {first.kind} for "
                f"{first.population}: at {place}{'' if column == 'value' else f', {column}'} one has {ours[at]:g} and "
                f"the other {theirs[at]:g} ({differs.sum()} cells differ). Keep one: `fertempo forget` withdraws a "
                f"loaded file.{advice}",
                checksums,
            )
    known = pd.MultiIndex.from_frame(first.rows[first.keys])
    extra = second.rows[~pd.MultiIndex.from_frame(second.rows[first.keys]).isin(known)]
    return first.with_part(second, pd.concat([first.rows, extra], ignore_index=True))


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


def _derived(table: str, own: Sequence[Series]) -> list[Series]:
    def of(kind: str) -> list[Series]:
        return [series for series in own if series.kind == kind]

    def divided(births: list[Series]) -> list[Series]:
        return [rates for each in births for rates in over_women(each, of("exposures"))]

    if table == "rates":
        return (
            [all_orders(series) for series in of("rates_by_order")]
            or divided(of("births"))
            or divided([all_orders(series) for series in of("births_by_order")])
        )
    return [rates for births in of("births_by_order") for rates in split_rates(births, releases_of("rates", own))]


def releases_of(table: str, own: Sequence[Series]) -> list[Series]:
    """One population's releases of a table, oldest first. The last is the one in use.

    Where there is no file of all-order rates, the files by order give them, or else births with exposures do. Where
    there is none of rates by order, births by order split the all-order rates.
    """
    found = [series for series in own if series.kind == table]
    if found or not own or table not in ("rates", "rates_by_order"):
        return found
    known, key = own[0].derived, (table, *own)
    if key not in known:
        known[key] = _derived(table, own)
    return known[key]


@dataclass(frozen=True)
class Vintage:
    """The rates of one population as they stood at one of its releases."""

    series: dict[str, Series]
    """By table; one that the population lacks is absent."""

    @property
    def _leading(self) -> list[Series]:
        """The headline results rest on these, so the tables by parity name a release only where they are alone."""
        return [series for table, series in self.series.items() if table in RATE_KINDS] or list(self.series.values())

    @property
    def release(self) -> str:
        return max(self._leading, key=lambda each: each.rank).release

    @property
    def sources(self) -> set[Source]:
        return {source for series in self._leading for source in series.sources}

    @property
    def checksums(self) -> list[str]:
        return sorted({source.checksum for source in self.sources})


def vintage(own: Sequence[Series]) -> Vintage:
    """The newest release of each table of rates."""
    return Vintage({table: found[-1] for table in INPUT_KINDS if (found := releases_of(table, own))})


def vintages(own: Sequence[Series]) -> list[Vintage]:
    """What was newest at each of a population's releases, oldest first."""
    stages = (vintage([each for each in own if each.rank <= rank]) for rank in sorted({each.rank for each in own}))
    return list({stage.release: stage for stage in stages if stage.series}.values())
