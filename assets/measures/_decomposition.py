"""Where a fall comes from: the orders and ages behind the PATFR's change, and what cohorts postpone and make up."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import BOUNDS
from assets.measures._parities import orders_of
from assets.measures.base import Block, measure, surface_of
from estimators.cohorts._recuperation import find_benchmark, recuperation
from estimators.cohorts._totals import LAST_AGE
from estimators.parity._decomposition import decompose_patfr
from warehouse.tables import _decomposition as tables
from warehouse.tables._grades import GRADES

_GRADES = np.array(list(GRADES), dtype=object)
_LEAST_POSTPONED = 0.05
_BENCHMARK_AGE = 40
"""A benchmark must have been seen to this age."""
_FIRM_WITHIN = 0.1
"""How far from a firm index its 95% bounds may lie."""


def _ranks(grades: np.ndarray) -> np.ndarray:
    return (grades[:, None] == _GRADES).argmax(axis=1)


@measure(tables.PARITY_DECOMPOSITION, group="parity")
def parity_decomposition(fertility_tables: pd.DataFrame, period_parity: pd.DataFrame) -> Iterator[Block]:
    conditional, women = (orders_of(fertility_tables, name) for name in ("conditional_rate", "table_women"))
    if not (conditional and women):
        return
    orders = np.isfinite(women.rates[:, 0]).sum(axis=0)
    at = np.searchsorted(period_parity["year"].to_numpy(dtype=int), conditional.years)
    status, grade, source = (period_parity[name].to_numpy()[at] for name in ("status", "grade", "source"))
    for count in np.unique(orders[orders > 0]):
        now = 1 + np.flatnonzero((orders[1:] == count) & (orders[:-1] == count))
        reasons = {code: (status[now] == code) | (status[now - 1] == code) for code in tables.WEAK_TABLES}
        reasons["source_changes"] = source[now] != source[now - 1]
        yield {
            "year": conditional.years[now],
            "birth_order": np.arange(1, count + 1)[:, None, None],
            "age": conditional.ages[:, None],
            "contribution": decompose_patfr(conditional.rates[:count, :, now - 1], conditional.rates[:count, :, now]),
            "status": np.select(list(reasons.values()), list(reasons), "ok").astype(object),
            "grade": _GRADES[np.maximum(_ranks(grade[now]), _ranks(grade[now - 1]))],
        }


@measure(tables.COHORT_RECUPERATION, group="cohort_completion")
def cohort_recuperation(cohort_paths: pd.DataFrame) -> Iterator[Block]:
    if not len(cohort_paths):
        return
    grid = surface_of(cohort_paths, "cumulative", "cohort")
    cohort, age = (cohort_paths[name].to_numpy(dtype=int) for name in ("cohort", "age"))
    column, is_last = cohort - grid.years[0], np.diff(cohort, append=-1) != 0
    last_age, final_age, rank = np.zeros((3, grid.years.size), dtype=int)
    np.maximum.at(last_age, column, np.where(cohort_paths["status"].array == "observed", age, 0))
    final_age[column[is_last]], rank[column[is_last]] = age[is_last], _ranks(cohort_paths["grade"].to_numpy()[is_last])

    def whole_paths(name: str) -> np.ndarray:
        paths = np.zeros(grid.rates.shape)
        paths[age - grid.ages[0], column] = cohort_paths[name].to_numpy(dtype=float)
        return np.where(final_age >= LAST_AGE, np.maximum.accumulate(paths, axis=0), np.nan)

    cumulative = whole_paths("cumulative")
    benchmark = find_benchmark(cumulative, grid.ages, last_age >= _BENCHMARK_AGE)
    if benchmark is None:
        return
    found = recuperation(cumulative, cumulative[:, benchmark], grid.ages)
    little = found.postponed < _LEAST_POSTPONED
    index = np.where(little, np.nan, found.index)
    # A path's bound that is never behind has no index, and one that is less behind may have a lower one.
    paths = [recuperation(whole_paths(name), cumulative[:, benchmark], grid.ages).index for name in BOUNDS]
    bounds = {
        f"{end}_{level}": np.where(little, np.nan, outermost.reduce([index, *paths[:count]]))
        for level, count in ((80, 2), (95, 4))
        for end, outermost in (("lower", np.fmin), ("upper", np.fmax))
    }
    moves = np.fmax(bounds["upper_95"] - index, index - bounds["lower_95"]) > _FIRM_WITHIN
    reasons = {
        "little_postponed": little,
        "trough_unseen": (found.trough_age > last_age) & (last_age < _BENCHMARK_AGE),
        "rise_began_earlier": np.full(little.size, np.isnan(cumulative[-1, : max(benchmark - 1, 0)]).all()),
    }
    columns = {
        "cohort": grid.years,
        "last_age": last_age,
        "trough_age": np.where(little, np.nan, found.trough_age),
        "postponed": found.postponed,
        "recuperated": np.where(little, np.nan, found.recuperated),
        "recuperation_index": index,
        **bounds,
        "status": np.select(list(reasons.values()), list(reasons), "ok"),
        "grade": _GRADES[np.maximum(np.maximum(rank, rank[benchmark]), moves)],
    }
    kept = np.isfinite(cumulative[-1]) & (grid.years > grid.years[benchmark])
    yield {"benchmark": grid.years[benchmark], **{name: values[kept] for name, values in columns.items()}}
