"""Which of the loaded series is which release, and which release counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from warehouse.errors import RefusedSourcesError
from warehouse.releases._counts import cohort_growth, total_births
from warehouse.releases._derived import derive
from warehouse.releases._registers import with_exposures
from warehouse.releases._series import ORDERS, Rank, Series, series_of
from warehouse.storage._archive import Source
from warehouse.tables._kinds import COUNT_KINDS, HEADLINE_KINDS, KINDS, KINDS_WITH_TABLES

__all__ = ["ORDERS", "Rank", "Series", "series_of"]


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
            time = KINDS[first.kind].time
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


def _ranked(own: Sequence[Series]) -> list[Series]:
    ranked = (replace(series, rank=_rank(series, own)) for series in own)
    return sorted(ranked, key=lambda each: (each.rank, each.kind))


def _continued(own: Sequence[Series]) -> list[Series]:
    """An undated file of births or women continues the release before, if it begins later and leaves no gap.

    Registers publish a new year in files of its own.
    """
    newest: dict[str, Series] = {}
    whole = []
    for series in own:
        before = newest.get(series.kind)
        if before and series.kind in COUNT_KINDS and not series.dated and before.orders == series.orders:
            first = series.rows["time"].min()
            if before.rows["time"].min() < first <= before.last_year + 1:
                rows = pd.concat([before.rows[before.rows["time"] < first], series.rows], ignore_index=True)
                series = series.with_part(before, rows)
        newest[series.kind] = series
        whole.append(series)
    return whole


def by_population(loaded: Iterable[Series]) -> dict[str, list[Series]]:
    """Each population's releases, oldest first, whatever the order of loading."""
    grouped: dict[str, dict[tuple[str, str], Series]] = defaultdict(dict)
    for series in loaded:
        own, key = grouped[series.population], (series.kind, series.release)
        own[key] = _join(own[key], series) if key in own else series
    return with_exposures({name: _continued(_ranked(list(own.values()))) for name, own in sorted(grouped.items())})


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
        known[key] = derive(table, own, releases_of("rates", own) if table != "rates" else [])
    return known[key]


@dataclass(frozen=True)
class Vintage:
    """The rates of one population as they stood at one of its releases."""

    series: dict[str, Series]
    """By table; one that the population lacks is absent."""
    counts: tuple[Series, ...] = ()
    """Its births and women, oldest first."""

    def births(self) -> "pd.Series[float]":
        """By year, for the years of its rates whose births are known."""
        return total_births(self.series["rates"], self.counts) if "rates" in self.series else pd.Series(dtype=float)

    def cohort_growth(self) -> "pd.Series[float]":
        """By cohort, where the parities are computed and the numbers of women are known."""
        by_order = any(KINDS[table].by_order for table in self.series)
        return cohort_growth(self.series.get("rates"), self.counts) if by_order else pd.Series(dtype=float)

    @property
    def _leading(self) -> list[Series]:
        """The headline results rest on these, so the tables by parity name a release only where they are alone."""
        return [series for table, series in self.series.items() if table in HEADLINE_KINDS] or list(
            self.series.values()
        )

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
    series = {table: found[-1] for table in KINDS_WITH_TABLES if (found := releases_of(table, own))}
    return Vintage(series, tuple(each for each in own if each.kind in COUNT_KINDS))


def vintages(own: Sequence[Series]) -> list[Vintage]:
    """What was newest at each of a population's releases, oldest first."""
    stages = (vintage([each for each in own if each.rank <= rank]) for rank in sorted({each.rank for each in own}))
    return list({stage.release: stage for stage in stages if stage.series}.values())
