"""Simulated fertility surfaces whose quantum and shifts are known (Goldstein and Cassidy 2014, Eq. 1-3)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from estimators.surface import Floats, Surface

Curve = Callable[[Floats], ArrayLike]
"""A function of exact age, year or cohort that takes and returns arrays."""

STEP = 1e-4
"""Half the width, in years, of the centred differences that stand for derivatives of a `Curve`."""


def evaluate(curve: Curve | float, at: ArrayLike) -> Floats:
    """The values of a curve, or of a constant, in the shape of `at`."""
    points = np.asarray(at, dtype=np.float64)
    return np.zeros_like(points) + np.asarray(curve(points) if callable(curve) else curve, dtype=np.float64)


def derivative(curve: Curve | float, at: ArrayLike) -> Floats:
    """The slope of a curve: the true S′ or R′ of a simulated shift."""
    points = np.asarray(at, dtype=np.float64)
    return (evaluate(curve, points + STEP) - evaluate(curve, points - STEP)) / (2 * STEP)


def logistic(size: float, midpoint: float, scale: float) -> Callable[[ArrayLike], Floats]:
    """size / (1 + exp(−(x − midpoint)/scale)): a rise from 0 to `size`, with slope size/(4 scale) at its steepest."""
    return lambda x: size * (1 + np.tanh((np.asarray(x, dtype=np.float64) - midpoint) / (2 * scale))) / 2


def gamma_schedule(mean: float = 27.0, sd: float = 4.5, start: float = 10.0) -> Callable[[ArrayLike], Floats]:
    """A baseline schedule f₀ that integrates to 1: a gamma density of the years since age `start`."""
    if not 0 < sd < mean - start:
        raise ValueError("the standard deviation must be positive and less than mean − start")
    shape, scale = ((mean - start) / sd) ** 2, sd**2 / (mean - start)

    def density(age: ArrayLike) -> Floats:
        z = np.maximum((np.asarray(age, dtype=np.float64) - start) / scale, np.finfo(np.float64).tiny)
        return np.exp((shape - 1) * np.log(z) - z - math.lgamma(shape)) / scale

    return density


BASELINE = gamma_schedule()


def shifted_surface(
    ages: ArrayLike,
    years: ArrayLike,
    quantum: Curve | float = 2.0,
    cohort_shift: Curve | float = 0.0,
    period_shift: Curve | float = 0.0,
    baseline: Curve = BASELINE,
) -> Surface:
    """f(a, t) = f₀(a − S(t − a) − R(t)) (1 − R′(t)) q(t): Eq. 3, which is Eq. 1 without S and Eq. 2 without R.

    `baseline` is taken at the middle of each age, and `cohort_shift` at the whole-number cohort t − a.
    """
    age, year = np.asarray(ages, dtype=np.float64)[:, None], np.asarray(years, dtype=np.float64)
    pace = 1 - derivative(period_shift, year)
    if (pace < 0).any():
        raise ValueError("a period shift cannot grow by more than one year per year")
    unshifted_age = age + 0.5 - evaluate(cohort_shift, year - age) - evaluate(period_shift, year)
    return Surface(evaluate(baseline, unshifted_age) * pace * evaluate(quantum, year), ages, years)


def with_poisson_noise(surface: Surface, women: ArrayLike, rng: np.random.Generator) -> Surface:
    """The rates that would be seen among `women` at each age: Poisson births over women. Missing rates stay so."""
    exposure = np.asarray(women, dtype=np.float64)
    if not (exposure > 0).all():
        raise ValueError("the number of women must be positive")
    births = rng.poisson(np.nan_to_num(surface.rates) * exposure)
    return surface.with_rates(np.where(np.isnan(surface.rates), np.nan, births / exposure))
