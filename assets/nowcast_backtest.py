"""The rows of `nowcast_backtest`, from all populations' rates."""

import numpy as np
import pandas as pd

from assets.measures.base import surface_of
from estimators.nowcast_backtest import backtest
from estimators.surface import Surface, UnusableInputError
from warehouse.hfd.names import PARTS
from warehouse.tables.nowcast import NOWCAST_BACKTEST


def distinct_surfaces(rates: pd.DataFrame) -> dict[str, Surface]:
    """Each population's surface, with no birth counted twice: all the parts of a whole if they are there, else it."""
    surfaces = {str(code): surface_of(rows) for code, rows in rates.groupby("population", observed=True)}
    for whole, parts in PARTS.items():
        if whole in surfaces:
            for code in (whole,) if surfaces.keys() >= set(parts) else parts:
                surfaces.pop(code, None)
    return surfaces


def _summary(errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(decade=errors["origin"] // 10 * 10, absolute=errors["error"].abs())
    rows = errors.groupby(NOWCAST_BACKTEST.key_names, as_index=False).agg(
        cases=("error", "size"),
        mean_absolute_error=("absolute", "mean"),
        bias=("error", "mean"),
        intervals=("covered", "count"),
        coverage_80=("covered", "mean"),
    )
    learned = (rows["method"] == "plain") | (rows["intervals"] == rows["cases"])
    return rows.assign(status=np.where(learned, "ok", "not_learned"))


def nowcast_backtest(rates: pd.DataFrame) -> pd.DataFrame:
    """Errors and coverage by population, method, lag and decade. A population without a case gets one row of status."""
    surfaces = distinct_surfaces(rates)
    try:
        rows = _summary(pd.DataFrame(backtest(surfaces))).to_dict("records")
    except UnusableInputError:
        rows = []
    untested = {"method": "nowcast", "lag": 0, "cases": 0, "intervals": 0, "status": "too_few_years"}
    for code in surfaces.keys() - {row["population"] for row in rows}:
        rows.append({"population": code, "decade": surfaces[code].years[-1] // 10 * 10, **untested})
    frame = pd.DataFrame(rows, columns=NOWCAST_BACKTEST.column_names)
    return frame.sort_values(NOWCAST_BACKTEST.key_names, ignore_index=True)
