"""Each cohort's births by order, and its women by their number of children."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure
from assets.measures.parities import orders_of, span_of
from assets.measures.shifts import ORDERS_TOLERANCE
from estimators.cohort_totals import LAST_AGE, observe
from estimators.parity import cohorts
from estimators.parity.intervals import BOUNDS, Outcome, outcome, share_bounds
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


def _seen(rates_by_order: pd.DataFrame, cohort_rates_by_order: pd.DataFrame, ages: Ints) -> tuple[Orders, Bools] | None:
    """HFD's cohort rates, and the paired diagonals where it has none; and the cohorts that have only the former."""
    period, given = orders_of(rates_by_order), orders_of(cohort_rates_by_order, time="cohort")
    pairs = period and cohorts.paired(period.on(ages, period.years))
    found = [each for each in (given, pairs) if each]
    if not found:
        return None
    found = [each for each in found if len(each.rates) == len(found[0].rates)]
    born = np.arange(min(each.years[0] for each in found), max(each.years[-1] for each in found) + 1)
    first, last = (each.on(ages, born).rates for each in (found[0], found[-1]))
    merged = np.where(np.isnan(first).any(axis=0), last, first)
    borrowed = (np.isnan(first[0]) & np.isfinite(merged[0]))[ages <= LAST_AGE].any(axis=0)
    return Orders(merged, ages, born), ~borrowed & (given is not None)


def _by_cohort(headline: pd.DataFrame, name: str, born: Ints, blank: float | str = np.nan) -> np.ndarray:
    values = np.append(headline[name].to_numpy(dtype=object if isinstance(blank, str) else float), blank)
    return values[pd.Index(headline["cohort"]).get_indexer(pd.Index(born))]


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


@measure(tables.COHORT_BY_ORDER, group=_GROUP)
def cohort_by_order(
    rates: pd.DataFrame,
    rates_by_order: pd.DataFrame,
    cohort_rates_by_order: pd.DataFrame,
    cohort_fertility: pd.DataFrame,
) -> Iterator[Block]:
    ages = span_of(rates, rates_by_order, cohort_rates_by_order, name="age")
    if not (found := _seen(rates_by_order, cohort_rates_by_order, ages)):
        return
    seen, is_vh = found
    born = seen.years
    known = observe(Surface(seen.rates.sum(axis=0), ages, born))
    total, their_age = (_by_cohort(cohort_fertility, name, born) for name in ("completed", "last_age"))
    own = cohorts.trend(cohorts.tidied(seen).rates).sum(axis=0)
    all_births = own * np.maximum(total - known.total, 0) / np.maximum(known.remaining(own), 1e-9)
    finished = known.status == "complete"
    scale = np.where(finished & np.isfinite(total), total / np.where(known.total > 0, known.total, 1), 1)
    completion = cohorts.share_out(Orders(seen.rates * scale, ages, born), all_births)
    result = outcome(completion, ages)
    shares = parity_shares(result.births)
    void = {
        "early_ages_missing": known.status == "early_ages_missing",
        "missing_rates": known.status == "missing_rates",
        "orders_incomplete": np.abs(scale - 1) > ORDERS_TOLERANCE,
        "impossible_shares": impossible(parity_shares(result.observed)),
        "no_forecast": np.isnan(result.births).any(axis=0),
    }
    flags = void | {
        "few_childless": shares[0] < FEW_CHILDLESS,
        "orders_end_early": ~finished & (np.minimum(their_age, LAST_AGE) - known.last_age > _LONGEST_LAG),
        "open_order": np.full(born.size, len(shares) < ORDERS),
        "complete": finished,
    }
    values = {
        "observed": result.observed,
        "completed": result.births,
        **result.bounds,
        "mean_age": (ages + 0.5) @ completion.rates / np.where(result.births > 0, result.births, np.nan),
    }
    given, kept = ~np.any(list(void.values()), axis=0), np.isfinite(known.last_age)
    columns = {
        "cohort": born,
        "basis": np.where(is_vh, "vh", "paired"),
        "last_age": known.last_age,
        **{name: np.where(given, each, np.nan) for name, each in values.items()},
        "status": np.select(list(flags.values()), list(flags), "ok"),
        "grade": _grades(result, known.last_age, _by_cohort(cohort_fertility, "grade", born, "")),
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
    total, shares = births.sum(axis=0), np.maximum(parity_shares(births), 0)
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
