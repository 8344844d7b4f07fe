"""Curves fitted to cohorts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import loaded_bases, period_of, rows_of
from assets.measures.base import Block, measure
from estimators.cohort_curves import Curve, fit_curve
from estimators.cohort_totals import observe
from estimators.gompertz import Gompertz
from estimators.hadwiger import Hadwiger
from estimators.surface import Floats, Surface
from warehouse.tables import cohort_curves as tables

_GOMPERTZ = ("k", "modal_age", "b")
_HADWIGER = ("k", "mean_age", "b")


def _fit_rows(curve: Curve, names: tuple[str, ...], bases: dict[str, Surface]) -> Iterator[Block]:
    for basis, cohorts in bases.items():
        fits = fit_curve(curve, cohorts)
        yield {
            "cohort": cohorts.years,
            "basis": basis,
            "last_age": observe(cohorts).last_age,
            **dict(zip(names, fits.parameters.T, strict=True)),
            "rmse": fits.rmse,
            "status": fits.status,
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
    plain = rows_of(gompertz_fits, basis=basis, method="gompertz")
    infertile = rows_of(gompertz_fits, basis=basis, method="gompertz_infertility")
    ages = float(infertile["infertility_start"].iloc[0]), float(infertile["infertility_end"].iloc[0])
    curves = {}
    for method, curve, fits, names in (
        ("gompertz", Gompertz(), plain, _GOMPERTZ),
        ("gompertz_infertility", Gompertz(ages), infertile, _GOMPERTZ),
        ("hadwiger", Hadwiger(), rows_of(hadwiger_fits, basis=basis), _HADWIGER),
    ):
        parameters = np.column_stack([fits[name].to_numpy(dtype=float) for name in names])
        curves[method] = curve.evaluate(parameters, cohorts.midpoints)[0].T, fits["status"].to_numpy()
    return curves
