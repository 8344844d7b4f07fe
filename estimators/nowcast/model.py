"""The equations of the nowcast: what `peak` will give for a recent year t once 15 more years are known.

    nowcast(t) = TFR†(t) on the extended surface + TFR(t) · Σ_k β_k(lag) · trend_k

The extension needs no learning. β and the width of the interval are learned, for each lag, from many populations.
"""

from typing import NamedTuple, TypedDict

import numpy as np

from estimators.cohorts.translation import age_variance
from estimators.reliability import PLAUSIBLE_DAGGER, roughness, within
from estimators.shifts.cohort import MIN_YEARS, normalize, peak_shifts, tfr_dagger
from estimators.stretches import require_stretch
from estimators.surface import Floats, Surface

LAGS = 15
"""The years that are estimated, counted back from the last."""
HORIZON = 15
"""The further years that the nowcast anticipates."""
DAMPING = 0.9
MAX_GROWTH = 0.15
TREND_YEARS = (5, 10)
MAX_TRENDS = (0.07, 0.05)
"""The yearly change of ln TFR and of skewness is held to about the range seen in the HFD."""
RIDGE = 0.003
MIN_CASES = 50
NOISE_SCALE = 10.0
"""Turns the roughness of the rates, times the TFR, into a share of the width for large populations."""
_FAMILIAR = ((0.6, 3.0), (23.0, 35.0), (3.3, 7.0))
"""The ranges of the TFR, the mean age and its standard deviation."""


class Parameters(TypedDict):
    """What is learned, by lag; it can be written as JSON."""

    coefficients: list[list[float]]
    half_width_80: list[float]


class Terms(NamedTuple):
    """The predictors at one origin (last year of data). With a first axis added to each field it holds many origins."""

    tfr: Floats
    """By lag; NaN before the series starts."""
    extended: Floats
    """TFR† on the extended surface, by lag."""
    trends: Floats
    """The slopes of ln TFR and of the schedule's skewness over each of `TREND_YEARS`."""
    spread: Floats
    """One value: the multiplier of this origin's interval, for a skewed or noisy schedule."""


def by_lag(values: Floats) -> Floats:
    """The last 15 values of a yearly series, latest first, with NaN for years before its start."""
    return np.append(values[::-1], np.full(LAGS, np.nan))[:LAGS]


def _slope(values: Floats) -> Floats:
    """The least-squares slope along the last axis."""
    time = np.arange(values.shape[-1]) - (values.shape[-1] - 1) / 2
    return values @ time / (time @ time)


def extend(stretch: Surface) -> Surface:
    """The surface with 15 years added, in which each age's share of the TFR follows its damped ten-year growth."""
    shares = (stretch.rates / stretch.total())[:, -max(TREND_YEARS) :]
    growth = np.clip(_slope(shares) / (shares.mean(axis=1) + 1e-4), -MAX_GROWTH, MAX_GROWTH)
    future = shares[:, -1:] * np.exp(growth[:, None] * np.cumsum(DAMPING ** np.arange(1, HORIZON + 1)))
    rates = np.hstack([stretch.rates, future / future.sum(axis=0) * stretch.total()[-1]])
    return Surface(rates, stretch.ages, np.arange(stretch.years[0], stretch.years[-1] + HORIZON + 1))


def terms(stretch: Surface) -> Terms:
    """The terms at the last year of one stretch of at least ten years."""
    require_stretch(stretch, MIN_YEARS)
    longer = extend(stretch)
    extended = tfr_dagger(longer, peak_shifts(normalize(longer)))[:-HORIZON]
    recent = stretch.between(stretch.years[-max(TREND_YEARS)])
    tfr, deviation = recent.total(), recent.midpoints[:, None] - recent.mean_age()
    variance, third_moment = ((deviation**power * recent.rates).sum(axis=0) / tfr for power in (2, 3))
    skewness = third_moment / np.maximum(variance, 1.0) ** 1.5
    trends = [
        np.clip(_slope(series[-years:]), -limit, limit)
        for series, limit in zip((np.log(tfr), skewness), MAX_TRENDS, strict=True)
        for years in TREND_YEARS
    ]
    # Young, right-skewed schedules have their postponement ahead of them, and its start cannot be foreseen.
    spread = np.hypot(1 + np.clip(skewness[-1], 0, 1), NOISE_SCALE * roughness(recent) * tfr[-1])
    return Terms(by_lag(stretch.total()), by_lag(extended), np.array(trends), np.array([spread]))


def unfamiliar(stretch: Surface) -> bool:
    """Whether the last ten years lie where the interval was not learned, or is known to hold far less often."""
    recent = stretch.between(stretch.years[-1] - max(TREND_YEARS) + 1)
    facts = (recent.total(), recent.mean_age()[-1], age_variance(recent)[-1] ** 0.5)
    return any(np.min(fact) < low or np.max(fact) > high for fact, (low, high) in zip(facts, _FAMILIAR, strict=True))


def learn(cases: Terms, outcomes: Floats) -> Parameters | None:
    """β by ridge regression, and the 80% point of the scaled errors; None with under 50 cases at any lag."""
    gaps = (outcomes - cases.extended) / cases.tfr
    known = np.isfinite(gaps)
    counts = known.sum(axis=0)
    if counts.min() < MIN_CASES:
        return None
    trends = cases.trends
    normal = (known.T[:, None, :] * trends.T) @ trends + RIDGE * np.eye(trends.shape[1])
    beta = np.linalg.solve(normal, (np.where(known, gaps, 0).T @ trends)[:, :, None])[:, :, 0]
    errors = np.sort(np.abs(gaps - trends @ beta.T) * cases.tfr / cases.spread, axis=0)
    half_width = errors[np.ceil(0.8 * (counts + 1)).astype(int) - 1, np.arange(LAGS)]
    return {"coefficients": beta.round(5).tolist(), "half_width_80": half_width.round(5).tolist()}


def predict(known: Terms, parameters: Parameters | None) -> tuple[Floats, Floats]:
    """The estimate by lag, NaN where implausible, and half the width of its 80% interval.

    Without parameters the estimate is that of the extension alone, and has no interval.
    """
    estimate, half_width = known.extended, np.full(known.tfr.shape, np.nan)
    if parameters is not None:
        estimate = estimate + known.tfr * (known.trends @ np.array(parameters["coefficients"]).T)
        half_width = known.spread * parameters["half_width_80"]
    return np.where(within(PLAUSIBLE_DAGGER, estimate, known.tfr), estimate, np.nan), half_width
