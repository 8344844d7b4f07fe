"""The rows of `backtest_results`, from the rates of all populations."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from assets.measures.base import surface_of
from assets.runtime._mapping import Mapper
from estimators.backtests._completions import LAST_AGES, Cases, Trial, cases, complete, trials
from estimators.curves.gompertz import INFERTILITY_AGES
from estimators.pooled import Estimate
from estimators.surface import Bools, Floats, Surface
from warehouse.providers.eurostat._places import country_of, is_region
from warehouse.providers.hfd._names import NAMES, PARTS
from warehouse.tables._schema import Table
from warehouse.tables.backtest import BACKTEST_RESULTS, HEADLINE_FROM

Row = dict[str, Any]

_EUROSTAT = "eurostat:"


def _distinct(names: Collection[str]) -> list[str]:
    registers = [name for name in names if not name.startswith("wpp:")] or names
    kept = [name for name in registers if not name.startswith(_EUROSTAT)]
    kept = [name for name in kept if not any(part in names for part in PARTS.get(name, ()))]
    taken = {name[:3] for name in kept if name in NAMES}
    codes = sorted(name.removeprefix(_EUROSTAT) for name in registers if name.startswith(_EUROSTAT))
    for code in codes:
        country = country_of(code[:2])
        if country not in taken and not any(other != code and other.startswith(code) for other in codes):
            kept.append(_EUROSTAT + code)
            if country and not is_region(code):
                taken.add(country)
    return kept


def distinct_surfaces(rates: pd.DataFrame) -> dict[str, Surface]:
    """The period rates of populations that share no births, so that none counts twice or learns from itself.

    Parts come before their whole and HFD before Eurostat. The UN's modelled rates count only if they are all there is.
    """
    by_name = {str(name): rows for name, rows in rates.groupby("population", observed=True)}
    return {name: surface_of(by_name[name]) for name in sorted(_distinct(by_name))}


def case_scores(truth: Floats, estimate: Estimate, rivals: Mapping[str, Estimate]) -> dict[str, Floats]:
    """By column of the table: each case's share of it, in percent."""

    def held(lower: Floats, upper: Floats) -> Floats:
        return np.where(np.isnan(lower), np.nan, (lower <= truth) & (truth <= upper))

    shares = {
        "mape": np.abs(estimate.value / truth - 1),
        "bias": estimate.value / truth - 1,
        **{f"{method}_mape": np.abs(rival.value / truth - 1) for method, rival in rivals.items()},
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
    rivals = {method: completions[method] for method in ("five_year", "five_year_fitted")}
    rows = []
    for method, estimate in completions.items():
        scores = case_scores(tested.truth, estimate, rivals)
        failure = "not_learned" if method in {*trial.learned, *trial.tempered} else "not_identified"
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


def scored_table(table: Table, results: Iterable[list[Row]]) -> pd.DataFrame:
    """The populations' rows as one frame in key order. A score of the past does not move, so it is firm."""
    frame = pd.DataFrame([row for rows in results for row in rows], columns=table.column_names)
    frame["grade"] = np.where(frame["status"] == "ok", "firm", "none")
    return frame.sort_values(table.key_names, ignore_index=True)


def backtest_results(
    rates: pd.DataFrame, infertility_ages: tuple[float, float] = INFERTILITY_AGES, mapper: Mapper = map
) -> pd.DataFrame:
    """The whole table in key order, NaN for NULL. Refitting is done here; `mapper` scores each population."""
    work = list(trials(distinct_surfaces(rates)))
    return scored_table(BACKTEST_RESULTS, mapper(partial(population_rows, infertility_ages=infertility_ages), work))
