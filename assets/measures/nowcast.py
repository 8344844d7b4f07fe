"""The nowcast of TFR†."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of
from estimators.nowcast import nowcast
from estimators.nowcast.model import LAGS
from estimators.surface import UnusableInputError
from warehouse.tables import nowcast as tables


@measure(tables.TFR_DAGGER_NOWCAST, group="cohort_shift")
def tfr_dagger_nowcast(rates: pd.DataFrame, tfr_dagger: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    """A year keeps the status of its `peak` TFR†, and has no nowcast if it has no TFR†."""
    recent = (tfr_dagger["method"].to_numpy() == "peak") & (tfr_dagger["year"].to_numpy() > rates["year"].max() - LAGS)
    years, plain, status = (tfr_dagger[name].to_numpy()[recent] for name in ("year", "tfr_dagger", "status"))
    values = np.full((3, years.size), np.nan)
    try:
        result = nowcast(surface_of(rates), break_years)
    except UnusableInputError as error:
        reason = np.full(years.size, error.status)
    else:
        in_stretch = np.isin(years, result.years)
        bounded = np.array([result.estimate, result.lower_80, result.upper_80])
        values[:, in_stretch] = bounded[:, np.isin(result.years, years)]
        reason = np.where(in_stretch, "implausible", "before_break")
    estimate, lower, upper = np.where(np.isnan(plain), np.nan, values)
    yield {
        "year": years,
        "estimate": estimate,
        "lower_80": lower,
        "upper_80": upper,
        "expected_revision": estimate - plain,
        "status": np.where(np.isnan(estimate) & np.isfinite(plain), reason, status),
        "grade": "provisional",
    }
