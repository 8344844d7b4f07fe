"""The combined model: the factor (1 + S′)/(1 − R′) and TFR†* (Goldstein and Cassidy 2014, Eq. 3 and 13).

The paper takes the factor from a ratio of two derivatives in each cell, which is 0/0 at the peak and in both tails.
Here S and R are fitted to all cells at once, and the factor follows from their slopes.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from estimators.reliability import NOISY, PLAUSIBLE_STAR, SHORT_YEARS, USUAL, roughness, within
from estimators.shifts._model import ShiftModel, fit_baseline, mean_age_shifts
from estimators.shifts._optimiser import MARGIN, Search, optimise
from estimators.shifts.cohort import MIN_YEARS, normalize
from estimators.stretches import require_stretch, stretches
from estimators.surface import Floats, Labels, Surface, UnusableInputError

SEARCH = Search(cohort=0.015, period=0.015, tolerance=0.01, max_steps=60)
WEIGHT_FLOOR = 0.01
"""Added to each expected rate before it is inverted, as a share of the highest: empty tails must not rule the fit."""
POOR_FIT = 0.15
"""A year is flagged when the fitted rates miss more than this share of its births."""


def derivative_ratio(surface: Surface) -> Floats:
    """The paper's own estimate of the factor in each cell, f̃ₐ/(f̃ₐ + f̃ₜ) (Eq. 13), by centred differences.

    NaN on the edge of the surface and where the denominator is 0. It is wild near the peak and wherever there is noise.
    """
    require_stretch(surface)
    rates = normalize(surface).rates
    in_period, in_cohort = rates[2:, 1:-1] - rates[:-2, 1:-1], rates[2:, 2:] - rates[:-2, :-2]
    return np.pad(in_period / np.where(in_cohort != 0, in_cohort, np.nan), 1, constant_values=np.nan)


def combined_model(surface: Surface) -> ShiftModel:
    """Eq. 3 with smooth S and R, fitted to one stretch of rates with Poisson weights.

    Only `shifts.factor` is identified: a linear trend can pass between S and R. R keeps that of the mean age.
    """
    require_stretch(surface, MIN_YEARS)
    start = fit_baseline(mean_age_shifts(surface, surface.mean_age()), MARGIN)
    expected = start.fitted.rates
    weights = 1 / (expected + WEIGHT_FLOOR * expected.max())
    model, converged = optimise(start, SEARCH, weights / np.average(weights, weights=expected))
    if not converged:
        raise UnusableInputError("not_converged", f"the combined model did not settle in {SEARCH.max_steps} steps")
    return model


def screened_factor(model: ShiftModel) -> tuple[Floats, Labels]:
    """The factor by age and year, NaN in the years where it is withheld, and each year's gravest reason for care."""
    surface, factor = model.shifts.surface, model.shifts.factor
    years, tfr, adjusted = surface.years, surface.total(), (surface.rates * factor).sum(axis=0)
    withheld = {
        "no_neighbour": (years == years[0]) | (years == years[-1]),
        "implausible": ~within(PLAUSIBLE_STAR, adjusted, tfr),
    }
    flags = withheld | {
        "noisy": np.full(years.size, roughness(surface) > NOISY),
        "poor_fit": np.abs(surface.rates - model.fitted.rates).sum(axis=0) > POOR_FIT * tfr,
        "large_adjustment": ~within(USUAL, adjusted, tfr),
        "short_series": np.full(years.size, years.size < SHORT_YEARS),
    }
    status = np.select(list(flags.values()), list(flags), "ok")
    return np.where(np.isin(status, list(withheld)), np.nan, factor), status


def tfr_dagger_star(surface: Surface, break_years: Iterable[int] = ()) -> Floats:
    """TFR†*(t) = Σ f(a, t)(1 + S′(t − a))/(1 − R′(t)) by year, each stretch alone.

    NaN in the first and last year of a stretch, where it is implausible, and in a stretch that cannot be fitted.
    """
    adjusted = np.full(surface.years.size, np.nan)
    for part in stretches(surface, break_years):
        with suppress(UnusableInputError):
            factor, _ = screened_factor(combined_model(part))
            adjusted[part.years - surface.years[0]] = (part.rates * factor).sum(axis=0)
    return adjusted
