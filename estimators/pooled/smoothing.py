"""What `pooled` knows of a population at an origin: its last 20 years of rates at 15-49, freed of noise and gaps."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators.surface import Bools, Floats, Ints, Surface, UnusableInputError

AGES = np.arange(15, 50)
LAGS = np.arange(20)
RECENT_YEARS = 10
MINIMUM_YEARS = 5
MOST_MISSING_AGES = 3
MOST_NOISE = 1 / 4
"""Rates as rough as those of under four women per age are not forecast."""

_AGE_GAPS = np.abs(AGES[:, None] - AGES)
_YEAR_GAPS = np.abs(LAGS[:, None] - LAGS)

# The prior covariance of a rate's relative distance from its recent mean is the product of these two. Over age: a
# part common to all ages, a smooth part and a little local detail. Over time: a Matérn 3/2 trend and a little drift.
_OVER_AGE = 1 + np.exp(-0.5 * (_AGE_GAPS / 7) ** 2) + 0.01 * np.exp(-_AGE_GAPS / 3)
_OVER_TIME = 0.25 * ((1 + _YEAR_GAPS / 17) * np.exp(-_YEAR_GAPS / 17) + 0.01 * np.exp(-_YEAR_GAPS / 10))


class History(NamedTuple):
    """A row for each origin that has enough data to forecast from."""

    origins: Ints
    rates: Floats
    """By origin, age in `AGES` and years before the origin in `LAGS`."""
    noise: Floats
    """By origin: a rate's sampling variance over the rate, which is 1 / (women per age) for Poisson births."""
    years_seen: Ints
    """By origin: how many of the last `RECENT_YEARS` were usable."""


def blur(rates: Floats, width: float) -> Floats:
    """A Gaussian moving average over the last axis, which holds `AGES`."""
    kernel = np.exp(-0.5 * (_AGE_GAPS / width) ** 2)
    return rates @ (kernel / kernel.sum(axis=0))


def at_main_ages(surface: Surface) -> Floats:
    """The rates at `AGES`."""
    if surface.ages[0] > AGES[0] or surface.ages[-1] < AGES[-1]:
        raise UnusableInputError("missing_rates", f"the rates must cover ages {AGES[0]}-{AGES[-1]}")
    return surface.rates[AGES - surface.ages[0]]


def _usable_years(rates: Floats) -> Floats:
    """Interpolate a year's few missing ages; blank a year that lacks more, or that has no births."""
    missing = np.isnan(rates)
    usable = (missing.sum(axis=0) <= MOST_MISSING_AGES) & (rates > 0).any(axis=0)
    filled = np.where(usable, rates, np.nan)
    for year in np.flatnonzero(usable & missing.any(axis=0)):
        known = ~missing[:, year]
        filled[:, year] = np.interp(AGES, AGES[known], rates[known, year])
    return filled


def _noise(recent: Floats, mean: Floats) -> Floats:
    """Second differences over age cancel a smooth schedule and leave 6 times the variance of independent noise."""
    bends = np.diff(recent, 2, axis=1)
    # Differences between years cancel the schedule's own curvature and double the variance. Each year is paired with
    # the next one that was seen.
    seen_first = np.argsort(np.isnan(recent[:, :1]), axis=2, kind="stable")
    changes = np.diff(np.take_along_axis(bends, seen_first, axis=2), axis=2)
    return np.nanmean((changes**2).sum(axis=1), axis=1) / (12 * mean.sum(axis=1)) + 1e-7


def _posterior_mean(window: Floats, seen: Bools, mean: Floats, noise: Floats) -> Floats:
    """Gaussian-process regression, solved in the eigenvectors of the two factors of its covariance."""
    scale = np.sqrt(mean + 1e-5)[:, :, None]
    age_variance, age_basis = np.linalg.eigh(scale * _OVER_AGE * scale.mT)
    time_variance, time_basis = np.linalg.eigh(_OVER_TIME * seen[:, :, None] * seen[:, None, :])
    standardised = np.nan_to_num((window - mean[:, :, None]) / scale)
    gain = age_variance[:, :, None] / (age_variance[:, :, None] * time_variance[:, None, :] + noise[:, None, None])
    weights = age_basis @ (age_basis.mT @ standardised @ time_basis * gain) @ time_basis.mT * seen[:, None, :]
    return np.maximum(mean[:, :, None] + scale * (weights @ _OVER_TIME), 0)


def history(surface: Surface, origins: Ints) -> History:
    """Smooth the years up to each of `origins`, which are years of the surface, without looking past it.

    An origin is left out unless it is a usable year itself and `MINIMUM_YEARS` of its last `RECENT_YEARS` are. The
    noisier the rates, the more they are smoothed; years that were not seen are filled from the trend of the others.
    """
    padded = np.pad(_usable_years(at_main_ages(surface)), ((0, 0), (LAGS[-1], 0)), constant_values=np.nan)
    windows = sliding_window_view(padded, LAGS.size, axis=1).transpose(1, 0, 2)[origins - surface.years[0], :, ::-1]
    seen = ~np.isnan(windows[:, 0])
    years_seen = seen[:, :RECENT_YEARS].sum(axis=1)
    enough = seen[:, 0] & (years_seen >= MINIMUM_YEARS)
    recent = windows[enough, :, :RECENT_YEARS]
    mean = blur(np.nanmean(recent, axis=2), 1.0)
    noise = _noise(recent, mean)
    smoothed = _posterior_mean(windows[enough], seen[enough], mean, noise)
    return History(origins[enough], smoothed, noise, years_seen[enough])
