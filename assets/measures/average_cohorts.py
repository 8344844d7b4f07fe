"""Completed fertility averaged over the cohorts of each year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import BOUNDS, columns_of, forecast_surfaces, unfamiliar
from assets.measures._cohort_grades import material, settled
from assets.measures.base import Block, measure, surface_of
from assets.measures.grading import moving
from estimators.cohorts._totals import along_cohorts, observe
from estimators.cohorts.acf import fill_cohorts
from estimators.surface import Surface
from warehouse.tables.cohorts import ACF, HEADLINE_METHOD

_FIRM_IMPUTED = 0.05
"""The share of a firm ACF that may be filled in."""
_MOST_DOUBTED = 0.1
"""The share of a year's births that may be to cohorts with a doubtful rest before its ACF is doubtful too."""


def _with_doubts(status: np.ndarray, period: Surface, by_cohort: np.ndarray) -> np.ndarray:
    """Each year's status, or that of its cohorts with a doubtful rest."""
    doubted = np.zeros(period.cohorts.size, dtype=bool)
    for doubt in ("heavy_tail", "outside_interval", "unfamiliar"):
        if (own := by_cohort == doubt).any():
            doubted |= own
            share = (period.rates * doubted[period.cohort_index]).sum(axis=0) > _MOST_DOUBTED * period.total()
            status = np.where(share & ((status == "ok") | (status == "partly_imputed")), doubt, status)
    return status


@measure(ACF, group="acf")
def acf(
    rates: pd.DataFrame, cohort_completions: pd.DataFrame, pooled_rates: pd.DataFrame, tempered_rates: pd.DataFrame
) -> Iterator[Block]:
    period = surface_of(rates)
    filled, cohorts = fill_cohorts(period), period.by_cohort()
    observed, completions = observe(cohorts), {"schoen": vars(filled.average())}
    for method in ("gompertz", "gompertz_infertility"):
        rest, status = columns_of(cohort_completions, "remaining", "status", basis="rr", method=method)
        rows = vars(filled.average(rest))
        completions[method] = rows | {"status": _with_doubts(rows["status"], period, status)}
    for method, forecast_rates in (("pooled", pooled_rates), ("tempered", tempered_rates)):
        rests = {
            name: observed.remaining(along_cohorts(surface, cohorts))
            for name, surface in forecast_surfaces(period, forecast_rates).items()
        }
        rows = vars(filled.average(rests["asfr"]))
        doubts = np.where(unfamiliar(tempered_rates) & material(rests["asfr"]), "unfamiliar", "")
        fell_back = (rows["share_fallback"] > 0) & np.isfinite(rows["acf"])
        completions[method] = {
            **rows,
            **{name: np.where(fell_back, np.nan, filled.average(rests[name]).acf) for name in BOUNDS},
            "status": np.where(fell_back, "no_forecast", _with_doubts(rows["status"], period, doubts)),
        }
    widest = [completions[HEADLINE_METHOD][name] for name in ("lower_95", "upper_95")]
    for method, rows in completions.items():
        firm = settled(rows["acf"], *widest) & (rows["share_imputed"] <= _FIRM_IMPUTED)
        yield {"year": period.years, "completion": method, **rows, "grade": moving(~firm)}
