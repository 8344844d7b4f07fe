"""Learn the parameters of `tempered` from how its forecasts, each made from the past only, turned out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from estimators.pooled import fit as pooled_fit
from estimators.pooled._training import training_populations
from estimators.pooled.model import HORIZONS, KNOTS, Design, predict
from estimators.pooled.smoothing import AGES, history
from estimators.surface import Bools, Floats, Ints, Surface, UnusableInputError
from estimators.tempered.model import Parameters, Situation, at_knots, longest_horizon, misses, situation
from estimators.tempered.parameters import to_json

RECORD_YEARS = 30


class Examples(NamedTuple):
    """The examples of `pooled`, and the situation at each."""

    pooled: pooled_fit.Examples
    now: Situation

    @property
    def population(self) -> Ints:
        return self.pooled.population

    def rows(self, keep: Bools | Ints) -> "Examples":
        return Examples(self.pooled.rows(keep), self.now.rows(keep))


def examples(surfaces: Iterable[Surface]) -> Examples:
    """Every origin of every surface, with the surfaces numbered in order."""
    surfaces = list(surfaces)
    every = pooled_fit.examples(surfaces)
    now = map(np.concatenate, zip(*(situation(history(each, each.years)) for each in surfaces), strict=True))
    return Examples(every, Situation._make(now).rows(np.argsort(np.lexsort((every.origin, every.population)))))


def forecasts(terms: Design, now: Situation, coefficients: Floats, records: Floats) -> tuple[Floats, Floats]:
    """The rates of `pooled` and of `tempered` by origin, last age in `KNOTS` and horizon."""
    pooled = predict(terms, coefficients)
    return pooled, at_knots(pooled, now, records)


def _records(every: Examples, years: Ints) -> Floats:
    highest = np.zeros((years.size, AGES.size))
    np.maximum.at(highest, every.pooled.origin - years[0], every.now.level)
    return np.array([highest[max(row + 1 - RECORD_YEARS, 0) : row + 1].max(axis=0) for row in range(years.size)])


def _spreads(origins: Ints, errors: Floats, years: Ints) -> Floats:
    """By year: the fading mean of the errors known by then."""
    judged = np.isfinite(errors)
    firsts = np.unique(origins, return_index=True)[1]
    totals, counts = np.zeros((2, years.size + HORIZONS.size, *errors.shape[1:]))
    for by_year, values in ((totals, np.where(judged, errors, 0.0)), (counts, judged.astype(float))):
        by_origin = np.add.reduceat(values, firsts).swapaxes(1, 2)
        by_year[origins[firsts, None] - years[0] + HORIZONS, :, HORIZONS - 1] = by_origin
    totals, counts = totals[: years.size], counts[: years.size]
    enough = (counts.cumsum(axis=0) >= pooled_fit.LEAST_FORECASTS) & (
        (counts > 0).cumsum(axis=0) >= pooled_fit.LEAST_ORIGINS
    )
    for running in (totals, counts):
        for row in range(1, years.size):
            running[row] += 0.5 ** (1 / pooled_fit.HALF_LIFE) * running[row - 1]
    return np.where(enough, totals / np.where(enough, counts, 1.0), np.nan)


def learn_from(every: Examples, years: Sequence[int]) -> dict[int, Parameters | None]:
    """The parameters as they could have been learned at the end of each year; None with too little to go on."""
    origins = every.pooled.origin
    if not (origins.size and years):
        return dict.fromkeys(years)
    span = np.arange(min(origins[0], *years), max(origins[-1], *years) + 1)
    coefficients, records = pooled_fit.coefficients_by_year(every.pooled, span), _records(every, span)
    then = origins - span[0]
    rates = forecasts(every.pooled.terms, every.now, coefficients[then], records[then])[1]
    spreads = _spreads(origins, misses(rates, every.pooled.outcomes, every.now), span)
    spreads = spreads[:, np.arange(KNOTS.size)[:, None], np.minimum(HORIZONS, longest_horizon(KNOTS)[:, None]) - 1]
    learned = {year: Parameters(*(each[year - span[0]] for each in (coefficients, records, spreads))) for year in years}
    return {year: each if np.isfinite(each.spread).any() else None for year, each in learned.items()}


def learn(surfaces: Iterable[Surface], years: Sequence[int]) -> dict[int, Parameters | None]:
    """`learn_from` the examples of these populations, of which none may be a part of another."""
    return learn_from(examples(surfaces), years)


def fit(surfaces: Mapping[str, Surface], release: str = "") -> dict[str, Any]:
    """The content of `tempered.json`. It goes with the `pooled.json` of the same populations."""
    names = training_populations(surfaces)
    last_year = max((int(surfaces[name].years[-1]) for name in names), default=0)
    parameters = learn((surfaces[name] for name in names), [last_year])[last_year]
    if parameters is None or np.isnan(parameters.spread).any():
        raise UnusableInputError(
            "too_few_years",
            f"fitting needs {pooled_fit.LEAST_FORECASTS} cohorts of {pooled_fit.LEAST_ORIGINS} or more birth years, "
            f"each forecast at age {KNOTS[0]} and seen to {pooled_fit.FINISHED_AGE}, and as many seen to {AGES[-1]}",
        )
    about = {"source": pooled_fit.CREDIT, "release": str(release), "populations": sorted(names), "last_year": last_year}
    return about | to_json(parameters)
