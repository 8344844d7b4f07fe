"""From other ages to single completed ages. Each row of an array is a schedule, and each column an age or group."""

from collections.abc import Sequence

import numpy as np

FERTILE_AGES = range(15, 50)
_FALL = 0.5
"""Outside the main fertile ages, each age has about this share of the births of its inner neighbour."""
_ROUNDS = 30


def split_groups(rates: np.ndarray, edges: Sequence[int], *, births: bool = True) -> np.ndarray:
    """The rates at the ages from `edges[0]` to `edges[-1] - 1`, from the mean rates of the groups between the edges.

    The square roots of the rates get the least squared third differences; each group keeps its mean, and no rate is
    below 0. Groups under 15 and from 50 fall away outwards, unless the numbers are not of `births` but of women.
    Groups may differ in width. The ages of a missing group stay missing.
    """
    bounds, rates = np.asarray(edges), np.asarray(rates, dtype=float)
    widths = np.diff(bounds)
    group = np.repeat(np.arange(widths.size), widths)
    ages = np.arange(bounds[0], bounds[-1])
    young, old = (bounds[1:] <= FERTILE_AGES.start) & births, (bounds[:-1] >= FERTILE_AGES.stop) & births
    shape = np.ones((len(rates), ages.size))
    shape[:, young[group]] = _FALL ** (2.0 * (bounds[1:][group] - ages)[young[group]])
    shape[:, old[group]] = _FALL ** (ages - bounds[:-1][group])[old[group]]

    patterns, pattern_of = np.unique((rates >= 0) & ~young & ~old, axis=0, return_inverse=True)
    for number, known in enumerate(patterns):
        if known.sum() >= 3:  # fewer do not fix a curve, and stay flat
            rows, span = pattern_of == number, np.flatnonzero(known[group])
            span = np.arange(span[0], span[-1] + 1)
            means = (group[span] == np.flatnonzero(known)[:, None]) / widths[known, None]
            shape[np.ix_(rows, span)] = _smoothest(rates[np.ix_(rows, known)], means)
    if births and (late := (bounds[:-1] >= 45)[group] & ~old[group]).any():
        shape[:, late] = np.minimum.accumulate(shape[:, late], axis=1)
    return shape * (rates * widths / np.add.reduceat(shape, bounds[:-1] - bounds[0], axis=1))[:, group]


def _smoothest(rates: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Positive curves, smooth in their square roots, that `means` averages to nearly these rates."""
    groups, ages = means.shape
    third = np.diff(np.eye(ages), 3, axis=0)
    lagrange = np.block([[third.T @ third, means.T], [means, np.zeros((groups, groups))]])
    interpolate = np.linalg.inv(lagrange)[:ages, ages:].T
    wanted = targets = np.sqrt(rates)
    for _ in range(_ROUNDS):  # the mean of the squares is not the square of the mean
        curves = np.maximum(targets @ interpolate, 0) ** 2
        targets = targets + wanted - np.sqrt(curves @ means.T)
    return curves + 1e-30


def spread_open(totals: np.ndarray, count: int, fall: float | np.ndarray = _FALL) -> np.ndarray:
    """Each sum of the rates of an open group over `count` ages, falling away from the age next to the closed ones.

    Each age has `fall` times the rate of the one before: one ratio, or one for each sum.
    """
    shares = np.reshape(fall, (-1, 1)) ** np.arange(count)
    return np.asarray(totals, dtype=float)[:, None] * shares / shares.sum(axis=1, keepdims=True)


def completed_from_reached(rates: np.ndarray) -> np.ndarray:
    """The rates at the completed ages from a − 1 to b, from those at the ages reached in the year from a to b.

    The rate at completed age x is the mean of those at x and x + 1 reached. The sum is kept.
    """
    padded = np.pad(np.asarray(rates, dtype=float), ((0, 0), (1, 1)))
    return (padded[:, :-1] + padded[:, 1:]) / 2
