"""Caveats on the years and cohorts in which two sources of one territory differ. They lower grades, and no more."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from warehouse.providers._registry import JOIN_ORDER, JOINED
from warehouse.providers._territories import OTHER_BORDERS
from warehouse.reading.model import Note
from warehouse.releases._joined_rates import ages_of, schedules_of
from warehouse.releases._joining import JoinedSeries, registers_by_territory
from warehouse.releases._linking import CENSUS_YEARS
from warehouse.releases._series import Series
from warehouse.releases._vintages import Vintage
from warehouse.tables._grades import LARGEST_FIRM_GAP

_TEXTS = {
    "sources_differ": f"another source's TFR for the same territory differs by over {LARGEST_FIRM_GAP}",
    "cohorts_differ": f"another source's total for the women born in these years differs by over {LARGEST_FIRM_GAP}",
}


def _differences(first: Series, second: Series) -> Iterator[tuple[Series, str, list[int]]]:
    """Each series with a caveat and its years. The first is trusted, except in the years that a census may revise."""
    ages = ages_of(first)
    ours, theirs = schedules_of(first, ages), schedules_of(second, ages)
    years = np.array(sorted(ours.keys() & theirs.keys()))
    if not years.size:
        return
    gaps = np.array([ours[year] - theirs[year] for year in years])
    recent = years > max(ours) - CENSUS_YEARS
    cohort = years[:, None] - ages
    oldest = cohort.min() - 1
    for series, own in ((first, gaps * recent[:, None]), (second, gaps)):
        yield series, "sources_differ", years[np.abs(own.sum(axis=1)) > LARGEST_FIRM_GAP].tolist()
        # A year's rate at one age belongs to two cohorts.
        totals = sum(
            np.bincount((cohort - oldest - each).ravel(), own.ravel() / 2, np.ptp(cohort) + 2) for each in (0, 1)
        )
        yield series, "cohorts_differ", (oldest + np.flatnonzero(np.abs(totals) > LARGEST_FIRM_GAP)).tolist()


def mark_disagreements(current: Mapping[str, Vintage], order: Sequence[str]) -> dict[str, Vintage]:
    """The vintages with these caveats. A joined series has those of the source that it starts from."""
    found: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    comparable = {name: own for name, own in current.items() if name not in OTHER_BORDERS}
    for territory, registers in registers_by_territory(comparable, list(dict.fromkeys([*order, *JOIN_ORDER]))).items():
        for pair in combinations([own.series["rates"] for own in registers], 2):
            for series, caveat, years in _differences(*pair):
                found[series.population][caveat].update(years)
        joined = current[JOINED + territory].series.get("rates") if JOINED + territory in current else None
        if isinstance(joined, JoinedSeries):
            found[joined.population] = found[joined.starts_from]
    marked = dict(current)
    for population, caveats in found.items():
        if notes := [Note(code, _TEXTS[code], None, tuple(sorted(years))) for code, years in caveats.items() if years]:
            own = current[population]
            rates = replace(own.series["rates"], notes=(*own.series["rates"].notes, *notes))
            marked[population] = replace(own, series=own.series | {"rates": rates})
    return marked
