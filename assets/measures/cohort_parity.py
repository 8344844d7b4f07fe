"""Each cohort's births by order, and its women by their number of children."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.measures._level_errors import relative_error
from assets.measures._migration import ERROR_PER_GROWTH, MUCH_MIGRATION, migration
from assets.measures._parities import ages_of, misses, seen_by_order
from assets.measures.base import Block, measure, surface_of
from estimators._revisions import widen
from estimators.cohorts._totals import LAST_AGE, YOUNGEST, Observed, observe
from estimators.parity import cohorts
from estimators.parity.intervals import BOUNDS, Outcome, outcome, share_bounds, women_per_age
from estimators.parity.orders import FEW_CHILDLESS, ORDERS, Orders, impossible, parity_shares, progression_ratios
from estimators.surface import Bools, Floats, Ints, Labels, Surface
from warehouse.tables import cohort_parity as tables

_GROUP = "parity"
_FIRM_SHARE = 0.01
"""How far from a firm value its 95% bounds may lie."""
_DOUBTFUL_SHARE = 0.1
"""How far from a value that is not doubtful its 80% bounds may lie."""
_YOUNGEST_TESTED = 25
_LONGEST_LAG = 5
"""The years by which the orders may lag all births without a status."""
_ROUNDING = 0.005
"""Children by which a young cohort's orders may miss its total, whatever share of it that is."""


class _Headline(NamedTuple):
    """The cohorts' births of all orders, by cohort; NaN where there are none."""

    cumulative: Floats
    """By age too. A finished cohort's total stands at all later ages."""
    last_age: Floats
    grade: np.ndarray


def _headline(cohort_paths: pd.DataFrame, ages: Ints, born: Ints) -> _Headline:
    cohort, age = (cohort_paths[name].to_numpy(dtype=int) for name in ("cohort", "age"))
    own, seen = np.isin(cohort, born), np.asarray(cohort_paths["status"].array == "observed")
    cumulative, last_age = np.full((ages.size, born.size), np.nan), np.full(born.size, np.nan)
    cumulative[age[own] - ages[0], cohort[own] - born[0]] = cohort_paths["cumulative"].to_numpy(dtype=float)[own]
    np.fmax.at(last_age, cohort[own & seen] - born[0], age[own & seen])
    cumulative = np.where(last_age >= LAST_AGE, np.fmax.accumulate(cumulative, axis=0), cumulative)
    grade, last = np.full(born.size, "", dtype=object), own & (np.diff(cohort, append=-1) != 0)
    grade[cohort[last] - born[0]] = cohort_paths["grade"].to_numpy()[last]
    return _Headline(cumulative, last_age, grade)


def _grades(result: Outcome, last_age: Floats, of_total: np.ndarray) -> Labels:
    """By how far the bounds of any closed order lie from its value, and no better than the total that is shared out."""
    reach = {
        level: np.maximum(
            result.bounds[f"upper_{level}"] - result.births, result.births - result.bounds[f"lower_{level}"]
        )[:-1].max(axis=0)
        for level in (80, 95)
    }
    doubtful = (reach[80] > _DOUBTFUL_SHARE) | (last_age < _YOUNGEST_TESTED) | (of_total == "doubtful")
    return np.select(
        [doubtful, (reach[95] > _FIRM_SHARE) | (of_total == "provisional")], ["doubtful", "provisional"], "firm"
    )


def _widened(result: Outcome, standard_error: Floats) -> Outcome:
    """With a further error by order and cohort. No closed order can reach more than all women."""
    bounds = widen(result.births, standard_error, **result.bounds)
    for bound in bounds.values():
        bound[:-1] = np.minimum(bound[:-1], np.maximum(result.births[:-1], 1))
    return replace(result, bounds=bounds)


def _matched(seen: Orders, known: Observed, headline: _Headline) -> tuple[cohorts.Completion, Bools]:
    """The cohorts completed so as to add up to the headline, and those whose ages seen are too far from it."""
    reached = np.where(known.status == "complete", -1, np.nan_to_num(known.last_age - seen.ages[0])).astype(int)
    theirs = headline.cumulative[reached, np.arange(reached.size)]
    scale = np.divide(theirs, known.total, out=np.ones(theirs.size), where=(known.total > 0) & np.isfinite(theirs))
    sums = np.where(known.unseen, headline.cumulative, known.total * scale)
    completion = cohorts.share_out(
        Orders(seen.rates * scale, seen.ages, seen.years), np.maximum(np.diff(sums, axis=0, prepend=0), 0)
    )
    return completion, misses(known.total, theirs) & (np.abs(known.total - theirs) > _ROUNDING)


@measure(tables.COHORT_BY_ORDER, group=_GROUP)
def cohort_by_order(
    rates: pd.DataFrame,
    rates_by_order: pd.DataFrame,
    cohort_rates_by_order: pd.DataFrame,
    cohort_paths: pd.DataFrame,
    tfr_intervals: pd.DataFrame,
    cohort_growth: pd.DataFrame,
) -> Iterator[Block]:
    ages = ages_of(rates_by_order, cohort_rates_by_order, cohort_paths)
    if not (found := seen_by_order(rates_by_order, cohort_rates_by_order, ages)):
        return
    given, is_vh = found
    born, headline = given.years, _headline(cohort_paths, ages, given.years)
    # Ages that only the orders have reached are forecast all the same, since the headline's are.
    newer = (ages[:, None] > headline.last_age) & (headline.last_age < LAST_AGE)
    seen = Orders(np.where(newer, np.nan, given.rates), ages, born)
    known = observe(Surface(seen.rates.sum(axis=0), ages, born))
    completion, incomplete = _matched(seen, known, headline)
    result = outcome(completion, ages, women=women_per_age(surface_of(rates)) if len(rates) else np.inf)
    migrated = migration(cohort_growth, born)
    revised = (completion.rates * relative_error(tfr_intervals, born + ages[:, None])).sum(axis=1)
    result = _widened(result, np.hypot(revised, ERROR_PER_GROWTH * migrated * result.births))
    shares, finished = parity_shares(result.births), known.status == "complete"
    void = {
        "early_ages_missing": known.status == "early_ages_missing",
        "missing_rates": known.status == "missing_rates",
        "too_young": known.last_age < YOUNGEST,
        "orders_incomplete": incomplete,
        "impossible_shares": impossible(parity_shares(result.observed)) | (shares < 0).any(axis=0),
        "no_forecast": np.isnan(result.births).any(axis=0),
    }
    flags = void | {
        "few_childless": shares[0] < FEW_CHILDLESS,
        "much_migration": migrated >= MUCH_MIGRATION,
        "orders_end_early": ~finished & (np.minimum(headline.last_age, LAST_AGE) - known.last_age > _LONGEST_LAG),
        "open_order": np.full(born.size, len(shares) < ORDERS),
        "complete": finished,
    }
    values = {
        "observed": result.observed,
        "completed": result.births,
        **result.bounds,
        "mean_age": (ages + 0.5) @ completion.rates / np.where(result.births > 0, result.births, np.nan),
    }
    has_value, kept = ~np.any(list(void.values()), axis=0), np.isfinite(known.last_age)
    columns = {
        "cohort": born,
        "basis": np.where(is_vh, "vh", "paired"),
        "last_age": known.last_age,
        **{name: np.where(has_value, each, np.nan) for name, each in values.items()},
        "status": np.select(list(flags.values()), list(flags), "ok"),
        "grade": _grades(result, known.last_age, headline.grade),
    }
    yield {
        "birth_order": np.arange(1, len(shares) + 1)[:, None],
        **{name: each[..., kept] for name, each in columns.items()},
    }


@measure(tables.COHORT_PARITY, group=_GROUP)
def cohort_parity(cohort_by_order: pd.DataFrame) -> Iterator[Block]:
    orders = int(cohort_by_order["birth_order"].to_numpy().max(initial=1))

    def by_order(name: str) -> np.ndarray:
        return cohort_by_order[name].to_numpy().reshape(-1, orders).T

    births, mean_age = by_order("completed"), by_order("mean_age")
    total, shares = births.sum(axis=0), parity_shares(births)
    bounds = share_bounds(births, {name: by_order(name) for name in BOUNDS})
    # An open order below 5+ leaves the share that it is born to open too, and there is no column for that.
    names = list(tables.SHARES)[: orders if orders == ORDERS else orders - 1]
    yield {
        **{name: by_order(name)[0] for name in ("cohort", "basis", "last_age", "status", "grade")},
        "completed": total,
        "childless_so_far": 1 - by_order("observed")[0],
        **dict(zip(names, shares, strict=False)),
        **{f"{name}_{end}": bounds[end][parity] for parity, name in enumerate(names) for end in BOUNDS},
        **dict(zip(tables.PROGRESSIONS, progression_ratios(births[:-1]), strict=False)),
        "mean_age_first": mean_age[0],
        "mean_age": np.nansum(births * mean_age, axis=0) / np.where(total > 0, total, np.nan),
    }
