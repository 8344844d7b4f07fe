"""Rules that find, in the rates themselves, the years in which an adjustment for timing fails or will move."""

import numpy as np

from estimators.reliability import roughness
from estimators.surface import Bools, Floats, Surface

BLIND_YEARS = 6
"""So near an edge that no data will ever lie beyond, TFR† is off by over 0.1 children on average."""
_PACE_REACH, _MAX_PACE = 2, 0.5
_ONSETS = ((0.145, 0.28), (0.23, 0.2))
"""Either pair makes an onset: the rise of the pace within six years, and the children by which TFR† falls against the
period view from the eight years before to the eight after."""
_ONSET_STEP, _SWING_YEARS, _ONSET_REACH = 3, 8, 12
_ONSET_GAP = 0.15
_FAR_FROM_PERIOD = 0.23
_APART_FROM_PERIOD = 0.1
_FAR_FROM_BOTH = 0.17
_ERRATIC = 0.2
_TOO_NOISY = 0.05
"""The `roughness` of a population with about 500 women at each age."""


def moving_mean(values: Floats, reach: int) -> Floats:
    """The mean of each value and its `reach` neighbours on either side, of those that are known."""
    known, window = np.isfinite(values), np.ones(2 * reach + 1)
    sums, counts = (np.convolve(each, window)[reach:-reach] for each in (np.where(known, values, 0), known))
    return sums / np.where(counts > 0, counts, np.nan)


def _pace(stretch: Surface) -> Floats:
    """The five-year mean of the yearly rise in an age halfway between the mean ages at first and at all births.

    First births are those that the year's rates would give if they did not depend on parity.
    """
    first_births = -np.diff(np.exp(-stretch.rates.cumsum(axis=0)), axis=0, prepend=1)
    age = (stretch.midpoints @ first_births / first_births.sum(axis=0) + stretch.mean_age()) / 2
    return np.minimum(moving_mean(np.gradient(age), _PACE_REACH), _MAX_PACE)


def period_view(stretch: Surface) -> Floats:
    """TFR/(1 − pace) by year: a smooth stand-in for TFR* that needs no birth orders, only to judge other measures by.

    The pace leans towards first births, or a fall in high orders would read as births brought forward.
    """
    return stretch.total() / (1 - _pace(stretch))


def _across_onset(pace: Floats, gap: Floats) -> Bools:
    """Around each onset, the years from the first in which `gap` is too high to the last in which it is too low.

    Cohorts that postpone from one year on carry a single S′, which then inflates the years before and deflates those
    after. The years between are right by chance alone.
    """
    across, years = np.zeros(pace.size, dtype=bool), np.arange(pace.size)
    jump = pace.take(years + _ONSET_STEP, mode="clip") - pace.take(years - _ONSET_STEP, mode="clip")
    for onset in 1 + np.flatnonzero(jump[1:-1] >= _ONSETS[0][0]):
        before, after = gap[max(onset - _ONSET_REACH, 0) : onset], gap[onset + 1 : onset + 1 + _SWING_YEARS]
        lead = before[-_SWING_YEARS:].mean()
        if lead > 0 and any(jump[onset] >= rise and lead - after.mean() >= swing for rise, swing in _ONSETS):
            years_before = (before.size - np.flatnonzero(before > _ONSET_GAP)).max(initial=0)
            years_after = (1 + np.flatnonzero(after < -_ONSET_GAP)).max(initial=0)
            across[onset - years_before : onset + years_after + 1] = True
    return across


def dagger_doubts(stretch: Surface, adjusted: Floats) -> dict[str, Bools]:
    """By status, the years of one stretch in which cohort shifts do not explain how the timing of births changed."""
    pace = _pace(stretch)
    gap = np.nan_to_num(adjusted - stretch.total() / (1 - pace))
    return {"sudden_onset": _across_onset(pace, gap), "far_from_period": np.abs(gap) > _FAR_FROM_PERIOD}


def apart_from_period(stretch: Surface, adjusted: Floats) -> Bools:
    """Where TFR† is over a tenth of the TFR from the mean of two period views: ours, and that of the plain mean age."""
    tfr, pace = stretch.total(), np.minimum(moving_mean(np.gradient(stretch.mean_age()), _PACE_REACH), _MAX_PACE)
    return np.abs(adjusted - (period_view(stretch) + tfr / (1 - pace)) / 2) > _APART_FROM_PERIOD * tfr


def far_from_both(stretch: Surface, combined: Floats, dagger: Floats) -> Bools:
    """Where TFR†* lies beyond both TFR† and the period view, and far from their mean, as when the shape changes."""
    period = period_view(stretch)
    dagger = np.where(np.isnan(dagger), period, dagger)
    return np.abs(combined - (dagger + period) / 2) > np.maximum(np.abs(dagger - period) / 2, _FAR_FROM_BOTH)


def erratic(adjusted: Floats, tfr: Floats) -> Bools:
    """Where an adjustment lies far from the median one of the five years around it: a shock or noise, not a shift."""
    ratio = np.concatenate([[np.nan] * 2, adjusted / np.where(tfr > 0, tfr, np.nan), [np.nan] * 2])
    years = np.arange(tfr.size)
    around = np.sort(ratio[years[:, None] + np.arange(5)], axis=1)
    known = np.isfinite(around).sum(axis=1)
    return np.abs(adjusted - tfr * (around[years, (known - 1) // 2] + around[years, known // 2]) / 2) > _ERRATIC


def high_orders_vanishing(tfr: Floats, slope: Floats) -> Bools:
    """Where, over five years, the TFR falls by 3% a year and the mean age of all births falls with it."""
    growth = np.diff(np.log(np.where(tfr > 0, tfr, np.nan)), prepend=np.nan)
    return (moving_mean(growth, _PACE_REACH) < -0.03) & (moving_mean(slope, _PACE_REACH) < -0.05)


def misplaced(observed: Surface, fitted: Floats) -> Bools:
    """The years in which a model's rates miss over a quarter of the births."""
    return np.abs(observed.rates - fitted).sum(axis=0) > observed.total() / 4


def too_noisy(stretch: Surface) -> bool:
    """Whether chance alone moves even a measure that pools many years by more than about 0.06 children."""
    return roughness(stretch) > _TOO_NOISY


def unseen_shares(stretch: Surface) -> tuple[Floats, Floats]:
    """By cohort, the shares of its births before and after the stretch, at its first and last year's rates."""
    first, last = (stretch.rates[:, [0, -1]].cumsum(axis=0) / stretch.total()[[0, -1]]).T
    return (
        np.interp(stretch.years[0] - stretch.cohorts, stretch.ages, first, left=0),
        np.interp(stretch.years[-1] - stretch.cohorts, stretch.ages, 1 - last, left=1),
    )
