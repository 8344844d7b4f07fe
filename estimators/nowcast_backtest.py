"""The nowcast at past origins beside what `peak` gave 15 years later: to fit it, and to measure its errors."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators.cohort_shifts import MIN_YEARS, peak_tfr_dagger
from estimators.nowcast_model import HORIZON, LAGS, MIN_CASES, Parameters, Terms, by_lag, learn, predict, terms
from estimators.stretches import stretches
from estimators.surface import Bools, Floats, Ints, Labels, Surface, UnusableInputError


class Cases(NamedTuple):
    """A row for each population and origin that has 15 later years."""

    population: Labels
    origin: Ints
    plain: Floats
    """By lag: `peak` with the data cut at the origin."""
    outcome: Floats
    """By lag: `peak` with the data cut 15 years later."""
    terms: Terms

    def terms_of(self, rows: Bools) -> Terms:
        return Terms(*(field[rows] for field in self.terms))


def _origins(surface: Surface) -> Iterator[tuple[int, Floats, Floats, Terms]]:
    for part in stretches(surface):
        cuts = {int(year): part.between(None, year) for year in part.years[MIN_YEARS - 1 :]}
        plain = {year: peak_tfr_dagger(cut) for year, cut in cuts.items()}
        for origin in list(cuts)[:-HORIZON]:
            try:
                known = terms(cuts[origin])
            except UnusableInputError:
                continue
            yield origin, by_lag(plain[origin]), by_lag(plain[origin + HORIZON][:-HORIZON]), known


def past_cases(surfaces: Mapping[str, Surface]) -> Cases:
    """Every origin with at least 10 years up to it and 15 after it, without a gap."""
    rows = [(code, *case) for code, surface in surfaces.items() for case in _origins(surface)]
    if not rows:
        raise UnusableInputError("too_few_years", f"no population has {MIN_YEARS + HORIZON} consecutive years")
    population, origin, plain, outcome, known = zip(*rows, strict=True)
    stacked = Terms(*(np.array(field) for field in zip(*known, strict=True)))
    return Cases(np.array(population), np.array(origin), np.array(plain), np.array(outcome), stacked)


def fit(surfaces: Mapping[str, Surface]) -> Parameters:
    """The parameters from all origins of populations that do not overlap."""
    cases = past_cases(surfaces)
    parameters = learn(cases.terms, cases.outcome)
    if parameters is None:
        raise UnusableInputError("too_few_cases", f"the nowcast is fitted on at least {MIN_CASES} past origins")
    return parameters


def _refitted(cases: Cases, past_only: bool) -> Floats:
    """Estimates and half widths, each from a fit without its own population and, if `past_only`, without hindsight."""
    results = np.full((2, *cases.outcome.shape), np.nan)
    outcomes_known_by = cases.origin if past_only else np.full_like(cases.origin, cases.origin.max() + HORIZON)
    for code in np.unique(cases.population):
        own = cases.population == code
        for year in np.unique(outcomes_known_by[own]):
            training, tested = ~own & (cases.origin + HORIZON <= year), own & (outcomes_known_by == year)
            parameters = learn(cases.terms_of(training), cases.outcome[training])
            results[:, tested] = predict(cases.terms_of(tested), parameters)
    return results


def backtest(surfaces: Mapping[str, Surface]) -> dict[str, NDArray]:
    """Columns population, origin, lag, method, estimate, error (estimate − outcome) and covered (1, 0 or NaN).

    `plain` is `peak` itself. `nowcast` is refitted at each origin on the other populations' outcomes known by then;
    `nowcast_left_out` on all their outcomes. With too few of those, the estimate is the extension alone and `covered`
    is NaN. A year is scored only if every method and the outcome have a value. The populations must not overlap.
    """
    cases = past_cases(surfaces)
    methods = {
        "plain": np.array([cases.plain, np.full_like(cases.plain, np.nan)]),
        "nowcast": _refitted(cases, past_only=True),
        "nowcast_left_out": _refitted(cases, past_only=False),
    }
    estimate, half_width = np.stack(list(methods.values()), axis=1)
    error = estimate - cases.outcome
    columns = {
        "population": cases.population[:, None],
        "origin": cases.origin[:, None],
        "lag": np.arange(LAGS),
        "method": np.array(list(methods))[:, None, None],
        "estimate": estimate,
        "error": error,
        "covered": np.where(np.isnan(half_width), np.nan, np.abs(error) <= half_width),
    }
    scored = np.isfinite(error).all(axis=0)
    return {name: np.broadcast_to(values, error.shape)[:, scored].ravel() for name, values in columns.items()}
