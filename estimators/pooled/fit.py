"""Learn the parameters of `pooled` from how the rates of many populations went on after each past year."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from estimators.pooled._training import training_populations
from estimators.pooled.model import HORIZONS, KNOTS, LEVELS, PREDICTORS, Design, Parameters, design, deviation, predict
from estimators.pooled.parameters import to_json
from estimators.pooled.smoothing import AGES, MINIMUM_YEARS, at_main_ages, history
from estimators.surface import Bools, Floats, Ints, Surface, UnusableInputError

FINISHED_AGE = 44
"""A cohort's forecast is judged on its fertility up to this age, so that it counts five years sooner."""
LEAST_FORECASTS, LEAST_ORIGINS = 20, 5
"""Nothing is learned for a last age before this many of its forecasts, from this many years, have been judged."""

_JUDGED_AFTER = np.where(KNOTS < FINISHED_AGE, FINISHED_AGE, AGES[-1]) - KNOTS
HALF_LIFE = 25
"""The years after which an outcome counts half."""
_RIDGE, _PRIOR_EXAMPLES = 0.005, 10
_PRIOR_ELASTICITIES, _ELASTICITY_RIDGE = np.array([0.5, 1.2, -0.7]), 2.0
_MEAN_ABSOLUTE_NORMAL = np.sqrt(2 / np.pi)
CREDIT = (
    "Human Fertility Database. Max Planck Institute for Demographic Research (Germany) and Vienna Institute of "
    "Demography (Austria). Available at www.humanfertility.org. CC BY 4.0."
)


class Examples(NamedTuple):
    """A row for each origin and population, in that order: the terms of the cohorts aged `KNOTS`, and what followed."""

    population: Ints
    origin: Ints
    terms: Design
    outcomes: Floats
    """The rates by last age and horizon; NaN where not seen."""

    def rows(self, keep: Bools | Ints | slice) -> "Examples":
        return Examples(self.population[keep], self.origin[keep], self.terms.rows(keep), self.outcomes[keep])

    def between(self, first: int, last: int) -> "Examples":
        """The origins from `first` to `last`, without a copy."""
        return self.rows(slice(*np.searchsorted(self.origin, [first, last + 1])))


def examples(surfaces: Iterable[Surface]) -> Examples:
    """Every origin of every surface, with the surfaces numbered in order."""
    pieces = []
    for number, surface in enumerate(surfaces):
        known = history(surface, surface.years)
        later = np.pad(at_main_ages(surface), (0, HORIZONS.size), constant_values=np.nan)
        years = (known.origins - surface.years[0])[:, None, None] + HORIZONS
        outcomes = later[KNOTS[:, None] + HORIZONS - AGES[0], years]
        pieces.append((np.full(known.origins.size, number), known.origins, outcomes, *design(known, KNOTS)))
    if not pieces:
        raise UnusableInputError("too_few_years", "there is no population to learn from")
    population, origin, outcomes, *terms = map(np.concatenate, zip(*pieces, strict=True))
    return Examples(population, origin, Design(*terms), outcomes).rows(np.argsort(origin, kind="stable"))


def until_judged(rates: Floats) -> Floats:
    """Sum rates by last age in `KNOTS` and horizon up to `FINISHED_AGE`, or to 49 for a cohort already past it."""
    return rates.sum(axis=-1, where=_JUDGED_AFTER[:, None] >= HORIZONS)


def coefficients_by_year(every: Examples, years: Ints) -> Floats:
    """For each of `years`: a ridge regression towards the baseline at each last age and horizon, on relative errors.

    Each example adds to the normal equations of the year of its outcome, and they are carried forward, fading.
    """
    first, size = every.origin[0], len(PREDICTORS)
    last = max(every.origin[-1] + HORIZONS[-1], years.max())
    counts = np.zeros((last - first + 1, KNOTS.size, HORIZONS.size))
    sums = np.zeros((*counts.shape, size, size + 1))
    for origin in np.unique(every.origin):
        _, _, terms, outcomes = every.between(origin, origin)
        seen, level = np.isfinite(outcomes), terms.level + 0.003
        # A rate's error is about a tenth of it, plus its sampling error.
        weights = seen / (level**2 + 100 * terms.noise[:, None, None] * level)
        residuals = np.where(seen, outcomes - terms.baseline, 0.0)
        weighted = (terms.predictors * weights[..., None]).transpose(2, 1, 3, 0)
        columns = np.concatenate([terms.predictors, residuals[..., None]], axis=-1).transpose(2, 1, 0, 3)
        sums[origin - first + HORIZONS, :, HORIZONS - 1] += weighted @ columns
        counts[origin - first + HORIZONS, :, HORIZONS - 1] += seen.sum(axis=0).T
    for running in (sums, counts):
        for row in range(1, len(running)):
            running[row] += 0.5 ** (1 / HALF_LIFE) * running[row - 1]
    rows = np.maximum(years - first, 0)
    gram, moments = np.split(sums[rows], [size], axis=-1)
    ridge = _RIDGE + _PRIOR_EXAMPLES / (counts[rows] + 1e-9)
    return np.linalg.solve(gram + np.eye(size) * (gram * ridge[..., None, None] + 1e-6), moments)[..., 0]


def _scale(terms: Design, errors: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The spread and γ under which the mean of error/σ is that of a normal, at each last age and in all conditions.

    Fisher scoring for a log-linear scale, with a ridge towards the prior γ. `weights` sum to 1 for each last age.
    """
    centred = terms.conditions[:, None, :] - weights.T @ terms.conditions
    weighted = (centred * weights[..., None] / weights.sum()).reshape(-1, centred.shape[-1]).T
    information = weighted @ centred.reshape(weighted.T.shape) + _ELASTICITY_RIDGE * np.eye(len(weighted))
    spread, elasticities = (weights * errors).sum(axis=0) + 1e-6, _PRIOR_ELASTICITIES
    for _ in range(10):
        ratios = errors / deviation(terms, spread, elasticities) / _MEAN_ABSOLUTE_NORMAL
        mean_ratio = (weights * ratios).sum(axis=0) + 1e-6
        score = weighted @ (ratios / mean_ratio).ravel() - _ELASTICITY_RIDGE * (elasticities - _PRIOR_ELASTICITIES)
        spread, elasticities = spread * mean_ratio, elasticities + np.linalg.solve(information, score)
    return spread, elasticities


def _with_widths(every: Examples, year: int, coefficients: Floats) -> Parameters | None:
    """Add the widths, from the errors that these coefficients make on the cohorts finished by `year`."""
    known = every.between(every.origin[0], year - _JUDGED_AFTER.min())
    years_since = year - known.origin[:, None] - _JUDGED_AFTER
    happened = np.where(years_since >= 0, until_judged(known.outcomes), np.nan)
    judged = np.isfinite(happened)
    enough = np.array(
        [rows.sum() >= LEAST_FORECASTS and np.unique(known.origin[rows]).size >= LEAST_ORIGINS for rows in judged.T]
    )
    if not enough.any():
        return None
    errors = np.nan_to_num(np.abs(np.sqrt(happened) - np.sqrt(until_judged(predict(known.terms, coefficients)))))
    errors, weights = errors[:, enough], (judged * 0.5 ** (years_since / HALF_LIFE))[:, enough]
    weights /= weights.sum(axis=0)
    spread, quantiles = np.full(KNOTS.size, np.nan), np.full((len(LEVELS), KNOTS.size), np.nan)
    spread[enough], elasticities = _scale(known.terms, errors, weights)
    standardised = errors / deviation(known.terms, spread[enough], elasticities)
    quantiles[:, enough] = np.quantile(standardised, LEVELS, axis=0, weights=weights, method="inverted_cdf")
    return Parameters(coefficients, spread, elasticities, quantiles)


def learn(every: Examples, years: Sequence[int]) -> dict[int, Parameters | None]:
    """The parameters as they could have been learned at the end of each year; None with too little to go on."""
    if not (every.origin.size and years):
        return dict.fromkeys(years)
    coefficients = coefficients_by_year(every, np.array(years))
    return {year: _with_widths(every, year, each) for year, each in zip(years, coefficients, strict=True)}


def fit(surfaces: Mapping[str, Surface], release: str = "") -> dict[str, Any]:
    """The content of `pooled.json`, from period rates by population; no population may be a part of another.

    `parameters.from_json` turns it into the parameters that `pooled.forecast` takes.
    """
    names = training_populations(surfaces)
    every = examples(surfaces[name] for name in names)
    last_year = max(int(surfaces[name].years[-1]) for name in names)
    parameters = learn(every, [last_year])[last_year]
    if parameters is None or np.isnan(parameters.spread).any():
        raise UnusableInputError(
            "too_few_years",
            f"fitting needs {LEAST_FORECASTS} cohorts of {LEAST_ORIGINS} or more birth years, each seen from age "
            f"{KNOTS[0] - MINIMUM_YEARS + 1} to {FINISHED_AGE}, and as many seen to {AGES[-1]}",
        )
    about = {"source": CREDIT, "release": str(release), "populations": sorted(names), "last_year": last_year}
    return about | to_json(parameters)
