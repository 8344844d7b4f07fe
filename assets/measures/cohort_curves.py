"""Curves fitted to cohorts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import columns_of, loaded_bases, period_of
from assets.measures.base import Block, measure
from assets.measures.grading import moving
from estimators.cohorts._totals import observe
from estimators.curves.fits import Curve, fit_curve
from estimators.curves.gompertz import Gompertz
from estimators.curves.hadwiger import Hadwiger
from estimators.surface import Floats, Surface
from warehouse.tables import cohort_curves as tables

_GOMPERTZ = ("k", "modal_age", "b")
_HADWIGER = ("k", "mean_age", "b")
_SETTLED_AGE = 47
"""The ages after it no longer move a curve's parameters."""


def _fit_rows(curve: Curve, names: tuple[str, ...], bases: dict[str, Surface]) -> Iterator[Block]:
    for basis, cohorts in bases.items():
        fits, last_age = fit_curve(curve, cohorts), observe(cohorts).last_age
        yield {
            "cohort": cohorts.years,
            "basis": basis,
            "last_age": last_age,
            **dict(zip(names, fits.parameters.T, strict=True)),
            "rmse": fits.rmse,
            "status": fits.status,
            "grade": moving(last_age < _SETTLED_AGE),
        }


@measure(tables.GOMPERTZ_FITS, group="cohort_completion")
def gompertz_fits(
    rates: pd.DataFrame, cohort_rates: pd.DataFrame, infertility_ages: tuple[float, float]
) -> Iterator[Block]:
    bases = loaded_bases(period_of(rates), cohort_rates)
    for method, ages in (("gompertz", None), ("gompertz_infertility", infertility_ages)):
        start, end = ages or (None, None)
        for rows in _fit_rows(Gompertz(ages), _GOMPERTZ, bases):
            yield {**rows, "method": method, "infertility_start": start, "infertility_end": end}


@measure(tables.HADWIGER_FITS, group="cohort_completion")
def hadwiger_fits(rates: pd.DataFrame, cohort_rates: pd.DataFrame) -> Iterator[Block]:
    return _fit_rows(Hadwiger(), _HADWIGER, loaded_bases(period_of(rates), cohort_rates))


def fitted_curves(
    basis: str, cohorts: Surface, gompertz_fits: pd.DataFrame, hadwiger_fits: pd.DataFrame
) -> dict[str, tuple[Floats, np.ndarray]]:
    """By method: its curve's rates by age and cohort, and the status of its fits."""
    infertile = {"basis": basis, "method": "gompertz_infertility"}
    start, end = columns_of(gompertz_fits, "infertility_start", "infertility_end", **infertile)
    curves = {}
    for method, curve, (status, *parameters) in (
        ("gompertz", Gompertz(), columns_of(gompertz_fits, "status", *_GOMPERTZ, basis=basis, method="gompertz")),
        (
            "gompertz_infertility",
            Gompertz((start[0], end[0])),
            columns_of(gompertz_fits, "status", *_GOMPERTZ, **infertile),
        ),
        ("hadwiger", Hadwiger(), columns_of(hadwiger_fits, "status", *_HADWIGER, basis=basis)),
    ):
        curves[method] = curve.evaluate(np.column_stack(parameters), cohorts.midpoints)[0].T, status
    return curves
