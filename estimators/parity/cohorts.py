"""Completing cohorts by birth order: a forecast of all births is shared out among the orders, age by age.

    seen = paired(rates_by_order)                  # or HFD's cohort rates by order
    completed = share_out(seen, all_births)        # the orders of each unseen age add up to `all_births`

`estimators.parity.intervals` gives the bounds.
"""

from dataclasses import dataclass

import numpy as np

from estimators.cohorts import _totals as cohort_totals
from estimators.cohorts._extrapolation import TREND_YEARS
from estimators.cohorts._totals import FIRST_AGE, LAST_AGE
from estimators.parity.orders import Orders, parity_shares
from estimators.surface import Bools, Floats

HAZARD_WEIGHT = 0.4
"""The weight of the latest conditional rates in an order's claim to an age's births; the rest goes to its trend."""
_MOST_PER_AGE = 0.6
"""The largest share of the women at one parity who may be forecast to leave it at one age."""
_FEWEST_AT_RISK = 1e-3
_LEAST_CLAIM = 1e-7


def paired(period: Orders) -> Orders:
    """The rates of the women born in each year c: the mean of the diagonals c and c + 1."""
    diagonals = period.by_cohort()
    return Orders(np.array([cohort_totals.paired(each) for each in diagonals.rates]), diagonals.ages, diagonals.years)


def tidied(seen: Orders) -> Orders:
    """The rates, NaN for all orders where one is. Ages below 15, and above 49 for a cohort seen at 49, count as 0."""
    known, ages = np.isfinite(seen.rates.sum(axis=0)), seen.ages[:, None]
    minor = (ages < FIRST_AGE) & known[seen.ages == FIRST_AGE] | (ages > LAST_AGE) & known[seen.ages == LAST_AGE]
    return Orders(np.where(known, seen.rates, np.where(minor, 0.0, np.nan)), seen.ages, seen.years)


def _latest(values: Floats, known: Bools, back: int = 0) -> tuple[Floats, Floats]:
    """For each cell, the value of `back` cohorts before the last one seen at its age, and how long ago that last is."""
    position = np.arange(known.shape[1])
    last = np.maximum.accumulate(np.where(known, position, -1), axis=1)
    taken = np.take_along_axis(values, (last - back).clip(0)[None], axis=2)
    return np.where(last >= back, taken, np.nan), (position - last).astype(np.float64)


def trend(rates: Floats, years: int = TREND_YEARS) -> Floats:
    """Rates by order, age and cohort, where each unseen one follows its age's five-year trend for `years` more.

    An age that too few cohorts have passed keeps its last rate.
    """
    known = np.isfinite(rates[0])
    level, since = _latest(rates, known)
    slope = np.nan_to_num(level - _latest(rates, known, TREND_YEARS - 1)[0]) / (TREND_YEARS - 1)
    return np.maximum(level + slope * np.minimum(since, years), 0)


def _at_risk(before: Floats, rates: Floats) -> Floats:
    """The women who can have each order at an age: those at its parity, and half of those who reach it at that age."""
    women = np.maximum(parity_shares(before), 0)
    women[1:] += rates[:-1] / 2
    return women


def _hazards(rates: Floats) -> Floats:
    """Births per woman at risk in the last two cohorts seen at each age; NaN if none was followed there from 15."""
    known = np.isfinite(rates[0])
    hazards = rates / np.maximum(_at_risk(rates.cumsum(axis=1) - rates, rates), _FEWEST_AT_RISK)
    last, before = (_latest(np.minimum(hazards, _MOST_PER_AGE), known, back)[0] for back in (0, 1))
    return np.where(np.isnan(before), last, (last + before) / 2)


def _scaled(claims: Floats, total: Floats, room: Floats) -> Floats:
    """`claims` by order and cohort, scaled to add up to `total` with no order but the last above its `room`."""
    births = claims * (total / claims.sum(axis=0))
    full = np.zeros(claims.shape, dtype=bool)
    while (over := births[:-1] > room[:-1]).any():
        full[:-1] |= over
        free, left = np.where(full, 0, claims), total - np.where(full, room, 0).sum(axis=0)
        births = np.where(full, room, free * (left / free.sum(axis=0)))
    return births


@dataclass(frozen=True, eq=False)
class Completion:
    """By order, age and cohort; NaN from the first age at which a cohort can be neither seen nor forecast."""

    rates: Floats
    alone: Floats
    """What each order's own record suggests, before the orders are made to add up to the forecast of all births."""
    unseen: Bools
    """By age and cohort."""


def share_out(seen: Orders, all_births: Floats) -> Completion:
    """Fill each cohort's unseen ages so that its orders add up to `all_births`, which is by age and cohort.

    An order's claim is a blend of the trend of its rate, and of the latest conditional rate applied to the cohort's own
    women at risk: the more of them are still childless, the more of its later births are first ones.
    """
    rates = tidied(seen).rates
    unseen = np.isnan(rates[0])
    trends, hazards = np.nan_to_num(trend(rates))[:, :, None], _hazards(rates)[:, :, None]
    both = np.stack([rates, rates], axis=2)
    before = np.zeros_like(both[:, 0])
    for row in range(seen.ages.size):
        women = _at_risk(before, trends[:, row] + np.zeros_like(before))
        claims = trends[:, row] + HAZARD_WEIGHT * np.nan_to_num(hazards[:, row] * women - trends[:, row])
        claims[:-1] += _LEAST_CLAIM * women[:-1]
        claims[-1] += _LEAST_CLAIM**2
        room = _MOST_PER_AGE * np.maximum(parity_shares(before), 0)
        claims[:, 0] = _scaled(claims[:, 0], all_births[row], room[:, 0])
        claims[:-1, 1] = np.minimum(claims[:-1, 1], room[:-1, 1])
        both[:, row] = np.where(unseen[row], claims, both[:, row])
        before += both[:, row]
    return Completion(both[:, :, 0], both[:, :, 1], unseen)
