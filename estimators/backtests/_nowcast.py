"""The nowcast at past origins beside what `peak` gave 15 years later: to fit it, and to measure its errors."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators.nowcast.model import HORIZON, LAGS, MIN_CASES, Parameters, Terms, by_lag, learn, predict, terms
from estimators.pooled._training import training_populations
from estimators.reliability import PLAUSIBLE_DAGGER, within
from estimators.shifts.cohort import MIN_YEARS, iterated_shifts, peak_tfr_dagger, tfr_dagger
from estimators.stretches import stretches
from estimators.surface import Bools, Floats, Ints, Labels, Surface, UnusableInputError

Origin = tuple[int, Floats, Floats, Terms]
Mapper = Callable[[Callable[[Surface], list[Origin]], Iterable[Surface]], Iterable[list[Origin]]]
"""Like `map`: where the work on each population runs."""
_SLOPE_WEIGHTS = np.arange(-2, 3) / 10
"""The least-squares slope of five yearly values."""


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


def _origins(surface: Surface, later_years: int = HORIZON) -> list[Origin]:
    found = []
    for part in stretches(surface):
        cuts = {int(year): part.between(None, year) for year in part.years[MIN_YEARS - 1 :]}
        plain = {year: peak_tfr_dagger(cut) for year, cut in cuts.items()}
        for origin in list(cuts)[:-later_years]:
            try:
                known = terms(cuts[origin])
            except UnusableInputError:
                continue
            outcome = plain[min(origin + HORIZON, part.years[-1])][: plain[origin].size]
            found.append((origin, by_lag(plain[origin]), by_lag(outcome), known))
    return found


def past_cases(surfaces: Mapping[str, Surface], mapper: Mapper = map, later_years: int = HORIZON) -> Cases:
    """Every origin with at least 10 years up to it and `later_years` after it, without a gap."""
    if later_years < 1:
        raise ValueError("an origin needs at least one later year")
    origins = zip(surfaces, mapper(partial(_origins, later_years=later_years), surfaces.values()), strict=True)
    rows = [(code, *case) for code, found in origins for case in found]
    if not rows:
        raise UnusableInputError("too_few_years", f"no population has {MIN_YEARS + later_years} consecutive years")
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


def _rivals(surface: Surface, origins: Ints) -> Floats:
    """By origin and lag: TFR† by `iterated`, and TFR/(1 − R′) with R′ the slope of the nearest five mean ages."""
    found, parts = np.full((2, origins.size, LAGS), np.nan), stretches(surface)
    for case, origin in enumerate(origins):
        cut = next(part for part in parts if part.years[-1] >= origin).between(None, origin)
        with suppress(UnusableInputError):
            found[0, case] = by_lag(tfr_dagger(cut, iterated_shifts(cut)))
        slope = np.pad(np.correlate(cut.mean_age(), _SLOPE_WEIGHTS), _SLOPE_WEIGHTS.size // 2, mode="edge")
        found[1, case] = by_lag(cut.total() / np.where(slope < 1, 1 - slope, np.nan))
        found[:, case][~within(PLAUSIBLE_DAGGER, found[:, case], by_lag(cut.total()))] = np.nan
    return found


def _refitted(cases: Cases, learned_from: Bools, past_only: bool) -> Floats:
    """Estimates and half widths, each from a fit without its own population and, if `past_only`, without hindsight."""
    results = np.full((2, *cases.outcome.shape), np.nan)
    outcomes_known_by = cases.origin if past_only else np.full_like(cases.origin, cases.origin.max() + HORIZON)

    @cache
    def parameters(without: str, year: int) -> Parameters | None:
        training = learned_from & (cases.population != without) & (cases.origin + HORIZON <= year)
        return learn(cases.terms_of(training), cases.outcome[training])

    for code in np.unique(cases.population):
        own = np.flatnonzero(cases.population == code)
        for year in np.unique(outcomes_known_by[own]):
            tested = own[outcomes_known_by[own] == year]
            results[:, tested] = predict(
                cases.terms_of(tested), parameters(code if learned_from[own].any() else "", year)
            )
    return results


def backtest(surfaces: Mapping[str, Surface], mapper: Mapper = map, later_years: int = HORIZON) -> dict[str, NDArray]:
    """Columns population, origin, lag, method, estimate, error, covered (1, 0 or NaN), outcome and the 80% bounds.

    `plain` is `peak` itself. `nowcast` is refitted at each origin on the other populations' outcomes known by then;
    `nowcast_left_out` on all their outcomes. With too few of those, the estimate is the extension alone and `covered`
    is NaN. A year is scored only if these three and the outcome have a value; the rivals `iterated` and
    `smoothed_period` also need their own. The populations must not overlap.

    With `later_years` under 15 the latest origins count too. Their outcome is `peak` on all the years that there are,
    and nothing is learned from them.
    """
    cases = past_cases(surfaces, mapper, later_years)
    finished = np.array([surfaces[code].years[-1] for code in cases.population]) >= cases.origin + HORIZON
    learned_from = finished & np.isin(cases.population, training_populations(surfaces))
    iterated, smoothed = np.concatenate(
        [_rivals(surface, cases.origin[cases.population == code]) for code, surface in surfaces.items()], axis=1
    )
    no_interval = np.full_like(cases.plain, np.nan)
    methods = {
        "plain": np.array([cases.plain, no_interval]),
        "nowcast": _refitted(cases, learned_from, past_only=True),
        "nowcast_left_out": _refitted(cases, learned_from, past_only=False),
        "iterated": np.array([iterated, no_interval]),
        "smoothed_period": np.array([smoothed, no_interval]),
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
        "outcome": cases.outcome,
        "lower_80": estimate - half_width,
        "upper_80": estimate + half_width,
    }
    scored = np.isfinite(error) & np.isfinite(error[:3]).all(axis=0)
    return {name: np.broadcast_to(values, error.shape)[scored] for name, values in columns.items()}
