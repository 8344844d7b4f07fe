"""Intervals for a cohort's births of each order and for its shares of women by number of children.

An order's forecast is taken as a cumulated hazard Λ among the women who have not yet had that birth, so that no bound
can pass 1; for the open last order Λ is the births themselves. The error of ln Λ has three parts: one that grows with
the years ahead, one in proportion to how far the total pulled the order from its own record, and chance.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from estimators.parity.cohorts import Completion
from estimators.parity.orders import parity_shares
from estimators.reliability import roughness
from estimators.surface import Floats, Ints, Surface

BOUNDS = {"lower_80": -1.3, "upper_80": 1.3, "lower_95": -2.3, "upper_95": 2.3}
"""In units of σ, the narrower first. The errors have heavier tails than a normal curve."""
_SPREAD = np.array([0.135, 0.16, 0.2, 0.22, 0.27])
"""By order: σ of ln Λ for a forecast of 15 years. It grows with the root of the years."""
_LEAST_YEARS, _SPREAD_YEARS = 5, 15
FINISHED_AGE = 44
"""Later ages have too few births to lengthen the horizon."""
_PULL = np.array([0.6, 0.65, 0.5, 1.0, 1.5])
_LEAST_ERROR = 0.001
"""In births per woman: what the last ages, migration and revisions leave uncertain however little remains."""
_CORRELATION = np.array([0, 0.4, 0.6, 0.5, 0])
"""By parity: between the errors of the births into it and out of it."""
_WOMEN_AT_ROUGHNESS_1 = 1.4
_TINY = 1e-6


@dataclass(frozen=True, eq=False)
class Outcome:
    """Each cohort's births by order and cohort, with their `BOUNDS` by name."""

    observed: Floats
    births: Floats
    bounds: dict[str, Floats]


def women_per_age(period: Surface) -> float:
    """The size of a cohort, as the roughness of the last ten years' rates suggests it."""
    rough = roughness(period.between(int(period.years[-1]) - 9))
    return _WOMEN_AT_ROUGHNESS_1 / rough**2 if rough else np.inf


def _log_hazard(remaining: Floats, room: Floats) -> Floats:
    hazard = remaining.copy()
    hazard[:-1] = -np.log1p(-np.minimum(remaining[:-1] / room[:-1], 1 - _TINY))
    return np.log(np.maximum(hazard, _TINY))


def outcome(completion: Completion, ages: Ints, until: Ints | int = 99, women: float = np.inf) -> Outcome:
    """Sum a completion to the end of age `until`, which may differ by cohort. There are `women` in each cohort."""
    counted = ages[:, None] <= until
    ahead = completion.unseen & counted
    observed = np.where(~completion.unseen & counted, completion.rates, 0).sum(axis=1)
    remaining, alone = (np.where(ahead, rates, 0).sum(axis=1) for rates in (completion.rates, completion.alone))
    births, room, orders = observed + remaining, np.maximum(1 - observed, _TINY), len(observed)
    level = _log_hazard(remaining, room)
    pull = np.minimum(np.abs(level - _log_hazard(alone, room)), 1)
    horizon = np.maximum(ahead[ages <= FINISHED_AGE].sum(axis=0), _LEAST_YEARS) / _SPREAD_YEARS
    sigma = np.sqrt(_SPREAD[:orders, None] ** 2 * horizon + (_PULL[:orders, None] * pull) ** 2)
    chance = np.sqrt(_LEAST_ERROR**2 + remaining / women) * ahead.any(axis=0)

    birth_bounds = {}
    for name, z in BOUNDS.items():
        moved = np.exp(level + z * sigma)
        moved[:-1] = -room[:-1] * np.expm1(-moved[:-1])
        distance = np.hypot(np.where(ahead.any(axis=0), moved - remaining, 0), z * chance)
        bound = np.maximum(births + np.sign(z) * distance, observed)
        bound[:-1] = np.minimum(bound[:-1], np.maximum(births[:-1], 1))
        birth_bounds[name] = bound
    return Outcome(observed, births, birth_bounds)


def share_bounds(births: Floats, birth_bounds: Mapping[str, Floats]) -> dict[str, Floats]:
    """The bounds of `parity_shares(births)`: a share falls with fewer births into its parity, or more out of it."""
    bounds, shares, none = {}, parity_shares(births), np.zeros_like(births[:1])
    widest = [np.zeros_like(shares), np.zeros_like(shares)]
    for name, z in BOUNDS.items():
        opposite = next(other for other, value in BOUNDS.items() if value == -z)
        entering = np.concatenate([none, np.abs(birth_bounds[name] - births)[:-1]])
        leaving = np.concatenate([np.abs(birth_bounds[opposite] - births)[:-1], none])
        distance = np.sqrt(entering**2 + leaving**2 - 2 * _CORRELATION[: len(shares), None] * entering * leaving)
        # Where one order's bound has met its limit, the distance can shrink as the level rises.
        widest[z > 0] = np.maximum(widest[z > 0], distance)
        bounds[name] = np.clip(shares + np.sign(z) * widest[z > 0], 0, 1)
    return bounds
