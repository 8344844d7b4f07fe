"""The plain way to fit every cohort: one call of SciPy's least squares each. The batch is timed against it."""

import time
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from estimators.cohorts._totals import observe
from estimators.curves.fits import Curve, eligibility, least_squares, starting_values
from estimators.curves.gompertz import INFERTILITY_AGES, Gompertz
from estimators.curves.hadwiger import Hadwiger
from estimators.surface import Floats, Surface

CURVES: dict[str, Curve] = {
    "gompertz": Gompertz(),
    "gompertz_infertility": Gompertz(INFERTILITY_AGES),
    "hadwiger": Hadwiger(),
}


class Comparison(NamedTuple):
    fits: int
    batch_seconds: float
    loop_seconds: float
    worst_ratio: float
    """The highest ratio of the batch's squared error to the loop's."""


def fitted_cohorts(surfaces: Iterable[Surface]) -> Floats:
    """A row of rates for each cohort that the pipeline fits, from period surfaces with the same ages."""
    diagonals = [surface.by_cohort() for surface in surfaces]
    return np.vstack([each.rates.T[eligibility(each, observe(each)) == "ok"] for each in diagonals])


def _fit_one(curve: Curve, x: Floats, rates: Floats, start: Floats) -> float:
    def residuals(logs: Floats) -> Floats:
        return curve.evaluate(np.exp(logs)[None], x)[0][0] - rates

    def jacobian(logs: Floats) -> Floats:
        return curve.evaluate(np.exp(logs)[None], x)[1][0].T

    return 2 * float(optimize.least_squares(residuals, start, jac=jacobian).cost)


def loop_errors(curve: Curve, x: Floats, rates: Floats) -> Floats:
    """Each row's least sum of squared errors, from the batch's start and with its analytic Jacobian."""
    rows = zip(rates, np.isfinite(rates), starting_values(curve, x, rates), strict=True)
    return np.array([_fit_one(curve, x[seen], row[seen], start) for row, seen, start in rows])


def compare(curve: Curve, x: Floats, rates: Floats) -> Comparison:
    """Fit the rows both ways, in CPU seconds."""
    started = time.process_time()
    batch = least_squares(curve, x, rates).sse
    between = time.process_time()
    loop = loop_errors(curve, x, rates)
    return Comparison(len(rates), between - started, time.process_time() - between, float((batch / loop).max()))
