"""Curves fitted to cohorts, the cohorts' completed fertility, and its average over the cohorts of each year."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of
from estimators import pooled
from estimators.acf import fill_cohorts
from estimators.cohort_curves import Curve, fit_curve
from estimators.cohort_totals import FIRST_AGE, LAST_AGE, along_cohorts, observe
from estimators.extrapolation import extended, five_year, frozen
from estimators.gompertz import Gompertz
from estimators.hadwiger import Hadwiger
from estimators.surface import Floats, Surface, UnusableInputError
from warehouse.tables import cohorts as tables

_BOUNDS = ("lower_80", "upper_80", "lower_95", "upper_95")
_GOMPERTZ = ("k", "modal_age", "b")
_HADWIGER = ("k", "mean_age", "b")
_MAX_TREND = 0.5
"""The most that the five-year trend may move a cohort's total from its total at frozen rates, as a share of that."""
_LAGS = {"rr": (0,), "vh": (0, 1)}
"""The years after cohort + age that a rate of each basis spans."""


def _period(rates: pd.DataFrame) -> Surface:
    """The period rates; for a population that has only cohort rates, a surface that knows nothing."""
    ages = np.arange(FIRST_AGE, LAST_AGE + 1)
    return surface_of(rates) if len(rates) else Surface(np.full((ages.size, 1), np.nan), ages, [0])


def _bases(rates: pd.DataFrame, cohort_rates: pd.DataFrame) -> dict[str, Surface]:
    """The surface of cohorts on each basis that is loaded; cohort rates get every age that the period rates have."""
    period = _period(rates)
    bases = {"rr": period.by_cohort()} if len(rates) else {}
    if len(cohort_rates):
        given = surface_of(cohort_rates, time="cohort")
        below, above = max(given.ages[0] - period.ages[0], 0), max(period.ages[-1] - given.ages[-1], 0)
        padded = np.pad(given.rates, ((below, above), (0, 0)), constant_values=np.nan)
        bases["vh"] = Surface(padded, given.ages[0] - below + np.arange(len(padded)), given.years)
    return bases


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
    bases = _bases(rates, cohort_rates)
    for method, ages in (("gompertz", None), ("gompertz_infertility", infertility_ages)):
        start, end = ages or (None, None)
        for rows in _fit_rows(Gompertz(ages), _GOMPERTZ, bases):
            yield {**rows, "method": method, "infertility_start": start, "infertility_end": end}


@measure(tables.HADWIGER_FITS, group="cohort_completion")
def hadwiger_fits(rates: pd.DataFrame, cohort_rates: pd.DataFrame) -> Iterator[Block]:
    return _fit_rows(Hadwiger(), _HADWIGER, _bases(rates, cohort_rates))


@measure(tables.POOLED_RATES, group="cohort_completion")
def pooled_rates(rates: pd.DataFrame) -> Iterator[Block]:
    period = surface_of(rates)
    with suppress(UnusableInputError):
        forecast = pooled.forecast(period)
        year, age = np.meshgrid(forecast.rates.years, period.ages)
        ahead = (year > period.years[-1]) & (year - age <= period.cohorts[-1])
        paths = (path[ahead] for path in forecast.interval(lambda scenario: scenario.rates))
        yield {"year": year[ahead], "age": age[ahead], **dict(zip(("asfr", *_BOUNDS), paths, strict=True))}


def _pooled_paths(period: Surface, pooled_rates: pd.DataFrame) -> dict[str, Surface]:
    """The period rates followed by the pooled forecast (`asfr`), and by each of its bounds."""
    year, age = (pooled_rates[name].to_numpy(dtype=int) for name in ("year", "age"))
    future = np.full((period.ages.size, period.ages.size), np.nan)
    paths = {}
    for name in ("asfr", *_BOUNDS):
        future[age - period.ages[0], year - period.years[-1] - 1] = pooled_rates[name].to_numpy(dtype=float)
        paths[name] = extended(period, future)
    return paths


def _extrapolations(period: Surface) -> dict[str, Surface]:
    """The period rates carried forward by each plain method, or left as they are where it cannot."""
    carried = {"frozen": period, "five_year": period}
    if period.rates[:, -1].any():
        carried["frozen"] = frozen(period, period.ages.size)
        with suppress(UnusableInputError):
            carried["five_year"] = five_year(period, period.ages.size)
    return carried


def _rows_of(table: pd.DataFrame, **where: str) -> pd.DataFrame:
    """The rows of one basis and method: one for each of its cohorts, oldest first."""
    return table[np.logical_and.reduce([np.asarray(table[name].array == value) for name, value in where.items()])]


def _fitted_curves(
    basis: str, cohorts: Surface, gompertz_fits: pd.DataFrame, hadwiger_fits: pd.DataFrame
) -> Iterator[tuple[str, Floats, np.ndarray]]:
    """Each curve's method, its rates by age and cohort, and the status of its fits."""
    plain = _rows_of(gompertz_fits, basis=basis, method="gompertz")
    infertile = _rows_of(gompertz_fits, basis=basis, method="gompertz_infertility")
    ages = float(infertile["infertility_start"].iloc[0]), float(infertile["infertility_end"].iloc[0])
    for method, curve, fits, names in (
        ("gompertz", Gompertz(), plain, _GOMPERTZ),
        ("gompertz_infertility", Gompertz(ages), infertile, _GOMPERTZ),
        ("hadwiger", Hadwiger(), _rows_of(hadwiger_fits, basis=basis), _HADWIGER),
    ):
        parameters = np.column_stack([fits[name].to_numpy(dtype=float) for name in names])
        yield method, curve.evaluate(parameters, cohorts.midpoints)[0].T, fits["status"].to_numpy()


@measure(tables.COHORT_COMPLETIONS, group="cohort_completion")
def cohort_completions(
    rates: pd.DataFrame,
    cohort_rates: pd.DataFrame,
    gompertz_fits: pd.DataFrame,
    hadwiger_fits: pd.DataFrame,
    pooled_rates: pd.DataFrame,
) -> Iterator[Block]:
    period = _period(rates)
    paths = _pooled_paths(period, pooled_rates)
    carried = _extrapolations(period) | {"pooled": paths["asfr"]}
    for basis, cohorts in _bases(rates, cohort_rates).items():
        observed = observe(cohorts)
        bounds = {
            name: observed.total + observed.remaining(along_cohorts(paths[name], cohorts, _LAGS[basis]))
            for name in _BOUNDS
        }
        forecasts: dict[str, tuple[Floats, np.ndarray]] = {
            method: (observed.remaining(forecast), np.asarray(reason))
            for method, forecast, reason in (
                *_fitted_curves(basis, cohorts, gompertz_fits, hadwiger_fits),
                *((name, along_cohorts(path, cohorts, _LAGS[basis]), "no_forecast") for name, path in carried.items()),
            )
        }
        level, trend = forecasts["frozen"][0], forecasts["five_year"][0]
        runaway = np.abs(trend - level) > _MAX_TREND * (observed.total + level)
        forecasts["five_year"] = np.where(runaway, np.nan, trend), np.where(runaway, "implausible", "no_forecast")
        for method, (remaining, reason) in forecasts.items():
            yield {
                "cohort": cohorts.years,
                "basis": basis,
                "method": method,
                "last_age": observed.last_age,
                "observed": observed.total,
                "remaining": remaining,
                "completed": observed.total + remaining,
                **(bounds if method == "pooled" else {}),
                "status": np.where((observed.status == "ok") & np.isnan(remaining), reason, observed.status),
            }


@measure(tables.UNMET_NEED, group="cohort_completion")
def unmet_need(cohort_completions: pd.DataFrame) -> Iterator[Block]:
    plain, infertile = (_rows_of(cohort_completions, method=each) for each in ("gompertz", "gompertz_infertility"))
    status = np.where(plain["status"] == "ok", infertile["status"], plain["status"])
    gap = plain["completed"].to_numpy(dtype=float) - infertile["completed"].to_numpy(dtype=float)
    yield {
        **{name: plain[name].to_numpy() for name in ("cohort", "basis")},
        "last_age": plain["last_age"].to_numpy(dtype=float),
        "unmet_need": np.where(status == "ok", gap, np.nan),
        "status": status,
    }


@measure(tables.ACF, group="acf")
def acf(rates: pd.DataFrame, cohort_completions: pd.DataFrame, pooled_rates: pd.DataFrame) -> Iterator[Block]:
    period = surface_of(rates)
    filled, cohorts = fill_cohorts(period), period.by_cohort()
    yield {"year": period.years, "completion": "schoen", **vars(filled.average())}
    diagonals = _rows_of(cohort_completions, basis="rr")
    methods, remaining = diagonals["method"].to_numpy(), diagonals["remaining"].to_numpy(dtype=float)
    for method in ("gompertz", "gompertz_infertility", "pooled"):
        rows = vars(filled.average(remaining[methods == method])).copy()
        if method == "pooled":
            observed, paths = observe(cohorts), _pooled_paths(period, pooled_rates)
            fell_back = (rows["share_fallback"] > 0) & np.isfinite(rows["acf"])
            rows["status"] = np.where(fell_back, "no_forecast", rows["status"])
            for name in _BOUNDS:
                bound = filled.average(observed.remaining(along_cohorts(paths[name], cohorts))).acf
                rows[name] = np.where(fell_back, np.nan, bound)
        yield {"year": period.years, "completion": method, **rows}
