"""The cases of `nowcast_backtest`: TFR† of the last years, against its value 15 years later."""

from contextlib import suppress

import pandas as pd

from assets.backtests._driver import Cases, distinct_surfaces, score, scored_table, untested
from assets.runtime._mapping import Mapper
from estimators.backtests._completions import without_bounds
from estimators.backtests._nowcast import backtest
from estimators.surface import UnusableInputError
from warehouse.tables.nowcast import NOWCAST_BACKTEST


def _cases(population: str, method: str, rows: pd.DataFrame) -> Cases:
    origin, lag, outcome, value, lower, upper = (
        rows[name].to_numpy() for name in ("origin", "lag", "outcome", "estimate", "lower_80", "upper_80")
    )
    estimate = without_bounds(value)._replace(lower_80=lower, upper_80=upper)
    return Cases(population, {"origin": origin, "lag": lag}, outcome, {method: estimate})


def nowcast_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    """The nowcast learns from the other populations' own cuts, so `mapper` makes the cuts and all else is done here."""
    surfaces, cases = distinct_surfaces(rates), []
    with suppress(UnusableInputError):
        groups = pd.DataFrame(backtest(surfaces, mapper)).groupby(["population", "method"])
        cases = [_cases(str(population), str(method), rows) for (population, method), rows in groups]
    tested = {each.population for each in cases}
    cases += [untested(name, surfaces[name], ["nowcast"], lag=0) for name in surfaces.keys() - tested]
    rows = [row for each in cases for row in score(NOWCAST_BACKTEST, each)]
    for row in rows:
        if row["method"].startswith("nowcast") and row["intervals"] < row["cases"]:
            row["status"] = "not_learned"
    return scored_table(NOWCAST_BACKTEST, [rows])
