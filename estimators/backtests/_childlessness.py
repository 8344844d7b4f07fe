"""Forecast each cohort's childlessness again from what was known when it was younger, and see what happened."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from estimators.cohorts._extrapolation import TREND_YEARS
from estimators.cohorts._totals import along_cohorts
from estimators.parity.cohorts import Completion, share_out, tidied, trend
from estimators.parity.intervals import FINISHED_AGE, outcome, share_bounds
from estimators.parity.orders import Orders, impossible, parity_shares
from estimators.surface import Ints, Surface

LAST_AGES = (20, 25, 30, 35)
HORIZONS = {"five_years": 5, "ten_years": 10, "finished": FINISHED_AGE}
"""The years ahead after which a forecast is judged, though never later than at `FINISHED_AGE`."""
_OLDEST = 60


class Case(NamedTuple):
    """The share of one cohort that was childless at the end of an age, and its forecasts."""

    origin: int
    last_age: int
    horizon: str
    truth: float
    forecasts: dict[str, float]
    """By method: `shared_out`, and the first-birth rates `frozen` or on their `five_year` trend."""
    bounds: dict[str, float]
    """Of `shared_out`."""


def _known_at(seen: Orders, origin: int) -> Orders:
    """Cohort rates as they stood at the end of a year. A rate at age a spans the years c + a and c + a + 1."""
    kept = seen.on(seen.ages, np.arange(origin - _OLDEST, origin - seen.ages[0]))
    return Orders(np.where(kept.ages[:, None] + kept.years < origin, kept.rates, np.nan), kept.ages, kept.years)


def origins(seen: Orders) -> Ints:
    """The years in which a cohort that was followed for five more had one of `LAST_AGES`."""
    followed = np.isfinite(tidied(seen).rates[0].cumsum(axis=0))
    years = [seen.years[followed[age + min(HORIZONS.values()) - seen.ages[0]]] + age + 1 for age in LAST_AGES]
    return np.unique(np.concatenate(years))


def _cases_at(seen: Orders, origin: int, period: Surface, women: float) -> Iterator[Case]:
    ages, known = seen.ages, tidied(_known_at(seen, origin))
    completion = share_out(known, along_cohorts(period, known.surfaces[0], (0, 1)))
    last_age, until = np.array(
        [(age, min(age + years, FINISHED_AGE)) for age, years in product(LAST_AGES, HORIZONS.values())]
    ).T
    columns, counted = origin - last_age - 1 - known.years[0], ages[:, None] <= until
    own = Completion(completion.rates[..., columns], completion.alone[..., columns], completion.unseen[:, columns])
    result = outcome(own, ages, until, women)
    bounds = share_bounds(result.births, result.bounds)
    first_births = {
        "shared_out": result.births[0],
        "five_year": np.where(counted, trend(known.rates[:1])[0][:, columns], 0).sum(axis=0),
        "frozen": np.where(counted, trend(known.rates[:1], years=0)[0][:, columns], 0).sum(axis=0),
    }
    truth = np.where(counted, seen.on(ages, known.years).rates[..., columns], 0).sum(axis=1)
    recent = np.isfinite(known.rates[0]) & (ages[:, None] + known.years >= origin - TREND_YEARS)
    lacks_trend = (own.unseen & counted)[recent.sum(axis=1) < TREND_YEARS].any(axis=0)
    tested = np.isfinite(truth[0] + result.births[0]) & ~lacks_trend & ~impossible(parity_shares(truth))
    for case, (age, horizon) in enumerate(product(LAST_AGES, HORIZONS)):
        if tested[case]:
            forecasts = {method: 1 - float(births[case]) for method, births in first_births.items()}
            childless = {name: float(bound[0, case]) for name, bound in bounds.items()}
            yield Case(origin, age, horizon, 1 - float(truth[0, case]), forecasts, childless)


def cases(seen: Orders, forecast_at: Callable[[int], Surface | None], women: float = np.inf) -> Iterator[Case]:
    """Every case of cohort rates by order. `forecast_at` gives the period rates of all orders as forecast in a year.

    A case needs five years of first-birth rates at every age ahead, and an outcome that is possible.
    """
    for origin in origins(seen).tolist():
        if (period := forecast_at(origin)) is not None:
            yield from _cases_at(tidied(seen), origin, period, women)
