"""Forecast the next years' births of cohorts that need not have finished, from what was known at each past year."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from estimators.backtests._completions import Trial, without_bounds
from estimators.cohorts._extrapolation import TREND_YEARS, five_year, frozen
from estimators.pooled import Estimate
from estimators.pooled.model import KNOTS
from estimators.pooled.smoothing import AGES
from estimators.surface import Floats, Ints, Surface
from estimators.tempered.hindcast import hindcast, refits

LAST_AGES = np.array([20, 25, 30])
"""All are among `KNOTS`."""
HORIZONS = np.array([5, 10])


class PathCases(NamedTuple):
    """Each origin, last age and horizon whose births were seen, and which both plain methods can forecast."""

    origin: Ints
    last_age: Ints
    horizon: Ints
    truth: Floats
    """The cohort's births in the `horizon` years after the origin."""
    frozen: Floats
    five_year: Floats


def _births_after(surface: Surface, origin: int) -> Floats:
    """By last age and horizon; NaN where the surface lacks a rate or ends too soon."""
    steps = np.arange(1, HORIZONS[-1] + 1)
    later = np.pad(surface.rates[:, origin - surface.years[0] :], ((0, 0), (0, steps.size)), constant_values=np.nan)
    return later[LAST_AGES[:, None] + steps - surface.ages[0], steps].cumsum(axis=1)[:, HORIZONS - 1]


def path_cases(surface: Surface, first_origin: int) -> PathCases:
    found = [np.empty((len(PathCases._fields), 0))]
    covered = surface.ages[0] <= AGES[0] and surface.ages[-1] >= AGES[-1]
    for origin in surface.years[TREND_YEARS - 1 :].tolist() if covered else ():
        recent = surface.between(origin - TREND_YEARS + 1, origin)
        if origin >= first_origin and (np.nansum(recent.rates, axis=0) > 0).all():
            paths = surface, frozen(recent, HORIZONS[-1]), five_year(recent, HORIZONS[-1])
            births = np.array([_births_after(each, origin) for each in paths])
            ages, horizons = np.nonzero(np.isfinite(births).all(axis=0) & (births[0] > 0))
            keys = np.full(ages.size, origin), LAST_AGES[ages], HORIZONS[horizons]
            found.append(np.vstack([*keys, births[:, ages, horizons]]))
    columns = np.hstack(found)
    return PathCases(*columns[:3].astype(np.int64), *columns[3:])


def path_trials(surfaces: Mapping[str, Surface], first_origin: int) -> Iterator[Trial]:
    """Refit `tempered` at each origin of each population, with and without it."""
    origins = {name: each.years[each.years >= first_origin].tolist() for name, each in surfaces.items()}
    for (name, surface), learned in zip(surfaces.items(), refits(surfaces, origins), strict=True):
        yield Trial(name, surface, {}, learned)


def forecast_paths(trial: Trial, tested: PathCases) -> dict[str, Estimate]:
    """By method: its births for each case; NaN where it gave no value or bound."""
    origins, row = np.unique(tested.origin, return_inverse=True)
    cells = row, np.searchsorted(KNOTS, tested.last_age), tested.horizon - 1
    past = {method: hindcast(trial.surface, origins, learned) for method, learned in trial.tempered.items()}
    plain = {"frozen": tested.frozen, "five_year": tested.five_year, "pooled": past["tempered"].pooled[cells]}
    return {method: without_bounds(value) for method, value in plain.items()} | {
        method: Estimate(*each.tempered[:, *cells]) for method, each in past.items()
    }
