"""Cohort shifts S′(c) and the shift-adjusted TFR† (Goldstein and Cassidy 2014, Eq. 4 and 9-12).

Eq. 12 compares cohorts c − 1, c and c + 1 over one window of ages, those at which all three are seen. The window of c
is therefore its diagonal without the first and last year, and its neighbours' rates stand one column to either side.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from estimators.reliability import PLAUSIBLE_DAGGER, within
from estimators.shifts.period import cumulative_shift
from estimators.stretches import require_stretch, stretches
from estimators.surface import Bools, Floats, Ints, Labels, Surface, UnusableInputError

MIN_YEARS = 10
"""The paper finds "a decade or two" enough; with fewer years every window is too short to show a shift."""
SMALL_DENOMINATOR = 0.5
"""Below this, Eq. 12 more than doubles whatever else moves the truncated mean age, and the cohort is flagged."""

MIN_DENOMINATOR = 0.05
MIN_WINDOW_AGES = 3
MIN_WINDOW_SUM = 0.1
"""In years at the peak rate: about 1% of a cohort's births."""
LENDERS = 3
"""The oldest and youngest cohorts borrow the median of this many estimates."""
CUBIC_END_WEIGHTS = np.array([-5 / 8, 1 / 6, -1 / 24, 0])
"""Gregory's corrections to a plain sum, counted from either end, which make it the integral of a cubic interpolant."""

ROUNDS = 5
MIN_COHORT_SUM = 0.01
DIVERGED = 2.0
"""An |S′| this large, six times that of a fast postponement, shows that the rounds have run away."""


@dataclass(frozen=True, eq=False)
class CohortShifts:
    """S′ for each of `surface.cohorts`. It is always finite; `status` says where it is weak or a rule stands in."""

    cohorts: Ints
    s_prime: Floats
    status: Labels

    @property
    def estimated(self) -> Bools:
        """Which cohorts have a plausible value of their own from Eq. 12."""
        return ~np.isin(self.status, ["borrowed", "set_to_zero", "implausible"])

    @property
    def shift(self) -> Floats:
        """S(c), in years: 0 for the oldest cohort with an estimate of its own."""
        shift = cumulative_shift(self.s_prime)
        return shift - shift[np.argmax(self.estimated)]


def normalize(surface: Surface) -> Surface:
    """f̃(a, t) = f(a, t)/m(t), with m(t) the year's highest rate; NaN in a year with a missing rate or no births."""
    peak = surface.rates.max(axis=0)
    return surface.with_rates(surface.rates / np.where(peak > 0, peak, np.nan))


def _window_ends(surface: Surface) -> tuple[Ints, Ints]:
    """The rows and the columns of the cells at l and at h, for every cohort but the first and last."""
    n_ages, n_years = surface.rates.shape
    position = np.arange(1, n_ages + n_years - 2)
    rows = np.array([np.maximum(n_ages - position, 0), np.minimum(n_ages + n_years - 3 - position, n_ages - 1)])
    return rows, rows + position - (n_ages - 1)


def _equation_12(total: Floats, moment: Floats, end_rates: Floats, end_ages: Floats) -> tuple[Floats, Floats]:
    """S′ = μ′/(1 + v(h)(μ − h) + v(l)(l − μ)), and its denominator.

    `total` and `moment` are ∫f̃ and ∫x f̃ in rows for c − 1, c and c + 1; the ends are in rows for l and h.
    """
    mu = moment / total
    pull = end_rates * (end_ages - mu[1])
    denominator = 1 + (pull[0] - pull[1]) / total[1]
    return (mu[2] - mu[0]) / (2 * denominator), denominator


def _interpolated_peak(rates: Floats) -> Floats:
    """Each year's top of the parabola through its highest rate and the two beside it.

    The highest single-year rate dips by about 0.5% whenever the true peak lies between two ages, and Eq. 12 would
    take that ripple for a shift.
    """
    top = rates.argmax(axis=0)
    rows = np.where((top > 0) & (top < len(rates) - 1), top + np.array([[-1], [0], [1]]), top)
    below, peak, above = np.take_along_axis(rates, rows, axis=0)
    bend = 2 * peak - below - above
    return peak + (above - below) ** 2 / (8 * np.where(bend > 0, bend, np.inf))


def peak_shifts(normalized: Surface) -> CohortShifts:
    """S′ by the paper's method, from one stretch of normalized rates.

    Eq. 12 holds for a cohort whose window has 3 ages and a sum of 0.1, if its denominator is at least 0.05 and
    |S′| < 1. Any other is `borrowed`: on a line between such cohorts, and beyond them the median of the nearest three.
    """
    require_stretch(normalized, MIN_YEARS)
    rates = normalized.rates / _interpolated_peak(normalized.rates)
    rows, columns = _window_ends(normalized)
    window = normalized.cohort_index[:, 1:-1] - 1
    row = np.arange(len(rates))[:, None]
    steps_from_ends = np.minimum([row - rows[0, window], rows[1, window] - row], CUBIC_END_WEIGHTS.size - 1)
    weights = 1 + CUBIC_END_WEIGHTS[steps_from_ends].sum(axis=0)
    total, moment = (
        np.array(
            [np.bincount(window.ravel(), (by * f).ravel()) for f in (rates[:, :-2], rates[:, 1:-1], rates[:, 2:])],
            dtype=np.float64,
        )
        for by in (weights, weights * normalized.midpoints[:, None])
    )
    with np.errstate(all="ignore"):
        slope, denominator = _equation_12(total, moment, rates[rows, columns], normalized.midpoints[rows])
    enough = (rows[1] - rows[0] + 1 >= MIN_WINDOW_AGES) & (total.min(axis=0) >= MIN_WINDOW_SUM)
    own = np.flatnonzero(enough & (denominator >= MIN_DENOMINATOR) & (np.abs(slope) < 1))
    if own.size < LENDERS:
        raise UnusableInputError("not_identified", f"Eq. 12 gives a usable S′ for fewer than {LENDERS} cohorts")
    cohorts, known = normalized.cohorts, slope[own]
    oldest, youngest = np.median([known[:LENDERS], known[-LENDERS:]], axis=1)
    s_prime = np.interp(cohorts, cohorts[own + 1], known, left=oldest, right=youngest)
    status = np.full(cohorts.size, "borrowed", dtype="U17")
    status[own + 1] = np.where(denominator[own] < SMALL_DENOMINATOR, "small_denominator", "ok")
    return CohortShifts(cohorts, s_prime, status)


def iterated_shifts(surface: Surface) -> CohortShifts:
    """S′ as the first author's R code gives it, from one stretch of rates.

    Each of five rounds takes Eq. 12 with plain sums, on the rates over TFR† of the round before. S′ is 0 for the first
    and last cohort, where it is not finite, and where any of the three cohorts' observed rates sum to under 0.01.
    """
    require_stretch(surface, MIN_YEARS)
    cohorts, n_years = surface.cohorts, surface.years.size
    by_year = np.zeros((n_years, cohorts.size))
    by_year[np.arange(n_years), surface.cohort_index] = surface.rates
    ages = (surface.years + 0.5)[:, None] - cohorts
    integrands = np.array([by_year, by_year * ages])
    # The years that are summed for a cohort when it is c − 1, c and c + 1, and all years.
    spans = np.ones((4, n_years))
    spans[0, -2:] = spans[1, 0] = spans[1, -1] = spans[2, :2] = 0
    role = np.arange(3)[:, None]
    trio = role * cohorts.size + role + np.arange(cohorts.size - 2)
    rows, columns = _window_ends(surface)
    end_rates, end_ages = surface.rates[rows, columns], surface.midpoints[rows]

    s_prime, quantum = np.zeros(cohorts.size), np.ones(n_years)
    with np.errstate(all="ignore"):
        for _ in range(ROUNDS):
            sums = (spans / quantum) @ integrands
            total, moment = sums[0].take(trio), sums[1].take(trio)
            slope, denominator = _equation_12(total, moment, end_rates / quantum[columns], end_ages)
            seen = sums[0, 3] >= MIN_COHORT_SUM
            own = seen[:-2] & seen[1:-1] & seen[2:] & np.isfinite(slope)
            s_prime[1:-1] = np.where(own, slope, 0)
            quantum = by_year @ (1 + s_prime)
    if not (np.abs(s_prime).max() < DIVERGED and quantum.min() > 0):
        raise UnusableInputError("diverged", "the rounds of `iterated` ran away: the rates are too noisy or too few")
    status = np.full(cohorts.size, "set_to_zero", dtype="U17")
    inner = status[1:-1]
    inner[own] = "ok"
    inner[own & (denominator < SMALL_DENOMINATOR)] = "small_denominator"
    status[np.abs(s_prime) >= 1] = "implausible"
    return CohortShifts(cohorts, s_prime, status)


def tfr_dagger(surface: Surface, shifts: CohortShifts) -> Floats:
    """TFR†(t) = Σ f(a, t)(1 + S′(t − a)) by year (Eq. 4). `estimators.reliability` says which years to trust."""
    if not np.array_equal(shifts.cohorts, surface.cohorts):
        raise ValueError("the shifts must be those of the cohorts that cross the surface")
    return (surface.rates * (1 + shifts.s_prime[surface.cohort_index])).sum(axis=0)


def peak_tfr_dagger(surface: Surface, break_years: Iterable[int] = ()) -> Floats:
    """TFR† by the paper's method, each stretch alone; NaN where there is no estimate or an implausible one."""
    adjusted = np.full(surface.years.size, np.nan)
    for part in stretches(surface, break_years):
        with suppress(UnusableInputError):
            adjusted[part.years - surface.years[0]] = tfr_dagger(part, peak_shifts(normalize(part)))
    return np.where(within(PLAUSIBLE_DAGGER, adjusted, surface.total()), adjusted, np.nan)
