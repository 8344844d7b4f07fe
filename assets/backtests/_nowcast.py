"""The rows of `nowcast_backtest`, from all populations' rates."""

import numpy as np
import pandas as pd

from assets.backtests._completions import distinct_surfaces
from assets.runtime._mapping import Mapper
from estimators.backtests._nowcast import backtest
from estimators.surface import UnusableInputError
from warehouse.tables.nowcast import NOWCAST_BACKTEST


def _summary(errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(decade=errors["origin"] // 10 * 10, absolute=errors["error"].abs())
    rows = errors.groupby(NOWCAST_BACKTEST.key_names, as_index=False).agg(
        cases=("error", "size"),
        mean_absolute_error=("absolute", "mean"),
        bias=("error", "mean"),
        intervals=("covered", "count"),
        coverage_80=("covered", "mean"),
    )
    learned = ~rows["method"].str.startswith("nowcast") | (rows["intervals"] == rows["cases"])
    return rows.assign(status=np.where(learned, "ok", "not_learned"), grade=np.where(learned, "firm", "doubtful"))


def nowcast_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    """Errors and coverage by population, method, lag and decade. A population without a case gets one row of status."""
    surfaces = distinct_surfaces(rates)
    try:
        rows = _summary(pd.DataFrame(backtest(surfaces, mapper))).to_dict("records")
    except UnusableInputError:
        rows = []
    for code in surfaces.keys() - {row["population"] for row in rows}:
        decade = surfaces[code].years[-1] // 10 * 10
        values = (code, "nowcast", 0, decade, 0, np.nan, np.nan, 0, np.nan, "too_few_years", "none")
        rows.append(dict(zip(NOWCAST_BACKTEST.column_names, values, strict=True)))
    frame = pd.DataFrame(rows, columns=NOWCAST_BACKTEST.column_names)
    return frame.sort_values(NOWCAST_BACKTEST.key_names, ignore_index=True)
