"""Model populations whose timing changes while their TFR stays 1 (Schoen 2004, Eq. 9-11).

Age and time move in steps of five years, and the change starts in year 50. The paper calls b an annual rate, but its
figures follow only if t in λ = 1 + b·t counts five-year steps while x in λ^x counts years; so they do here.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimators.shifts.period import tfr_star
from estimators.surface import Floats, Ints, Surface

STEP = 5
ONSET = 50

Path = Callable[[Floats], Floats]
"""From the years since the onset to the years of change that are in force."""


@dataclass(frozen=True, eq=False)
class ModelPopulation:
    """Arrays by year; `shares` is by age group and year, and each year's sum to 1."""

    years: Ints
    shares: Floats
    mean_age: Floats
    tfr_star: Floats
    acf: Floats


def continuing_shift(elapsed: Floats) -> Floats:
    """Childbearing moves later for ever (Figure 2)."""
    return elapsed


def ending_shift(duration: float) -> Path:
    """Childbearing moves later for `duration` years, then stays (Figure 1)."""
    if not duration > 0:
        raise ValueError(f"duration must be positive, not {duration}")
    return lambda elapsed: np.minimum(elapsed, duration)


def cycles(length: float) -> Path:
    """Childbearing moves later for half of each cycle and back for the other half (Figure 3).

    The paper does not give the cycle's shape; this one keeps the pace b of Eq. 10 in both directions.
    """
    if not length > 0:
        raise ValueError(f"length must be positive, not {length}")
    return lambda elapsed: length / 2 - np.abs(elapsed % length - length / 2)


def tilted(standard: Floats, ages: Floats, factors: Floats) -> Floats:
    """φ(x)·λ^x / Σ φ(a)·λ^a, by age and for each λ of `factors` (Eq. 9)."""
    weights = standard[:, None] * factors ** (ages - ages.mean())[:, None]
    return weights / weights.sum(axis=0)


def model_population(
    standard: ArrayLike, path: Path, b: float, *, first_age: int = 15, last_year: int = 150
) -> ModelPopulation:
    """TFR* and ACF in years 0 to `last_year`, for the rates `standard` of five-year age groups from `first_age`."""
    schedule = np.asarray(standard, dtype=float)
    if schedule.ndim != 1 or not (np.isfinite(schedule).all() and (schedule >= 0).all() and schedule.any()):
        raise ValueError("standard must be one rate for each age group, none negative and not all zero")
    groups = np.arange(schedule.size)
    steps = np.arange(-groups.size, last_year // STEP + groups.size + 1)  # Every cohort that is shown is complete.
    factors = 1 + b * path(np.maximum(STEP * steps - ONSET, 0.0)) / STEP
    if not (factors > 0).all():
        raise ValueError(f"b = {b} takes λ to zero or below")
    ages = first_age + STEP * (groups + 0.5)
    surface = Surface(tilted(schedule, ages, factors), groups, steps)
    timing_index = (surface.rates / surface.by_cohort().total()[surface.cohort_index]).sum(axis=0)
    shown = slice(groups.size, -groups.size)
    shares = surface.rates[:, shown]
    return ModelPopulation(
        STEP * steps[shown], shares, ages @ shares, tfr_star(surface)[shown], 1 / timing_index[shown]
    )
