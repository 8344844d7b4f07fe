"""The TFR's own interval, and its forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_grades import settled
from assets.measures._level_errors import with_level_error
from assets.measures.base import Block, measure, surface_of
from estimators._period_forecast import HORIZONS, forecast
from estimators._revisions import revision_error, widen
from estimators.stretches import latest_year, year_status
from estimators.surface import Bools, Ints, UnusableInputError
from warehouse.tables import _tfr as tables


def _having(caveats: pd.DataFrame, years: Ints, *codes: str) -> Bools:
    """Which years' rates have one of these caveats."""
    chosen = (caveats["table_name"].to_numpy() == "rates") & np.isin(caveats["caveat"].to_numpy(), codes)
    return np.isin(years, caveats["year"].to_numpy(dtype=int)[chosen])


@measure(tables.TFR_INTERVALS, group="period_fertility")
def tfr_intervals(rates: pd.DataFrame, caveats: pd.DataFrame) -> Iterator[Block]:
    surface, years = surface_of(rates), np.unique(rates["year"].to_numpy(dtype=int))
    tfr, status = (each[years - surface.years[0]] for each in (surface.total(), year_status(surface)))
    preliminary, modelled = _having(caveats, years, "provisional", "estimated"), _having(caveats, years, "modelled")
    error = tfr * revision_error(latest_year(surface) - years, preliminary, modelled)
    bounds = widen(tfr, error)
    reasons = {
        "modelled": modelled,
        "preliminary": preliminary,
        "revisable": ~settled(tfr, bounds["lower_95"], bounds["upper_95"]),
    }
    status = np.where(status == "ok", np.select(list(reasons.values()), list(reasons), "ok"), status)
    yield {"year": years, "tfr": tfr, "standard_error": error, **bounds, "status": status}


@measure(tables.PERIOD_FORECAST, group="period_fertility")
def period_forecast(rates: pd.DataFrame, tfr_intervals: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    origin = latest_year(surface)
    years = origin + HORIZONS
    try:
        tfr, error = forecast(surface.between(last=origin))
    except UnusableInputError as refusal:
        yield {"year": years, "status": refusal.status}
    else:
        yield {
            "year": years,
            "tfr": tfr,
            **with_level_error(tfr_intervals, years, tfr, **widen(tfr, error)),
            "status": "ok",
        }
