"""Fit a curve to every cohort at once by least squares, and say which fits the data identify (Goldstein 2010)."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators.cohorts._totals import FIRST_AGE, Observed, observe
from estimators.curves._batch_least_squares import Solution, solve
from estimators.surface import Bools, Floats, Labels, Surface

MIN_LAST_AGE = 28
"""Before this age a hump of early births cannot be told from the cohort's peak."""
YEARS_PAST_PEAK = 2
_OLDER_COHORTS = 5
"""A cohort must also be past the median peak age of this many before it."""
MAX_MISFIT, MAX_EARLY_MISFIT, EARLY_AGE = 0.4, 0.25, 40
"""The root mean square of the residuals over that of the rates; less before age 40, when a forecast rests on it."""
MAX_RELATIVE_ERROR = 0.2
"""The standard error of a parameter over its value."""
MAX_PEAK_SHARE = 0.2
"""The curve's highest rate over its sum; a narrower curve follows a few chance births."""
MAX_REMAINING = 0.5
"""The fertility that the curve forecasts over the fertility seen."""


class Curve(Protocol):
    """A schedule with three positive parameters, such as `Gompertz` or `Hadwiger`."""

    def evaluate(self, parameters: Floats, x: Floats) -> tuple[Floats, Floats]: ...

    def start(self, peak_age: Floats, peak_rate: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class CurveFits:
    """Arrays by cohort; the numbers are NaN unless `status` is `ok`."""

    parameters: Floats
    """A row for each cohort, in the curve's order."""
    rmse: Floats
    completed: Floats
    """The fertility seen plus the curve at the remaining ages. A complete cohort has its total even without a fit."""
    status: Labels


def _peak(x: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """The age and height of each row's highest three-year mean."""
    smooth = np.nan_to_num(rates[:, :-2] + rates[:, 1:-1] + rates[:, 2:]) / 3
    return x[1 + smooth.argmax(axis=1)], smooth.max(axis=1)


def starting_values(curve: Curve, x: Floats, rates: Floats) -> Floats:
    """The logs of the parameters from which each row's search starts."""
    return np.log(curve.start(*_peak(x, rates)))


def least_squares(curve: Curve, x: Floats, rates: Floats) -> Solution:
    """Fit each row of `rates` (NaN where unseen) at exact ages `x`, without judging it. The parameters are logs."""
    return solve(lambda logs: curve.evaluate(np.exp(logs), x), starting_values(curve, x, rates), rates)


def _is_past_peak(peak_age: Floats, last_age: Floats) -> Bools:
    return (last_age >= MIN_LAST_AGE) & (last_age + 0.5 - peak_age >= YEARS_PAST_PEAK)


def eligibility(cohorts: Surface, observed: Observed) -> Labels:
    """By cohort: `ok` if its rates allow a fit, or the reason why not."""
    peak_age, peak_rate = _peak(cohorts.midpoints, cohorts.rates.T)
    # One cohort's rates can dip early by chance, so it must also be past the median peak of those just before it.
    known = np.pad(np.where(np.isnan(observed.total), 0.0, peak_age), (_OLDER_COHORTS, 0))
    peak_age = np.maximum(peak_age, np.median(sliding_window_view(known[:-1], _OLDER_COHORTS), axis=1))
    return np.select(
        [
            np.isnan(observed.total),
            observed.last_age < MIN_LAST_AGE,
            peak_rate == 0,
            ~_is_past_peak(peak_age, observed.last_age),
        ],
        [observed.status, "before_peak", "no_births", "before_peak"],
        "ok",
    )


def _relative_error(solution: Solution, points: Floats) -> Floats:
    """The largest standard error of a log parameter: the root of the diagonal of s²·(JᵀJ)⁻¹."""
    strengths, directions = np.linalg.eigh(solution.curvature)
    strengths = np.maximum(strengths, 1e-14 * strengths[:, -1:] + 1e-100)
    variances = (directions**2 / strengths[:, None, :]).sum(axis=2).max(axis=1)
    return np.sqrt(variances * solution.sse / (points - solution.parameters.shape[1]))


def _fits_poorly(misfit: Floats, last_age: Floats) -> Bools:
    """A young cohort is also judged by the median cohort, since in a noisy population a few look smooth by chance."""
    usual = np.median(misfit) if misfit.size else 0.0
    return np.where(last_age < EARLY_AGE, np.maximum(misfit, usual) > MAX_EARLY_MISFIT, misfit > MAX_MISFIT)


def fit_curve(curve: Curve, cohorts: Surface) -> CurveFits:
    """Fit `curve` to each cohort of a surface of cohorts (`Surface.by_cohort()`, or cohort rates)."""
    observed, x = observe(cohorts), cohorts.midpoints
    status = eligibility(cohorts, observed).astype(object)
    tried = np.flatnonzero(status == "ok")
    rates, last_age = cohorts.rates.T[tried], observed.last_age[tried]
    solution = least_squares(curve, x, rates)
    found = np.exp(solution.parameters)
    with np.errstate(all="ignore"):
        fitted = curve.evaluate(found, x)[0]
    remaining = (fitted * observed.unseen.T[tried]).sum(axis=1)
    points = np.isfinite(rates).sum(axis=1)
    peak_age = x[fitted.argmax(axis=1)]
    status[tried] = np.select(
        [
            ~solution.converged,
            _fits_poorly(np.sqrt(solution.sse / np.nansum(rates**2, axis=1)), last_age),
            ~_is_past_peak(peak_age, last_age),
            (_relative_error(solution, points) > MAX_RELATIVE_ERROR)
            | (remaining > MAX_REMAINING * observed.total[tried])
            | (fitted.max(axis=1) > MAX_PEAK_SHARE * fitted.sum(axis=1))
            | (peak_age < FIRST_AGE)
            | (found[:, 1] > x[-1]),
        ],
        ["not_converged", "poor_fit", "before_peak", "not_identified"],
        "ok",
    )
    results = np.full((status.size, 5), np.nan)
    results[tried] = np.column_stack([found, np.sqrt(solution.sse / points), remaining])
    results[status != "ok"] = np.nan
    completed = observed.total + np.where(observed.status == "complete", 0.0, results[:, 4])
    return CurveFits(results[:, :3], results[:, 3], completed, status.astype(str))
