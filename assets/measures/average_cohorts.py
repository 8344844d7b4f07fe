"""Completed fertility averaged over the cohorts of each year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import BOUNDS, forecast_surfaces, rows_of, unfamiliar
from assets.measures._cohort_grades import FIRM_IMPUTED, MOST_FLAGGED
from assets.measures.base import Block, measure, surface_of
from estimators.acf import AverageCohortFertility, fill_cohorts
from estimators.cohort_totals import along_cohorts, observe
from estimators.surface import Bools, Surface
from warehouse.tables.cohorts import ACF


def _rows(period: Surface, result: AverageCohortFertility, doubt: str = "", flagged: Bools | None = None) -> Block:
    """`flagged` are the cohorts whose rest is doubtful, for the reason `doubt`."""
    doubtful = np.zeros(period.years.size, dtype=bool)
    if flagged is not None:
        doubtful = (period.rates * flagged[period.cohort_index]).sum(axis=0) > MOST_FLAGGED * period.total()
    return {
        "year": period.years,
        **vars(result),
        "status": np.where(doubtful & np.isin(result.status, ("ok", "partly_imputed")), doubt, result.status),
        "grade": np.where(result.share_imputed > FIRM_IMPUTED, "provisional", "firm"),
    }


@measure(ACF, group="acf")
def acf(
    rates: pd.DataFrame, cohort_completions: pd.DataFrame, pooled_rates: pd.DataFrame, tempered_rates: pd.DataFrame
) -> Iterator[Block]:
    period = surface_of(rates)
    filled, cohorts = fill_cohorts(period), period.by_cohort()
    yield {"completion": "schoen", **_rows(period, filled.average())}
    for method in ("gompertz", "gompertz_infertility"):
        curve = rows_of(cohort_completions, basis="rr", method=method)
        result = filled.average(curve["remaining"].to_numpy(dtype=float))
        yield {"completion": method, **_rows(period, result, "heavy_tail", curve["status"].to_numpy() == "heavy_tail")}
    observed = observe(cohorts)
    for method, forecast_rates in (("pooled", pooled_rates), ("tempered", tempered_rates)):
        rests = {
            name: observed.remaining(along_cohorts(surface, cohorts))
            for name, surface in forecast_surfaces(period, forecast_rates).items()
        }
        result = filled.average(rests["asfr"])
        flagged = unfamiliar(tempered_rates) & (rests["asfr"] > MOST_FLAGGED * filled.seen)
        rows = _rows(period, result, "unfamiliar", flagged)
        fell_back = (result.share_fallback > 0) & np.isfinite(result.acf)
        yield {
            "completion": method,
            **rows,
            **{name: np.where(fell_back, np.nan, filled.average(rests[name]).acf) for name in BOUNDS},
            "status": np.where(fell_back, "no_forecast", np.asarray(rows["status"])),
        }
