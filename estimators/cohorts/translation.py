"""Translation between period and cohort fertility under a fixed age pattern (Schoen 2022), and Ryder's."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from estimators.cohorts._totals import observe
from estimators.shifts.period import centred_difference
from estimators.stretches import runs, year_status
from estimators.surface import Floats, Ints, Labels, Surface, UnusableInputError

SPAN = 30
"""The years between the first and last point of a polynomial: about a generation."""
MAX_ADJUSTMENT, MAX_PROJECTED_ADJUSTMENT = 0.25, 0.1
"""The most that a polynomial may move CFR, as a share of the TFR: at its centre, and when carried past it."""
MAX_AGE_GAP = 5.0
MAX_MEAN_AGE_CHANGE = 0.5


@dataclass(frozen=True, eq=False)
class Translation:
    """For each time t: the cohort born at t − μ, and the period-weighted ACF of t."""

    cfr: Floats
    cohort_mean_age: Floats
    period_weighted_acf: Floats


@dataclass(frozen=True, eq=False)
class TranslatedSeries(Translation):
    birth_year: Floats
    status: Labels


@dataclass(frozen=True, eq=False)
class RyderTranslation:
    """Arrays by cohort."""

    cfr: Floats
    mean_age: Floats
    mean_age_change: Floats
    translated_tfr: Floats
    observed_tfr: Floats
    status: Labels


def polynomial_through(times: ArrayLike, tfr: ArrayLike) -> Polynomial:
    """The line, parabola or cubic through two, three or four points (Eq. 4, 11, 14)."""
    at, values = np.asarray(times, dtype=float), np.asarray(tfr, dtype=float)
    if not 2 <= np.unique(at).size == at.size == values.size <= 4 or not np.isfinite([at, values]).all():
        raise ValueError("a trajectory needs two to four different times, each with a TFR")
    return Polynomial.fit(at, values, at.size - 1)


def _table_1(tfr: Floats, derivatives: Floats, mean: ArrayLike, variance: ArrayLike) -> Translation:
    """Table 1 in the derivatives of the TFR at t: the second is 2(b + 3dt), and the third 6d."""
    first, second, third = derivatives
    cfr = tfr + variance * second / 2
    cohort_mean_age = mean + variance * (first + variance * third / 2) / np.where(cfr > 0, cfr, np.nan)
    return Translation(cfr, cohort_mean_age, tfr + variance * second)


def translate(trajectory: Polynomial, times: ArrayLike, mean: float, variance: float) -> Translation:
    """Translate a TFR that follows a polynomial of degree 3 at most, with an age pattern of this mean and variance.

    CFR(t − μ) = TFR(t) + Var·(b + 3dt) (Eq. 5, 12, 15); the cohort's mean age is Eq. 7, 13 or 16; ACF is Eq. 19. As in
    the paper, the age pattern is taken to have no skew and a fourth moment of 3·Var².
    """
    if trajectory.degree() > 3:
        raise ValueError(f"the trajectory must be a cubic at most, not of degree {trajectory.degree()}")
    at = np.asarray(times, dtype=float)
    return _table_1(trajectory(at), np.array([trajectory.deriv(order)(at) for order in (1, 2, 3)]), mean, variance)


def age_variance(surface: Surface) -> Floats:
    """Each year's variance of the age at birth; NaN where its mean is."""
    return (surface.rates * (surface.midpoints[:, None] - surface.mean_age()) ** 2).sum(axis=0) / surface.total()


def _local_derivatives(tfr: Floats, degree: int) -> tuple[Floats, Ints]:
    """Three derivatives in each year of an unbroken series, and how far the year lies from its polynomial's centre."""
    years, nodes = np.arange(tfr.size), np.linspace(-SPAN // 2, SPAN // 2, degree + 1).astype(int)
    centres = years.clip(SPAN // 2, tfr.size - 1 - SPAN // 2)
    coefficients = np.zeros((4, tfr.size))
    coefficients[: degree + 1] = np.linalg.solve(np.vander(nodes, increasing=True), tfr[centres + nodes[:, None]])
    (_, a, b, d), t = coefficients, years - centres
    return np.array([a + 2 * b * t + 3 * d * t**2, 2 * b + 6 * d * t, 6 * d]), t


def translate_series(surface: Surface, degree: int = 3, *, strict: bool = True) -> TranslatedSeries:
    """Translate each year's TFR, mean and variance, with a polynomial through the TFR of the 30 years around it.

    The first and last 15 years of an unbroken run take the polynomial of its first and last 30: the paper's back and
    forward projection. With `strict`, a surface without a run of 31 years is refused; otherwise it gets a status.
    """
    if degree not in (1, 2, 3):
        raise ValueError(f"degree must be 1, 2 or 3, not {degree}")
    usable = year_status(surface)
    spans = [span for span in runs(usable == "ok", surface.years) if span.stop - span.start > SPAN]
    if strict and not spans:
        raise UnusableInputError("too_few_years", f"translation needs {SPAN + 1} years in a row with rates and births")
    tfr, mean = np.where(usable == "ok", surface.total(), np.nan), surface.mean_age()
    derivatives, offset = np.full((3, tfr.size), np.nan), np.zeros(tfr.size, dtype=int)
    for span in spans:
        derivatives[:, span], offset[span] = _local_derivatives(tfr[span], degree)
    result = _table_1(tfr, derivatives, mean, age_variance(surface))
    limit = np.where(offset == 0, MAX_ADJUSTMENT, MAX_PROJECTED_ADJUSTMENT) * tfr
    sound = (np.abs(result.cfr - tfr) <= limit) & (np.abs(result.cohort_mean_age - mean) <= MAX_AGE_GAP)
    return TranslatedSeries(
        cfr=tfr if degree == 1 else np.where(sound, result.cfr, np.nan),
        cohort_mean_age=np.where(sound, result.cohort_mean_age, np.nan),
        period_weighted_acf=tfr if degree == 1 else np.where(sound, result.period_weighted_acf, np.nan),
        birth_year=surface.years - mean,
        status=np.select(
            [usable != "ok", np.isnan(derivatives[0]), ~sound, offset > 0, offset < 0],
            [usable, "too_few_years", "implausible", "forward_projection", "back_projection"],
            "ok",
        ),
    )


def cfr_at_mean_age(surface: Surface, cfr: Floats) -> Floats:
    """By year, the value of `cfr` (one for each of `surface.cohorts`) of the cohort at the year's mean age.

    As in Table 3, a mean age within a third of a whole number is rounded, and otherwise two cohorts are averaged.
    """
    position = surface.years - surface.mean_age() - surface.cohorts[0]
    either = np.floor(np.nan_to_num(position) + np.array([[1 / 3], [2 / 3]])).astype(int)
    return np.where(np.isnan(position) | (either[0] < 0), np.nan, cfr[either].mean(axis=0))


def ryder(surface: Surface) -> RyderTranslation:
    """TFR(T + A) = CFR(T)·(1 − ΔA) for each complete cohort T of `surface.cohorts`, with A its mean age (Eq. 1)."""
    cohorts = surface.by_cohort()
    observed = observe(cohorts)
    cfr = np.where(observed.status == "complete", observed.total, np.nan)
    mean_age = cohorts.midpoints @ np.nan_to_num(cohorts.rates) / np.where(cfr > 0, cfr, np.nan)
    change = centred_difference(mean_age, cohorts.years)
    status = np.select(
        [np.isnan(cfr), cfr == 0, np.isnan(change), np.abs(change) > MAX_MEAN_AGE_CHANGE],
        ["incomplete", "no_births", "no_neighbour", "implausible"],
        "ok",
    )
    # A diagonal is at exact age x + 0.5 in the year cohort + x.
    tfr = np.interp(cohorts.years + mean_age - 0.5, surface.years, surface.total(), left=np.nan, right=np.nan)
    translated = np.where(status == "ok", cfr * (1 - change), np.nan)
    return RyderTranslation(cfr, mean_age, change, translated, np.where(np.isnan(mean_age), np.nan, tfr), status)


def parabolic_schedule(x: ArrayLike) -> Floats:
    """The paper's model age pattern (Eq. 6): area 1 between exact ages 15 and 45, mean 30 and variance 45."""
    ages = np.asarray(x, dtype=float)
    return np.maximum(-3 / 20 + ages / 75 - ages**2 / 4500, 0.0)


def normal_schedules(surface: Surface) -> Surface:
    """Each year's rates as a normal curve of its mean and variance, scaled to sum to its TFR (Figure 4).

    A year is NaN if it lacks rates or births, or if its standard deviation is under one year of age.
    """
    variance = age_variance(surface)
    bell = np.exp(
        -((surface.midpoints[:, None] - surface.mean_age()) ** 2) / np.where(variance < 1, np.nan, 2 * variance)
    )
    return surface.with_rates(surface.total() * bell / bell.sum(axis=0))
