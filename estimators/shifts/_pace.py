"""The pace of postponement by year, from one smooth model with shifts by period and by cohort.

The paces r(t) and s(c) of `_shape_changes` are Gaussian processes, as is all else that changes the schedule's shape.
The estimate is their posterior mean, which takes one linear solve.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular, toeplitz

from estimators.shifts._shape_changes import ShapeChanges
from estimators.surface import Bools, Floats, Surface

_STEADY = 0.1
"""The prior standard deviation, in years a year, of a pace that never changes."""
_PERIOD, _PERIOD_YEARS = 0.08, 12
_COHORT, _COHORT_YEARS = 0.08, 13
_OTHER, _OTHER_YEARS = np.array([0.012, 0.02, 0.012]), 7
"""The lasting yearly changes of the mean age, spread and skew that are no shift."""
_ORDER_MIX = 0.015
"""The same for the mean age, through the mix of birth orders, where that is not known."""
_SHOCKS = np.array([0.04, 0.02, 0.012])
"""By how much the mean age, spread and skew of a single year stray, besides sampling noise."""
_UNKNOWN = 1e4
"""The variance of a step that must not count."""


@dataclass(frozen=True, eq=False)
class Pace:
    """By year, in years of age a year, averaged over the year's births."""

    estimate: Floats
    variance: Floats
    period_only: Floats
    cohort_only: Floats
    other_spread: Floats
    """The change in the spread that no shift explains."""


def _matern(distance: Floats, length: float, *, smooth: bool = False) -> Floats:
    """Matérn's correlation of order 3/2, or 5/2 if `smooth`."""
    x = np.abs(distance) * np.sqrt(5 if smooth else 3) / length
    return (1 + x + smooth * x * x / 3) * np.exp(-x)


@lru_cache(maxsize=16)
def _priors(n_years: int, n_cohorts: int) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The correlations of r among steps and of years with steps, the same for other changes, and s among cohorts."""
    steps = np.arange(n_years - 1.0)
    to_years = np.arange(n_years)[:, None] - steps - 0.5
    return (
        toeplitz(_matern(steps, _PERIOD_YEARS)),
        _matern(to_years, _PERIOD_YEARS),
        toeplitz(_matern(steps, _OTHER_YEARS)),
        _matern(to_years, _OTHER_YEARS),
        toeplitz(_matern(np.arange(float(n_cohorts)), _COHORT_YEARS, smooth=True)),
    )


def _error_covariance(changes: ShapeChanges, births: Floats, unsure: Floats, other: Floats) -> Floats:
    """By ψ, step and step. A year's noise enters the step before it and, with the opposite sign, the step after."""
    steps, mix = np.arange(births.size - 1), _ORDER_MIX * ~changes.by_order
    noise = np.column_stack([changes.variance, changes.variance[:, -1]]) / births + _SHOCKS[:, None] ** 2
    covariance = _OTHER[:, None, None] ** 2 * other
    covariance[0] += np.outer(mix, mix) * other
    covariance[:, steps, steps] += noise[:, 1:] + noise[:, :-1] + unsure
    covariance[:, steps[1:], steps[:-1]] -= noise[:, 1:-1]
    covariance[:, steps[:-1], steps[1:]] -= noise[:, 1:-1]
    return covariance


def _solve(among_shifts: Floats, errors: Floats, observed: Floats) -> tuple[Floats, Floats]:
    """The Cholesky factor of K, the two covariances added up in place, and K⁻¹ times the observed changes."""
    for psi, block in enumerate(errors):
        own = slice(psi * len(block), (psi + 1) * len(block))
        among_shifts[own, own] += block
    factor = cholesky(among_shifts.T, lower=True, overwrite_a=True, check_finite=False)
    return factor, cho_solve((factor, True), observed, check_finite=False)


def estimate_pace(stretch: Surface, changes: ShapeChanges, births: Floats, jumps: Floats, known: Bools) -> Pace:
    """`births` is by year. By step, `jumps` is a further standard error, and only the steps that are `known` count."""
    n_years, n_steps = births.size, births.size - 1
    period, period_to_years, other, other_to_years, cohort = _priors(n_years, stretch.cohorts.size)
    errors = _error_covariance(changes, births, np.where(known, jumps**2, _UNKNOWN), other)
    shares = np.zeros((n_years, stretch.cohorts.size))
    shares[np.arange(n_years), stretch.cohort_index] = stretch.rates / stretch.total()
    by_period, by_cohort = changes.per_period_pace, changes.per_cohort_pace.reshape(3 * n_steps, -1)
    observed = changes.observed.ravel()

    # The covariances of the observed changes with each other, and of each year's pace with them, for each kind.
    r, r_to_years = _STEADY**2 + _PERIOD**2 * period, _STEADY**2 + _PERIOD**2 * period_to_years
    among_period = (by_period[:, :, None, None] * by_period * r[:, None, :]).reshape(3 * n_steps, -1)
    with_period = (r_to_years[:, None, :] * by_period).reshape(n_years, -1)
    spread_out = cohort @ by_cohort.T
    among_cohort, with_cohort = by_cohort @ spread_out, shares @ spread_out

    with_both = with_period + _COHORT**2 * with_cohort
    factor, weights = _solve(among_period + _COHORT**2 * among_cohort, errors, observed)
    alone = _STEADY**2 + _PERIOD**2  # a kind of shift that is taken alone has to explain all the change
    prior = alone + _COHORT**2 * ((shares @ cohort) * shares).sum(axis=1)
    explained = (solve_triangular(factor, with_both.T, lower=True, check_finite=False) ** 2).sum(axis=0)
    return Pace(
        estimate=with_both @ weights,
        variance=prior - explained,
        period_only=r_to_years @ np.linalg.solve(r + errors[0], changes.observed[0]),
        cohort_only=alone * with_cohort @ _solve(alone * among_cohort, errors, observed)[1],
        other_spread=_OTHER[1] ** 2 * other_to_years @ weights[n_steps : 2 * n_steps],
    )
