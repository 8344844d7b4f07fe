"""The general shift S(a, c), and the moment approximation of TFR† (Goldstein and Cassidy 2010, Sections 2.3, 2.4).

The cell of age a in year t is taken at exact age a + 0.5 and time t + 0.5, so at cohort t − a.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from estimators.shifts._local_quadratic import local_quadratic
from estimators.shifts.cohort import CohortShifts
from estimators.simulate import BASELINE, Curve, derivative, evaluate
from estimators.surface import Floats, Surface

Shift = Callable[[Floats, Floats], ArrayLike]
"""S(a, c): the years by which cohort c has postponed at exact age a. It takes and returns arrays."""

BANDWIDTH = 4.0
"""In cohorts: the reach of the parabola that gives S′ and S‴ at the cohort of the mean age."""


def _cells(ages: ArrayLike, years: ArrayLike) -> tuple[Floats, Floats]:
    """The exact age and the cohort of each cell."""
    year, age = np.meshgrid(np.asarray(years, dtype=np.float64), np.asarray(ages, dtype=np.float64))
    return age + 0.5, year - age


def general_surface(
    ages: ArrayLike, years: ArrayLike, shift: Shift, quantum: Curve | float = 2.0, baseline: Curve = BASELINE
) -> Surface:
    """Simulated rates f(a, t) = f₀(a − S(a, t − a)) (1 − Sₐ(a, t − a)) q(t)."""
    age, cohort = _cells(ages, years)
    pace = 1 - derivative(lambda a: shift(a, cohort), age)
    if (pace <= 0).any():
        raise ValueError("a cohort must postpone by less than one year per year of age")
    rates = evaluate(baseline, age - np.asarray(shift(age, cohort))) * pace * evaluate(quantum, years)
    return Surface(rates, ages, years)


def general_tfr_dagger(surface: Surface, shift: Shift) -> Floats:
    """TFR†(t) = Σ f(a, t) (1 − Sₐ + S_c)/(1 − Sₐ) by year, for a known or assumed shift."""
    age, cohort = _cells(surface.ages, surface.years)
    pace = 1 - derivative(lambda a: shift(a, cohort), age)
    if (pace <= 0).any():
        raise ValueError("the adjustment needs Sₐ < 1 at every age and year")
    return (surface.rates * (1 + derivative(lambda c: shift(age, c), cohort) / pace)).sum(axis=0)


def kohler_philipov_shift(mean: float, gamma: float, delta: float, origin: float) -> Shift:
    """S = a − ā₀ − (a − ā₀ − γt) e^(−δt), with t counted from `origin` (Example 3).

    The baseline's `mean` ā₀ rises by γ years a year, and its standard deviation grows at the rate δ.
    """

    def shift(age: Floats, cohort: Floats) -> Floats:
        time = cohort + age - origin
        return age - mean - (age - mean - gamma * time) * np.exp(-delta * time)

    return shift


def moment_tfr_dagger(surface: Surface, shifts: CohortShifts) -> Floats:
    """TFR†(t) ≈ TFR(t) (1 + S′(t − μ) + S‴(t − μ) σ²/2), with μ and σ² the year's mean age and variance.

    S′ and S‴ are those of a parabola through S′ around cohort t − μ, so the result is exact for a cubic S.
    """
    mean, total = surface.mean_age(), surface.total()
    known = np.isfinite(mean)
    variance = ((surface.midpoints[:, None] - mean) ** 2 * surface.rates).sum(axis=0)[known] / total[known]
    at_mean_age = (surface.years + 0.5 - mean)[known]
    s_prime, _, half_third = local_quadratic(shifts.cohorts, at_mean_age, BANDWIDTH) @ shifts.s_prime
    factor = np.full(mean.shape, np.nan)
    factor[known] = 1 + s_prime + half_third * variance
    return total * factor
