"""How far a published TFR may lie from its final value, and how other intervals allow for that.

The sizes are shares of the TFR. `python -m benchmarks.revisions` measures them, and docs/grades.md has the result.
"""

import numpy as np
from numpy.typing import ArrayLike

from estimators.surface import Bools, Floats, Ints

QUANTILES = {"lower_80": -1.28, "upper_80": 1.28, "lower_95": -2.25, "upper_95": 2.25}
"""Each bound in standard errors. The outer pair is wider than a normal's, because errors have long tails."""

_LAST_YEAR, _FADING_YEARS, _OLD_YEARS = 0.015, 8, 0.0015
"""A census recounts the women of the years since the one before, and of the latest years most."""
_PRELIMINARY = 0.015
"""Assumed for a year that its source marks as provisional or estimated: as much again as in a last year."""
_MODEL, _MODEL_LAST_YEAR, _MODEL_FADING_YEARS = 0.025, 0.04, 2
"""A model's estimates against registers. Its last years were extrapolated."""
_AGE_PATTERN, _AGE_PATTERN_GROWTH = 0.01, 0.7
"""How far a cohort's rates stray from the TFR in one year without ages, and the power of the years that it grows by."""
_LATE_AGES, _LATE_SCALE = (31, 49), 8
"""The few births of these ages stray more: e times as much with every 8 years of age."""


def revision_error(
    years_before_last: Ints, preliminary: Bools | bool = False, modelled: Bools | bool = False
) -> Floats:
    """The standard error of each year's TFR, as a share of it. Years after the last one count as the last."""
    distance = np.maximum(years_before_last, 0)
    revision = np.hypot(_LAST_YEAR * np.exp(-distance / _FADING_YEARS), _OLD_YEARS)
    model = np.hypot(_MODEL, _MODEL_LAST_YEAR * np.exp(-distance / _MODEL_FADING_YEARS))
    return np.sqrt(revision**2 + (_PRELIMINARY * preliminary) ** 2 + (model * modelled) ** 2)


def age_pattern_error(years_without_ages: Ints, ages: Ints) -> Floats:
    """The standard error of a cohort's rate, as a share, when the ages of the mothers were only carried on."""
    lateness = (np.clip(ages, *_LATE_AGES) - _LATE_AGES[0]) / _LATE_SCALE
    return _AGE_PATTERN * years_without_ages**_AGE_PATTERN_GROWTH * np.exp(lateness)


def widen(value: Floats, standard_error: ArrayLike, **bounds: Floats) -> dict[str, Floats]:
    """The bounds, named as in `QUANTILES`, with an independent error added in squares. None is below 0.

    Without bounds, all four are those of that error alone.
    """
    widened = {}
    for name, bound in (bounds or dict.fromkeys(QUANTILES, value)).items():
        distance = np.hypot(bound - value, np.multiply(QUANTILES[name], standard_error))
        widened[name] = np.maximum(value + np.copysign(distance, QUANTILES[name]), 0)
    return widened
