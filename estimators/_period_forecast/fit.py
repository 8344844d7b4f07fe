"""Learn the parameters of the forecast of the TFR from how it went on after each past year in many populations."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from estimators._period_forecast.model import HORIZONS, Parameters, Terms, log_change, terms
from estimators.pooled._training import training_populations
from estimators.pooled.fit import CREDIT, HALF_LIFE
from estimators.pooled.parameters import rounded
from estimators.pooled.smoothing import MOST_NOISE, history
from estimators.surface import Bools, Floats, Ints, Surface, UnusableInputError

FIRST_ORIGIN = 1950
"""The swings of the wars say little about peacetime."""
_LEAST_OUTCOMES = 30
_RIDGE, _PRIOR_EXAMPLES = 0.01, 10


class Examples(NamedTuple):
    """A row for each population and origin that can be forecast from."""

    population: Ints
    origin: Ints
    terms: Terms
    outcomes: Floats
    """The TFR by horizon; NaN where it was not seen, or there were no births."""

    def rows(self, keep: Bools) -> "Examples":
        return Examples(self.population[keep], self.origin[keep], self.terms.rows(keep), self.outcomes[keep])


def examples(surfaces: Iterable[Surface]) -> Examples:
    """Every origin of every surface, with the surfaces numbered in order."""
    pieces = []
    for number, surface in enumerate(surfaces):
        tfr = np.where(surface.total() > 0, surface.total(), np.nan)
        known = history(surface, surface.years[np.isfinite(tfr) & (surface.years >= FIRST_ORIGIN)])
        later = np.pad(tfr, (0, HORIZONS.size), constant_values=np.nan)
        outcomes = later[known.origins[:, None] - surface.years[0] + HORIZONS]
        columns = np.full(known.origins.size, number), known.origins, outcomes, *terms(surface, known)
        pieces.append([column[known.noise <= MOST_NOISE] for column in columns])
    if not pieces:
        raise UnusableInputError("too_few_years", "there is no population to learn from")
    population, origin, outcomes, *given = map(np.concatenate, zip(*pieces, strict=True))
    return Examples(population, origin, Terms(*given), outcomes)


def _learn_by(every: Examples, year: int) -> Parameters | None:
    """A ridge regression for each horizon on the outcomes known by `year`, and the spread of its errors."""
    age = year - every.origin[:, None] - HORIZONS
    known = (age >= 0) & np.isfinite(every.outcomes)
    if known.sum(axis=0).min() < _LEAST_OUTCOMES:
        return None
    given, fading = every.terms, known * 0.5 ** (age / HALF_LIFE)
    change = np.log(np.where(known, every.outcomes / given.level[:, None], 1.0))
    # A volatile or noisy series counts less; 0.05 is about the spread at the middle horizon.
    weights = fading / ((0.05 * given.spread_multiplier) ** 2 + given.sampling_variance)[:, None]
    weighted = weights.T[:, None, :] * given.predictors.T
    gram, ridge = weighted @ given.predictors, _RIDGE + _PRIOR_EXAMPLES / fading.sum(axis=0)
    gram += np.eye(gram.shape[-1]) * (gram * ridge[:, None, None] + 1e-6)
    coefficients = np.linalg.solve(gram, weighted @ change.T[:, :, None])[..., 0].astype(np.float64)
    unexplained = np.maximum((change - log_change(given, coefficients)) ** 2 - given.sampling_variance[:, None], 0)
    errors = np.sqrt(unexplained * np.pi / 2) / given.spread_multiplier[:, None]
    return Parameters(coefficients, np.average(errors, axis=0, weights=fading))


def learn(every: Examples, years: Sequence[int]) -> dict[int, Parameters | None]:
    """The parameters as they could have been learned at the end of each year; None with too little to go on."""
    return {year: _learn_by(every, year) for year in years}


def fit(surfaces: Mapping[str, Surface], release: str = "") -> dict[str, Any]:
    """The content of `period_forecast.json`; no population may be a part of another."""
    names = training_populations(surfaces)
    every = examples(surfaces[name] for name in names)
    last_year = max(int(surfaces[name].years[-1]) for name in names)
    if (parameters := _learn_by(every, last_year)) is None:
        raise UnusableInputError("too_few_years", f"fitting needs {_LEAST_OUTCOMES} TFRs that were seen five years on")
    about = {"source": CREDIT, "release": str(release), "populations": sorted(names), "last_year": last_year}
    return about | {"coefficients": list(map(rounded, parameters.coefficients)), "spread": rounded(parameters.spread)}
