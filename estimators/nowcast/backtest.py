"""The nowcast at past origins beside what `peak` gave 15 years later: to fit it, and to measure its errors."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators.cohort_shifts import MIN_YEARS, peak_tfr_dagger
from estimators.nowcast.model import HORIZON, LAGS, MIN_CASES, Parameters, Terms, by_lag, learn, predict, terms
from estimators.pooled.fit import teachers
from estimators.stretches import stretches
from estimators.surface import Bools, Floats, Ints, Labels, Surface, UnusableInputError

Origin = tuple[int, Floats, Floats, Terms]
Mapper = Callable[[Callable[[Surface], list[Origin]], Iterable[Surface]], Iterable[list[Origin]]]
"""Like `map`: where the work on each population runs."""


class Cases(NamedTuple):
    """A row for each population and origin that has 15 later years."""

    population: Labels
    origin: Ints
    plain: Floats
    """By lag: `peak` with the data cut at the origin."""
    outcome: Floats
    """By lag: `peak` with the data cut 15 years later."""
    terms: Terms

    def terms_of(self, rows: Bools | Ints) -> Terms:
        return Terms(*(field[rows] for field in self.terms))


def _origins(surface: Surface) -> list[Origin]:
    found = []
    for part in stretches(surface):
        cuts = {int(year): part.between(None, year) for year in part.years[MIN_YEARS - 1 :]}
        plain = {year: peak_tfr_dagger(cut) for year, cut in cuts.items()}
        for origin in list(cuts)[:-HORIZON]:
            try:
                known = terms(cuts[origin])
            except UnusableInputError:
                continue
            found.append((origin, by_lag(plain[origin]), by_lag(plain[origin + HORIZON][:-HORIZON]), known))
    return found


def past_cases(surfaces: Mapping[str, Surface], mapper: Mapper = map) -> Cases:
    """Every origin with at least 10 years up to it and 15 after it, without a gap."""
    origins = zip(surfaces, mapper(_origins, surfaces.values()), strict=True)
    rows = [(code, *case) for code, found in origins for case in found]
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


def _refitted(cases: Cases, learned_from: list[str], past_only: bool) -> Floats:
    """Estimates and half widths, each from a fit without its own population and, if `past_only`, without hindsight."""
    results = np.full((2, *cases.outcome.shape), np.nan)
    outcomes_known_by = cases.origin if past_only else np.full_like(cases.origin, cases.origin.max() + HORIZON)
    teaches = np.isin(cases.population, learned_from)

    @cache
    def parameters(without: str, year: int) -> Parameters | None:
        training = teaches & (cases.population != without) & (cases.origin + HORIZON <= year)
        return learn(cases.terms_of(training), cases.outcome[training])

    for code in np.unique(cases.population):
        own = np.flatnonzero(cases.population == code)
        for year in np.unique(outcomes_known_by[own]):
            tested = own[outcomes_known_by[own] == year]
            results[:, tested] = predict(cases.terms_of(tested), parameters(code if code in learned_from else "", year))
    return results


def backtest(surfaces: Mapping[str, Surface], mapper: Mapper = map) -> dict[str, NDArray]:
    """Columns population, origin, lag, method, estimate, error (estimate − outcome) and covered (1, 0 or NaN).

    `plain` is `peak` itself. `nowcast` is refitted at each origin on the other populations' outcomes known by then;
    `nowcast_left_out` on all their outcomes. With too few of those, the estimate is the extension alone and `covered`
    is NaN. A year is scored only if every method and the outcome have a value. The populations must not overlap.
    """
    cases, learned_from = past_cases(surfaces, mapper), teachers(surfaces)
    methods = {
        "plain": np.array([cases.plain, np.full_like(cases.plain, np.nan)]),
        "nowcast": _refitted(cases, learned_from, past_only=True),
        "nowcast_left_out": _refitted(cases, learned_from, past_only=False),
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
