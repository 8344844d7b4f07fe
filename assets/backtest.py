"""The rows of `backtest_results`, from the rates of all populations."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from assets.mapping import Mapper
from assets.measures.base import surface_of
from estimators.backtest import LAST_AGES, Cases, Trial, cases, complete, trials
from estimators.gompertz import INFERTILITY_AGES
from estimators.pooled import Estimate
from estimators.surface import Bools, Floats, Surface
from warehouse.hfd.names import PARTS
from warehouse.tables.backtest import BACKTEST_RESULTS, HEADLINE_FROM

Row = dict[str, Any]


def distinct_surfaces(rates: pd.DataFrame) -> dict[str, Surface]:
    """Each population's period rates, without any population of which a part is loaded too."""
    surfaces = {str(name): surface_of(rows) for name, rows in rates.groupby("population", observed=True)}
    return {name: each for name, each in surfaces.items() if not any(part in surfaces for part in PARTS.get(name, ()))}


def _scores(truth: Floats, estimate: Estimate, completions: Mapping[str, Estimate]) -> dict[str, Floats]:
    """By column of the table: each case's share of it, in percent."""

    def held(lower: Floats, upper: Floats) -> Floats:
        return np.where(np.isnan(lower), np.nan, (lower <= truth) & (truth <= upper))

    shares = {
        "mape": np.abs(estimate.value / truth - 1),
        "bias": estimate.value / truth - 1,
        "five_year_mape": np.abs(completions["five_year"].value / truth - 1),
        "five_year_fitted_mape": np.abs(completions["five_year_fitted"].value / truth - 1),
        "coverage_80": held(estimate.lower_80, estimate.upper_80),
        "coverage_95": held(estimate.lower_95, estimate.upper_95),
        "width_80": (estimate.upper_80 - estimate.lower_80) / truth,
    }
    return {name: 100 * share for name, share in shares.items()}


def _key(last_age: int, origin: int) -> Row:
    return {"last_age": last_age, "decade": origin // 10 * 10, "headline": origin >= HEADLINE_FROM}


def _groups(tested: Cases, keep: Bools) -> Iterator[tuple[Row, list[int]]]:
    """Each key after the method, with the positions of its cases."""
    groups: dict[tuple[tuple[str, Any], ...], list[int]] = {}
    for case in np.flatnonzero(keep).tolist():
        groups.setdefault(tuple(_key(int(tested.last_age[case]), int(tested.origin[case])).items()), []).append(case)
    return ((dict(key), members) for key, members in groups.items())


def population_rows(trial: Trial, infertility_ages: tuple[float, float]) -> list[Row]:
    """Run every method on one population and average its errors."""
    tested, completions = cases(trial.surface), complete(trial, infertility_ages)
    groups = list(_groups(tested, np.isfinite(completions["five_year"].value)))
    rows = []
    for method, estimate in completions.items():
        scores = _scores(tested.truth, estimate, completions)
        failure = "not_learned" if method in trial.learned else "not_identified"
        for key, members in groups:
            done = np.compress(np.isfinite(estimate.value[members]), members)
            means = {name: score[done].mean() for name, score in scores.items() if done.size}
            counts = {"cohorts": len(members), "not_completed": len(members) - done.size}
            rows.append({"method": method, **key, **counts, **means, "status": "ok" if done.size else failure})
    if not groups:
        nothing = {"cohorts": 0, "not_completed": 0, "status": "too_few_years"}
        for method, last_age in product(completions, LAST_AGES.tolist()):
            rows.append({"method": method, **_key(last_age, int(trial.surface.years[-1])), **nothing})
    return [{"population": trial.population, **row} for row in rows]


def backtest_results(
    rates: pd.DataFrame, infertility_ages: tuple[float, float] = INFERTILITY_AGES, mapper: Mapper = map
) -> pd.DataFrame:
    """The whole table in key order, NaN for NULL. `pooled` is refitted here; each population is scored by `mapper`."""
    work = list(trials(distinct_surfaces(rates)))
    results = mapper(partial(population_rows, infertility_ages=infertility_ages), work)
    frames = [pd.DataFrame(rows, columns=BACKTEST_RESULTS.column_names) for rows in results]
    table = pd.concat(frames) if frames else pd.DataFrame(columns=BACKTEST_RESULTS.column_names)
    return table.sort_values(BACKTEST_RESULTS.key_names, ignore_index=True)
