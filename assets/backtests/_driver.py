"""What every backtest does: choose the populations, have each forecast again from past origins, and score that.

A backtest supplies its trials, which hold what was learned up to each origin, and a function from a trial to its
`Cases`. Its table says which scores to give, in what unit, and what to average them by.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assets.measures.base import surface_of
from assets.runtime._mapping import Mapper
from estimators.backtests._completions import without_bounds
from estimators.pooled import Estimate
from estimators.surface import Floats, Ints, Surface
from warehouse.providers._territories import independent_populations
from warehouse.tables._schema import Table
from warehouse.tables.backtest import BACKTEST_RESULTS, HEADLINE_FROM

Row = dict[str, Any]
_Trial = TypeVar("_Trial")


class Cases(NamedTuple):
    """One population's forecasts beside what happened. All arrays broadcast together."""

    population: str
    keys: Mapping[str, ArrayLike]
    """`origin`, and the table's keys but for `method`, `decade` and `headline`."""
    truth: Floats
    estimates: Mapping[str, Estimate]
    """By method; NaN where it gave no value or bound."""
    failures: Mapping[str, str] = {}
    """The status of a method's row without any value, if it is not `not_learned`."""


def distinct_surfaces(rates: pd.DataFrame) -> dict[str, Surface]:
    """The period rates of the populations to test and learn from: no joined ones, and none that share births."""
    by_name = {str(name): rows for name, rows in rates.groupby("population", observed=True)}
    return {name: surface_of(by_name[name]) for name in sorted(independent_populations(by_name))}


def era_of(origins: Ints, eras: tuple[int, ...]) -> Ints:
    return np.array(eras)[np.searchsorted(eras, origins, side="right") - 1]


def untested(population: str, surface: Surface, methods: Collection[str], **keys: ArrayLike) -> Cases:
    """What stands for a population with nothing to test: rows that say `too_few_years`, under its last year."""
    nothing = np.full(1, np.nan)
    estimates = dict.fromkeys(methods, without_bounds(nothing))
    return Cases(population, {"origin": surface.years[-1], **keys}, nothing, estimates)


def case_scores(
    truth: Floats, estimate: Estimate, rivals: Mapping[str, Estimate], table: Table = BACKTEST_RESULTS
) -> dict[str, Floats]:
    """Each case's scores, named as columns and in the table's units: errors in `percent` are relative to the truth."""
    unit = table.column("bias").unit
    per_unit = truth / 100 if unit == "percent" else 0.01 if unit == "percentage points" else 1.0
    error = "mape" if "mape" in table.column_names else "mean_absolute_error"
    all_held = 100 if table.column("coverage_80").unit == "percent" else 1

    def held(lower: Floats, upper: Floats) -> Floats:
        return np.where(np.isnan(lower), np.nan, all_held * ((lower <= truth) & (truth <= upper)))

    return {
        error: np.abs(estimate.value - truth) / per_unit,
        "bias": (estimate.value - truth) / per_unit,
        **{f"{method}_{error}": np.abs(rival.value - truth) / per_unit for method, rival in rivals.items()},
        "coverage_80": held(estimate.lower_80, estimate.upper_80),
        "coverage_95": held(estimate.lower_95, estimate.upper_95),
        "width_80": (estimate.upper_80 - estimate.lower_80) / per_unit,
    }


def score(table: Table, cases: Cases) -> list[Row]:
    """The table's rows for one population: each method's mean scores over the cases that it gave a value for."""
    origin, frames = np.asarray(cases.keys["origin"]), []
    keys = {**cases.keys, "decade": origin // 10 * 10, "headline": origin >= HEADLINE_FROM}
    for method, estimate in cases.estimates.items():
        done = np.isfinite(estimate.value)
        scores = case_scores(cases.truth, estimate, cases.estimates, table)
        scores = {name: np.where(done, each, np.nan) for name, each in scores.items() if name in table.column_names}
        counts = {"cases": np.isfinite(cases.truth), "done": done, "intervals": np.isfinite(estimate.lower_80)}
        columns = {**keys, "method": method, **counts, **scores}
        frames.append(
            pd.DataFrame(dict(zip(columns, map(np.ravel, np.broadcast_arrays(*columns.values())), strict=True)))
        )
    groups = pd.concat(frames).groupby(table.key_names[1:])
    rows = groups[list(counts)].sum().join(groups[list(scores)].mean()).reset_index()
    failure = [cases.failures.get(method, "not_learned") for method in rows["method"]]
    rows["status"] = np.where(rows["cases"] == 0, "too_few_years", np.where(rows["done"] == 0, failure, "ok"))
    rows = rows.assign(population=cases.population, cohorts=rows["cases"], not_completed=rows["cases"] - rows["done"])
    return cast("list[Row]", rows.filter(table.column_names).to_dict("records"))


def scored_table(table: Table, results: Iterable[list[Row]]) -> pd.DataFrame:
    """The populations' rows as one frame in key order. A score of the past does not move, so it is firm."""
    frame = pd.DataFrame([row for rows in results for row in rows], columns=table.column_names)
    frame["grade"] = np.select([frame["status"] == "ok", frame["bias"].notna()], ["firm", "doubtful"], "none")
    return frame.sort_values(table.key_names, ignore_index=True)


def _score_trial(table: Table, estimate: Callable[[_Trial], Cases], trial: _Trial) -> list[Row]:
    return score(table, estimate(trial))


def run(table: Table, trials: Iterable[_Trial], estimate: Callable[[_Trial], Cases], mapper: Mapper) -> pd.DataFrame:
    """The whole table, NaN for NULL. The trials are made here; `mapper` estimates and scores each."""
    return scored_table(table, mapper(partial(_score_trial, table, estimate), list(trials)))
