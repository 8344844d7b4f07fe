"""The two plain ways to carry period rates forward, against which every other completion is judged."""

import numpy as np

from estimators.surface import Floats, Surface, UnusableInputError

TREND_YEARS = 5


def extended(surface: Surface, future: Floats) -> Surface:
    """The surface with the columns of `future` added as its next years."""
    years = surface.years[0] + np.arange(surface.years.size + future.shape[1])
    return Surface(np.hstack([surface.rates, future]), surface.ages, years)


def _steps(horizon: int) -> Floats:
    if horizon < 0:
        raise ValueError(f"horizon must not be negative, not {horizon}")
    return np.arange(1.0, horizon + 1)


def frozen(surface: Surface, horizon: int) -> Surface:
    """Add `horizon` years with f(a, T + h) = f(a, T). An age that is missing in the last year T stays NaN.

    A horizon of `surface.ages.size - 1` completes every cohort.
    """
    return extended(surface, surface.rates[:, -1:] * np.ones_like(_steps(horizon)))


def five_year(surface: Surface, horizon: int, *, fitted_slope: bool = False) -> Surface:
    """Add `horizon` years with f(a, T + h) = max(0, f(a, T) + min(h, 5) · (f(a, T) − f(a, T − 4))/4).

    Myrskylä, Goldstein and Cheng 2013. With `fitted_slope`, the slope is that of the least-squares line through the
    five years. An age that is missing in any of them stays NaN.
    """
    recent = surface.rates[:, -TREND_YEARS:]
    if recent.shape[1] < TREND_YEARS or np.isnan(recent).all(axis=0).any():
        raise UnusableInputError(
            "too_few_years", f"five-year extrapolation needs every year from {surface.years[-1] - 4} to the last"
        )
    weights = np.array([-2, -1, 0, 1, 2]) / 10 if fitted_slope else np.array([-1, 0, 0, 0, 1]) / 4
    slope = (recent * weights).sum(axis=1, keepdims=True)
    return extended(surface, np.maximum(recent[:, -1:] + slope * np.minimum(_steps(horizon), TREND_YEARS), 0))
