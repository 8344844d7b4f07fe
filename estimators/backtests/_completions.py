"""Complete each finished cohort again, by every method, from what was known when it was younger."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from estimators.cohorts._extrapolation import five_year, frozen
from estimators.curves.fits import Curve, fit_curve
from estimators.curves.gompertz import INFERTILITY_AGES, Gompertz
from estimators.curves.hadwiger import Hadwiger
from estimators.pooled import Estimate
from estimators.pooled._training import refit_at_origins
from estimators.pooled.fit import FINISHED_AGE, examples, learn, until_judged
from estimators.pooled.model import KNOTS, Parameters, bounds, design, deviation, predict
from estimators.pooled.smoothing import AGES, MOST_NOISE, history
from estimators.surface import Bools, Floats, Ints, Surface, UnusableInputError
from estimators.tempered import hindcast

LAST_AGES = np.array([20, 25, 30, 35, 40])
"""All are among `KNOTS`."""

Learned = Mapping[int, Parameters | None]
"""By origin: the parameters of `pooled` from the data up to it."""


class Cases(NamedTuple):
    """Each cohort that was seen at every age from 15 to 44 and had births, once for each of `LAST_AGES`."""

    origin: Ints
    """The year in which it reached the last age."""
    last_age: Ints
    observed: Floats
    """Its fertility from 15 to the last age."""
    truth: Floats
    """Its fertility from 15 to 44."""


class Trial(NamedTuple):
    """One population's backtest, with all that it needs from the others."""

    population: str
    surface: Surface
    learned: Mapping[str, Learned]
    """For `pooled`, and for `pooled_left_out`, which never learns from this population."""
    tempered: Mapping[str, hindcast.Learned] = {}
    """The same for `tempered` and `tempered_left_out`."""


def cases(surface: Surface) -> Cases:
    cohorts = surface.by_cohort()
    so_far = cohorts.rates[(cohorts.ages >= AGES[0]) & (cohorts.ages <= FINISHED_AGE)].cumsum(axis=0)
    finished = np.flatnonzero(so_far[-1] > 0)
    column, last_age = np.repeat(finished, LAST_AGES.size), np.tile(LAST_AGES, finished.size)
    return Cases(cohorts.years[column] + last_age, last_age, so_far[last_age - AGES[0], column], so_far[-1, column])


def trials(surfaces: Mapping[str, Surface]) -> Iterator[Trial]:
    """Refit what is learned at each origin of each population, with and without it. None may be a part of another."""
    origins = {name: np.unique(cases(surface).origin).tolist() for name, surface in surfaces.items()}
    pooled = refit_at_origins("pooled", surfaces, origins, examples, learn)
    return map(Trial, surfaces, surfaces.values(), pooled, hindcast.refits(surfaces, origins))


def without_bounds(value: Floats) -> Estimate:
    return Estimate(value, *np.full((len(Estimate._fields) - 1, *value.shape), np.nan))


def _ahead(ages: Ints, last_age: Ints) -> Bools:
    """By age and case: the ages to forecast."""
    return (ages[:, None] > last_age) & (ages[:, None] <= FINISHED_AGE)


def _by_curve(curve: Curve, surface: Surface, tested: Cases) -> Floats:
    remaining = np.full(tested.origin.size, np.nan)
    cohorts = surface.by_cohort()
    for last_age in np.unique(tested.last_age):
        rows = tested.last_age == last_age
        born = tested.origin[rows] - last_age
        seen = np.where(cohorts.ages[:, None] <= last_age, cohorts.rates[:, born - cohorts.years[0]], np.nan)
        parameters = fit_curve(curve, Surface(seen, cohorts.ages, born)).parameters[born - born[0]]
        rates = curve.evaluate(parameters, cohorts.midpoints)[0]
        remaining[rows] = (rates * _ahead(cohorts.ages, tested.last_age[rows]).T).sum(axis=1)
    return remaining


def _by_extrapolation(method: Callable[[Surface, int], Surface], surface: Surface, tested: Cases) -> Floats:
    remaining = np.full(tested.origin.size, np.nan)
    horizon = FINISHED_AGE - LAST_AGES[0]
    for origin in np.unique(tested.origin):
        with suppress(UnusableInputError):
            future = method(surface.between(None, origin), horizon).rates[surface.ages <= FINISHED_AGE, -horizon:]
            rows = tested.origin == origin
            remaining[rows] = [np.trace(future, offset=surface.ages[0] - age - 1) for age in tested.last_age[rows]]
    return remaining


def _by_pooled(learned: Learned, surface: Surface, tested: Cases) -> Floats:
    """The fields of `Estimate` by case."""
    remaining = np.full((len(Estimate._fields), tested.origin.size), np.nan)
    known = history(surface, np.unique(tested.origin))
    every_origin = design(known, KNOTS)
    for origin in known.origins[known.noise <= MOST_NOISE]:
        if (parameters := learned[origin]) is not None:
            terms, rows = every_origin.rows(known.origins == origin), tested.origin == origin
            sigma = deviation(terms, parameters.spread, parameters.elasticities)[0]
            value = np.where(np.isnan(sigma), np.nan, until_judged(predict(terms, parameters.coefficients))[0])
            by_knot = np.vstack([value, bounds(value, sigma, parameters.quantiles)])
            remaining[:, rows] = by_knot[:, np.searchsorted(KNOTS, tested.last_age[rows])]
    return remaining


def _by_tempered(learned: hindcast.Learned, surface: Surface, tested: Cases) -> Floats:
    origins, row = np.unique(tested.origin, return_inverse=True)
    births = hindcast.hindcast(surface, origins, learned).tempered
    return births[:, row, np.searchsorted(KNOTS, tested.last_age), FINISHED_AGE - tested.last_age - 1]


def complete(trial: Trial, infertility_ages: tuple[float, float] = INFERTILITY_AGES) -> dict[str, Estimate]:
    """By method: its fertility at 15-44 for each of `cases(trial.surface)`; NaN where it gave no value or bound."""
    surface, tested = trial.surface, cases(trial.surface)
    plain = {
        "gompertz": _by_curve(Gompertz(), surface, tested),
        "gompertz_infertility": _by_curve(Gompertz(infertility_ages), surface, tested),
        "hadwiger": _by_curve(Hadwiger(), surface, tested),
        "frozen": _by_extrapolation(frozen, surface, tested),
        "five_year": _by_extrapolation(five_year, surface, tested),
        "five_year_fitted": _by_extrapolation(partial(five_year, fitted_slope=True), surface, tested),
    }
    remaining = {method: np.array(without_bounds(value)) for method, value in plain.items()}
    remaining |= {method: _by_pooled(learned, surface, tested) for method, learned in trial.learned.items()}
    remaining |= {method: _by_tempered(learned, surface, tested) for method, learned in trial.tempered.items()}
    return {method: Estimate(*(tested.observed + fields)) for method, fields in remaining.items()}
