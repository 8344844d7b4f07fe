"""Parities are cumulated from rates, as if the women who come and go were like the rest of their cohort."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from estimators.surface import Floats

MUCH_MIGRATION = 0.1
"""The growth or loss of a cohort from which its parities are not firm."""
ERROR_PER_GROWTH = 0.12
"""The standard error of a cohort's births of an order, as a share of them, for each unit of growth or loss."""
_UNFINISHED = 22
"""The last cohorts of `cohort_growth`, which have not reached 40."""


def migration(cohort_growth: pd.DataFrame, cohorts: ArrayLike) -> Floats:
    """How much each cohort has grown or shrunk; 0 where nothing is known.

    A cohort that was seen only in part, or not at all, counts as no calmer than the one before it.
    """
    if not len(cohort_growth):
        return np.zeros(np.shape(cohorts))
    born, growth = (cohort_growth[name].to_numpy(dtype=float) for name in ("cohort", "growth"))
    change = np.abs(growth)
    change[-_UNFINISHED:] = np.maximum.accumulate(change[-_UNFINISHED:])
    return np.interp(np.asarray(cohorts, dtype=float), born, change, left=0)
