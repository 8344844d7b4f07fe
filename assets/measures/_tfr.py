"""The TFR's own interval, and its forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_grades import is_precise
from assets.measures._level_errors import relative_error
from assets.measures.base import Block, measure, surface_of
from assets.measures.stored import _years_with_caveat
from estimators._period_forecast import forecast
from estimators._period_forecast.model import HORIZONS
from estimators._revisions import revision_error, widen
from estimators.stretches import latest_year, year_status
from estimators.surface import Bools, Ints, UnusableInputError
from warehouse.tables import _tfr as tables
from warehouse.tables._joined import BASES_FROM_TOTALS


def _having(caveats: pd.DataFrame, years: Ints, *codes: str) -> Bools:
    return np.isin(years, list(_years_with_caveat(caveats, *codes)))


@measure(tables.TFR_INTERVALS, group="period_fertility")
def tfr_intervals(rates: pd.DataFrame, caveats: pd.DataFrame, series_years: pd.DataFrame) -> Iterator[Block]:
    if rates.empty:
        return
    surface, years = surface_of(rates), np.unique(rates["year"].to_numpy(dtype=int))
    tfr, status = (each[years - surface.years[0]] for each in (surface.total(), year_status(surface)))
    basis, joining_error = np.full(years.size, "rates", dtype=object), np.zeros(years.size)
    _, ours, theirs = np.intersect1d(years, series_years["year"].to_numpy(dtype=int), return_indices=True)
    basis[ours] = series_years["basis"].to_numpy()[theirs]
    joining_error[ours] = np.nan_to_num(series_years["level_error"].to_numpy(dtype=float)[theirs])
    linked = _having(caveats, years, "linked")
    # Years that are joined on take the first source's level, and leave its years as open to revision as they were.
    last_year = min(latest_year(surface), years[(basis == "rates") & ~linked].max(initial=0))
    preliminary, modelled = _having(caveats, years, "provisional", "estimated"), _having(caveats, years, "modelled")
    error = tfr * np.hypot(revision_error(last_year - years, preliminary, modelled), joining_error)
    bounds = widen(tfr, error)
    reasons = {
        "partial_year": basis == "partial_year",
        "from_totals": np.isin(basis, BASES_FROM_TOTALS),
        "bridged": basis == "bridged",
        "linked": linked,
        "modelled": modelled,
        "preliminary": preliminary,
        "revisable": ~is_precise(tfr, bounds["lower_95"], bounds["upper_95"]),
    }
    status = np.where(status == "ok", np.select(list(reasons.values()), list(reasons), "ok"), status)
    yield {"year": years, "tfr": tfr, "standard_error": error, **bounds, "status": status}


@measure(tables.PERIOD_FORECAST, group="period_fertility")
def period_forecast(rates: pd.DataFrame, tfr_intervals: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    origin = latest_year(surface)
    try:
        result = forecast(surface.between(last=origin), relative_error(tfr_intervals, origin - np.arange(3)))
    except UnusableInputError as refusal:
        yield {"year": origin + HORIZONS, "status": refusal.status}
    else:
        bounds = result.tfr._asdict()
        status = "ok" if result.familiar else "unfamiliar"
        yield {"year": origin + HORIZONS, "tfr": bounds.pop("value"), **bounds, "status": status}
