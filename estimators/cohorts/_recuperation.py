"""Postponement and recuperation against a benchmark cohort (Sobotka, Zeman, Lesthaeghe and Frejka 2011)."""

from dataclasses import dataclass

import numpy as np

from estimators.surface import Bools, Floats, Ints

_FLAT = 0.05
"""Years above the lowest mean age within which the rise has not yet begun."""
LEAST_RISE = 0.5
"""Years by which some later cohort's mean age must lie above the benchmark's."""


def find_benchmark(cumulative: Floats, ages: Ints, eligible: Bools) -> int | None:
    """The column of the last cohort before the mean age began its lasting rise; None if it has not risen.

    `cumulative` is children by the end of each age and cohort. Only `eligible` cohorts can be the benchmark.
    """
    total = cumulative[-1]
    mean_age = (ages + 0.5) @ np.diff(cumulative, axis=0, prepend=0) / np.where(total > 0, total, np.nan)
    candidates = np.where(eligible, mean_age, np.nan)
    if np.isnan(candidates).all():
        return None
    benchmark = int(np.flatnonzero(candidates <= np.nanmin(candidates) + _FLAT)[-1])
    return benchmark if (mean_age[benchmark:] >= mean_age[benchmark] + LEAST_RISE).any() else None


@dataclass(frozen=True, eq=False)
class Recuperation:
    """By cohort."""

    trough_age: Ints
    postponed: Floats
    """Children by which the cohort was behind the benchmark at the end of `trough_age`; 0 if it never was."""
    recuperated: Floats

    @property
    def index(self) -> Floats:
        return self.recuperated / np.where(self.postponed > 0, self.postponed, np.nan)


def recuperation(cumulative: Floats, benchmark: Floats, ages: Ints) -> Recuperation:
    """From children by the end of each age and cohort, and the benchmark's by age."""
    gap = cumulative - benchmark[:, None]
    deepest = np.minimum(gap.min(axis=0), 0)
    return Recuperation(ages[gap.argmin(axis=0)], np.abs(deepest), gap[-1] - deepest)
