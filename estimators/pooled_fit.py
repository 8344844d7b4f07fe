"""Learn the parameters of `pooled` from how the rates of many populations went on after each past year."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from estimators.pooled_model import HORIZONS, KNOTS, LEVELS, PREDICTORS, Design, Parameters, design, deviation, predict
from estimators.pooled_parameters import to_json
from estimators.pooled_smoothing import AGES, at_main_ages, history
from estimators.surface import Bools, Floats, Ints, Surface, UnusableInputError

FINISHED_AGE = 44
"""A cohort's forecast is judged on its fertility up to this age, so that it counts five years sooner."""
LEAST_FORECASTS, LEAST_ORIGINS = 20, 5
"""Nothing is learned for a last age before this many of its forecasts, from this many years, have been judged."""
MOST_POPULATIONS = 40

_JUDGED_AFTER = np.where(KNOTS < FINISHED_AGE, FINISHED_AGE, AGES[-1]) - KNOTS
_RATE_HALF_LIFE, _WIDTH_HALF_LIFE = 25, 10
_RIDGE, _PRIOR_EXAMPLES = 0.005, 10
_PRIOR_ELASTICITIES, _ELASTICITY_RIDGE = np.array([0.5, 0.7, -0.7]), 0.2
_MEAN_ABSOLUTE_NORMAL = np.sqrt(2 / np.pi)
_CREDIT = (
    "Human Fertility Database. Max Planck Institute for Demographic Research (Germany) and Vienna Institute of "
    "Demography (Austria). Available at www.humanfertility.org. CC BY 4.0."
)


class Examples(NamedTuple):
    """A row for each population and origin: what was known then of the cohorts aged `KNOTS`, and what followed."""

    population: Ints
    origin: Ints
    terms: Design
    outcomes: Floats
    """The rates by last age and horizon; NaN where not seen."""

    def rows(self, keep: Bools) -> "Examples":
        return Examples(self.population[keep], self.origin[keep], self.terms.rows(keep), self.outcomes[keep])


def teachers(surfaces: Mapping[str, Surface]) -> list[str]:
    """The populations to learn from: at most `MOST_POPULATIONS`, those that start first, so that cost is bounded."""
    return sorted(surfaces, key=lambda name: (surfaces[name].years[0], name))[:MOST_POPULATIONS]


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
    return Examples(population, origin, Design(*terms), outcomes)


def until_judged(rates: Floats) -> Floats:
    """Sum rates by last age in `KNOTS` and horizon up to the age at which that forecast is judged."""
    return np.where(_JUDGED_AFTER[:, None] >= HORIZONS, rates, 0.0).sum(axis=-1)


def _coefficients(known: Examples, year: int) -> Floats:
    """A ridge regression towards the baseline for each last age and horizon, on relative errors, recent years first."""
    terms, seen = known.terms, np.isfinite(known.outcomes)
    recency = seen * 0.5 ** ((year - known.origin[:, None, None] - HORIZONS) / _RATE_HALF_LIFE)
    level = terms.level + 0.003
    # A rate's error is about a tenth of it, plus its sampling error.
    weights = recency / (level**2 + 100 * terms.noise[:, None, None] * level)
    predictors = terms.predictors.transpose(1, 2, 0, 3)
    weighted = (terms.predictors * weights[..., None]).transpose(1, 2, 3, 0)
    misses = np.where(seen, known.outcomes - terms.baseline, 0.0).transpose(1, 2, 0)[..., None]
    gram = weighted @ predictors
    ridge = _RIDGE + _PRIOR_EXAMPLES / (recency.sum(axis=0) + 1e-9)
    penalty = np.eye(len(PREDICTORS)) * (gram * ridge[..., None, None] + 1e-6)
    return np.linalg.solve(gram + penalty, weighted @ misses)[..., 0]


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


def learn(every: Examples, year: int) -> Parameters | None:
    """The parameters as they could have been learned at the end of `year`; None if no last age had enough to go on."""
    known = every.rows(every.origin < year)
    known = known._replace(outcomes=np.where(known.origin[:, None, None] + HORIZONS <= year, known.outcomes, np.nan))
    happened = until_judged(known.outcomes)
    judged = np.isfinite(happened)
    enough = np.array(
        [rows.sum() >= LEAST_FORECASTS and np.unique(known.origin[rows]).size >= LEAST_ORIGINS for rows in judged.T]
    )
    if not enough.any():
        return None
    coefficients = _coefficients(known, year)
    errors = np.abs(np.sqrt(happened) - np.sqrt(until_judged(predict(known.terms, coefficients))))
    weights = judged * 0.5 ** ((year - known.origin[:, None] - _JUDGED_AFTER) / _WIDTH_HALF_LIFE)
    errors, weights = np.nan_to_num(errors[:, enough]), weights[:, enough] / weights[:, enough].sum(axis=0)
    spread = np.full(KNOTS.size, np.nan)
    spread[enough], elasticities = _scale(known.terms, errors, weights)
    standardised = errors / deviation(known.terms, spread[enough], elasticities)
    quantiles = np.quantile(standardised.ravel(), LEVELS, weights=weights.ravel(), method="inverted_cdf")
    return Parameters(coefficients, spread, elasticities, quantiles)


def fit(surfaces: Mapping[str, Surface], release: str = "") -> dict[str, Any]:
    """The content of `pooled.json`, from period rates by population; no population may be a part of another.

    `pooled_parameters.from_json` turns it into the parameters that `pooled.forecast` takes.
    """
    names = teachers(surfaces)
    every = examples(surfaces[name] for name in names)
    last_year = max(int(surfaces[name].years[-1]) for name in names)
    parameters = learn(every, last_year)
    if parameters is None or np.isnan(parameters.spread).any():
        raise UnusableInputError(
            "too_few_years",
            f"fitting needs {LEAST_FORECASTS} cohorts of {LEAST_ORIGINS} or more birth years, each seen from age "
            f"{AGES[0]} to {FINISHED_AGE} in a series that starts at least four years earlier",
        )
    about = {"source": _CREDIT, "release": release, "populations": sorted(names), "last_year": last_year}
    return about | to_json(parameters)
