"""Fertility momentum: the TFR of the coming years if postponement stopped (Goldstein and Cassidy 2014, Section 2.4)."""

from collections.abc import Mapping

import numpy as np

from estimators.shifts.cohort import CohortShifts
from estimators.surface import Floats, Ints, Surface, UnusableInputError

HORIZON = 50
"""Years after which every cohort that was alive in the last year has finished, so that the TFR has reached TFR†."""
PHASE_OUT = 3
"""Years over which the cohorts younger than c₀ give up their borrowed S′; doing so at once would be a jump."""


def momentum(surface: Surface, shifts: CohortShifts, horizon: int = HORIZON) -> Floats:
    """TFR(t₀ + k) = ∫ f₀(a − S(t₀ + k − a)) q(t₀) da for k = 0 … `horizon`, where t₀ is the last year.

    c₀ is the youngest cohort with an S′ of its own. It and the older ones keep their shifts, and the later ones take
    S(c₀). q(t₀) f₀ is the last year's own schedule, with each age widened to the 1 + S′ years of baseline that it
    spans. So the path starts exactly at the observed TFR and ends exactly at TFR†(t₀).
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
    ahead = np.arange(horizon + 1)[:, None]
    # Youngest first: the cohorts yet to come, then those alive. Each moves up the baseline by a year each year.
    s_prime = np.append(np.zeros(horizon), widths - 1)
    too_young = np.arange(s_prime.size) < horizon + np.argmax(shifts.estimated[::-1])
    spacing = 1 + s_prime * np.where(too_young, np.maximum(1 - ahead / PHASE_OUT, 0), 1)
    upper = edges[-1] + ahead - (spacing.sum(axis=1, keepdims=True) - spacing.cumsum(axis=1))
    births = np.interp(upper, edges, cumulative) - np.interp(upper - spacing, edges, cumulative)
    return (births / spacing).sum(axis=1)


def under_quantum(years: Ints, tfr: Floats, tfr_dagger: float, path: Mapping[int, float]) -> tuple[Floats, Floats]:
    """q(t), and TFR(t) = ∫ f₀(a − S(t − a)) q(t) da, from the `momentum` of `years` at the constant `tfr_dagger`.

    q runs in straight lines from `tfr_dagger` in the first year through the later years of `path`, and then stays.
    """
    if not all(0 < quantum < np.inf for quantum in path.values()):
        raise ValueError("each quantum of the path must be a number above 0")
    ahead = sorted(year for year in path if year > years[0])
    if not ahead:
        raise UnusableInputError("path_outdated", f"no year of the path lies after {years[0]}, the last with rates")
    quantum = np.interp(years, [years[0], *ahead], [tfr_dagger, *(path[year] for year in ahead)])
    return quantum, tfr * quantum / tfr_dagger
