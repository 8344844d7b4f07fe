"""Fertility momentum: the TFR of the coming years if postponement stopped (Goldstein and Cassidy 2014, Section 2.4)."""

import numpy as np

from estimators.cohort_shifts import CohortShifts
from estimators.surface import Floats, Surface, UnusableInputError

HORIZON = 50
"""Years after which every cohort that was alive in the last year has finished, so that the TFR has reached TFR†."""


def momentum(surface: Surface, shifts: CohortShifts, horizon: int = HORIZON) -> Floats:
    """TFR(t₀ + k) = ∫ f₀(a − S(t₀ + k − a)) q(t₀) da for k = 0 … `horizon`, where t₀ is the last year.

    Each living cohort keeps its shift, and later ones take that of the youngest. q(t₀) f₀ is the last year's own
    schedule, with each age widened to the 1 + S′ years of baseline that it spans. So the path starts exactly at the
    observed TFR and ends exactly at TFR†(t₀).
    """
    if horizon < 0:
        raise ValueError("the horizon cannot be negative")
    if not np.array_equal(shifts.cohorts, surface.cohorts):
        raise ValueError("the shifts must be those of the cohorts that cross the surface")
    rates, widths = surface.rates[:, -1], 1 + shifts.s_prime[surface.cohort_index[:, -1]]
    if np.isnan(rates).any():
        raise UnusableInputError("missing_rates", f"{surface.years[-1]}, the year to project from, lacks rates")
    if not (widths > 0).all():
        raise UnusableInputError("implausible", "S′ must be above −1 for every cohort that is alive in the last year")
    edges, cumulative = (np.append(0, np.cumsum(steps)) for steps in (widths, rates * widths))
    # Every cohort moves up the baseline by a year each year; the later ones queue behind the youngest, a year apart.
    cohort_edges = np.append(np.arange(-horizon, 0), edges)
    reached = np.interp(cohort_edges + np.arange(horizon + 1)[:, None], edges, cumulative)
    return (np.diff(reached, axis=1) / np.diff(cohort_edges)).sum(axis=1)
