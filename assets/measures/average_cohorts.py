"""Completed fertility averaged over the cohorts of each year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import BOUNDS, columns_of, forecast_surfaces, unfamiliar
from assets.measures._cohort_bounds import cell_errors
from assets.measures._cohort_grades import adds_births, is_precise
from assets.measures.base import Block, measure, surface_of
from assets.measures.grading import moving
from estimators._revisions import widen
from estimators.cohorts._totals import along_cohorts, observe
from estimators.cohorts.acf import fill_cohorts
from estimators.surface import Floats, Surface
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


def _relative_error(period: Surface, rates: Floats, errors: Floats) -> Floats:
    """By year: the relative errors of its cohorts' totals, weighted by its births. The arrays are by age and cohort."""
    by_cohort = np.nansum(rates * errors, axis=0) / np.maximum(np.nansum(rates, axis=0), 1e-12)
    return (period.rates * by_cohort[period.cohort_index]).sum(axis=0) / np.maximum(period.total(), 1e-12)


@measure(ACF, group="acf")
def acf(
    rates: pd.DataFrame,
    cohort_completions: pd.DataFrame,
    pooled_rates: pd.DataFrame,
    tempered_rates: pd.DataFrame,
    tfr_intervals: pd.DataFrame,
) -> Iterator[Block]:
    period = surface_of(rates)
    filled, cohorts = fill_cohorts(period), period.by_cohort()
    observed, completions = observe(cohorts), {"schoen": vars(filled.average())}
    for method in ("gompertz", "gompertz_infertility"):
        rest, status = columns_of(cohort_completions, "remaining", "status", basis="rr", method=method)
        rows = vars(filled.average(rest))
        completions[method] = rows | {"status": _with_doubts(rows["status"], period, status)}
    errors = cell_errors(tfr_intervals, cohorts, "rr")
    for method, forecast_rates in (("pooled", pooled_rates), ("tempered", tempered_rates)):
        paths = {name: along_cohorts(each, cohorts) for name, each in forecast_surfaces(period, forecast_rates).items()}
        rests = {name: observed.remaining(path) for name, path in paths.items()}
        rows = vars(filled.average(rests["asfr"]))
        doubts = np.where(unfamiliar(tempered_rates) & adds_births(rests["asfr"]), "unfamiliar", "")
        fell_back = (rows["share_fallback"] > 0) & np.isfinite(rows["acf"])
        bounds = {name: np.where(fell_back, np.nan, filled.average(rests[name]).acf) for name in BOUNDS}
        completions[method] = {
            **rows,
            **widen(rows["acf"], rows["acf"] * _relative_error(period, paths["asfr"], errors), **bounds),
            "status": np.where(fell_back, "no_forecast", _with_doubts(rows["status"], period, doubts)),
        }
    widest = [completions[HEADLINE_METHOD][name] for name in ("lower_95", "upper_95")]
    for method, rows in completions.items():
        firm = is_precise(rows["acf"], *widest) & (rows["share_imputed"] <= _FIRM_IMPUTED)
        yield {"year": period.years, "completion": method, **rows, "grade": moving(~firm)}
