"""The adjusted TFR, TFR/(1 − pace), with its standard error. docs/methods/adjusted-tfr.md explains the method."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators.shifts._doubts import moving_mean
from estimators.shifts._pace import estimate_pace
from estimators.shifts._shape_changes import ShapeChanges, implied_women, shape_changes
from estimators.stretches import require_stretch
from estimators.surface import Floats, Surface

MIN_YEARS = 5
MAX_GAP = 5
_MAX_PACE = 0.5
_NARROWING, _YOUNG_SKEWNESS = 1.3, 0.5
"""When high birth orders vanish from a young, right-skewed schedule, it narrows and its mean age falls. In the HFD the
pace by birth order then exceeds that of all orders by this multiple of the narrowing."""
_NARROWING_ERROR = 0.7
"""The standard error of that correction, as a share of it."""
_FAMILY_SIZE, _SMALL_FAMILIES = 2.5, 1.7
"""In years: how far the mean age may follow ln TFR, at a TFR of one child or more above that of small families."""
_LEAST_GROWTH = 0.012
"""The mix of birth orders changes under a steady TFR too, as much as with this yearly change of ln TFR."""
_USUAL_JUMP = 0.15
"""In years: a step of the mean age that is further than this from those around it may be a change of definition."""
_CHANCE = 4.5
"""In sampling errors of a step. The median of the steps around it is noisy too."""
_LARGEST_JUMP = 0.3
"""More of a jump than this is taken for a change of definition for certain, and adds no uncertainty."""
_MODEL_SHARE = 0.3
"""The share of the gap between the period-only and the cohort-only pace that counts as a standard error."""


@dataclass(frozen=True, eq=False)
class AdjustedTfr:
    """Arrays by year, in children per woman."""

    value: Floats
    standard_error: Floats
    period_only: Floats
    cohort_only: Floats
    errors: dict[str, Floats]
    """The standard error that each of these causes would give alone: `sampling`, `family_size`, `jump`, `model`."""


def _by_year(by_step: Floats) -> Floats:
    return np.convolve(np.concatenate([by_step[:1], by_step, by_step[-1:]]), [0.5, 0.5], "valid")


def _smooth(values: Floats, reach: int) -> Floats:
    """A moving mean with triangular weights, over twice `reach` years on either side."""
    return moving_mean(moving_mean(values, reach), reach)


def _jumps(changes: ShapeChanges, births: Floats) -> Floats:
    """By step: how far the mean age jumps, beyond what is usual and what chance explains."""
    step = changes.observed[0]
    usual = _USUAL_JUMP**2 + _CHANCE**2 * changes.variance[0] * (1 / births[1:] + 1 / births[:-1])
    around = np.median(sliding_window_view(np.pad(step, 2, mode="reflect"), 5), axis=1)
    return np.sqrt(np.maximum((step - around) ** 2 - usual, 0))


def bridge_gaps(surface: Surface) -> Surface:
    """The surface with each gap of up to five years filled in a straight line, for use as years `without_ages`."""
    usable = np.flatnonzero(surface.total() > 0)
    rates = surface.rates.copy()
    for before, after in pairwise(usable.tolist()):
        if 1 < after - before <= MAX_GAP + 1:
            rates[:, before : after + 1] = np.linspace(rates[:, before], rates[:, after], after - before + 1, axis=1)
    return surface.with_rates(rates)


def adjust_tfr(
    stretch: Surface,
    orders: Floats | None = None,
    births: Floats | None = None,
    without_ages: Collection[int] = (),
    new_source: Collection[int] = (),
) -> AdjustedTfr:
    """The adjusted TFR of one stretch of at least five years.

    `orders` holds rates by birth order, age and year, and `births` each year's number; both have NaN where unknown.
    The years `without_ages` have an assumed age pattern, and nothing is read into it: at the end of the stretch they
    keep the pace of the last year before them. Nor is anything read into the step to a year of `new_source`.
    """
    require_stretch(stretch, MIN_YEARS)
    tfr, years, changes = stretch.total(), stretch.years, shape_changes(stretch, orders)
    has_ages = ~np.isin(years, list(without_ages))
    last = np.flatnonzero(has_ages).max(initial=MIN_YEARS - 1)
    known = has_ages[1:] & has_ages[:-1] & ~np.isin(years[1:], list(new_source))
    if births is not None and (counted := births > 0).any():
        births = tfr * np.interp(years, years[counted], (births / tfr)[counted])
    else:
        births = tfr * implied_women(stretch, changes, known)
    jumps = _jumps(changes, births) * known
    pace = estimate_pace(stretch, changes, births, 2 * jumps, known)

    no_orders = _smooth(_by_year(np.where(changes.by_order, 0.0, 1.0)), 1)
    young = np.clip(_by_year(changes.skewness) / _YOUNG_SKEWNESS, 0, 1)
    hidden = _NARROWING * np.maximum(-pace.other_spread, 0) * young * no_orders
    large_families = np.clip(_smooth(tfr, 3) - _SMALL_FAMILIES, 0, 1) * no_orders
    growth = np.hypot(_smooth(_by_year(np.diff(np.log(tfr))), 3), _LEAST_GROWTH)
    held = np.minimum(np.arange(years.size), last)
    estimate = pace.estimate + hidden

    def adjusted(by_year: Floats) -> Floats:
        return tfr / (1 - np.clip(by_year[held], -_MAX_PACE, _MAX_PACE))

    value = adjusted(estimate)
    per_pace = value**2 / tfr
    errors = {
        "sampling": value / np.sqrt(births),
        "family_size": per_pace * np.hypot(_NARROWING_ERROR * hidden, _FAMILY_SIZE * large_families * growth)[held],
        "jump": per_pace * _smooth(_by_year(np.minimum(jumps, _LARGEST_JUMP)), 1)[held],
        "model": per_pace * _MODEL_SHARE * np.sqrt(_smooth((pace.period_only - pace.cohort_only) ** 2, 2))[held],
    }
    of_pace = pace.variance + (pace.estimate - pace.estimate[held]) ** 2
    return AdjustedTfr(
        value,
        np.sqrt(per_pace**2 * of_pace + sum(error**2 for error in errors.values())),
        adjusted(pace.period_only + hidden),
        adjusted(pace.cohort_only),
        errors,
    )
