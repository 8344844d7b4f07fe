"""Simulated populations with a known quantum: a real age schedule under period, cohort or mixed shifts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtr

from estimators.simulate import Curve, derivative, evaluate, shifted_surface, with_poisson_noise
from estimators.surface import Floats, Surface

KINDS = {"period": 0.0, "cohort": 1.0, "mixed": 0.5}
"""The share of the postponement that goes by cohort."""
COURSES = ("building", "ending", "reversing", "sudden", "widening", "none")
"""Postponement builds up and goes on; or it then ends; or turns into its opposite; or sets in within about three
years; or goes on while the schedule widens or narrows; or there is none."""
AGES = np.arange(12, 56)
_TIME = np.arange(1800.0, 2150.0, 0.25)


@dataclass(frozen=True, eq=False)
class Trial:
    kind: str
    course: str
    surface: Surface
    """The rates with sampling noise."""
    noiseless: Surface
    quantum: Floats
    """By year: the TFR that there would be without the shifts."""
    women: float

    def rates(self, population: str = "SIM") -> pd.DataFrame:
        """The noisy rates as rows of the table `rates`."""
        age, year = np.meshgrid(self.surface.ages, self.surface.years)
        columns = {"year": year.ravel(), "age": age.ravel(), "asfr": self.surface.rates.T.ravel()}
        return pd.DataFrame({"population": population, **columns})


def real_schedules(surfaces: Mapping[str, Surface], years: tuple[int, ...] = (1975, 1990, 2005)) -> list[Curve]:
    """Each population's schedule of each of `years`, lightly smoothed, as a density over exact age."""
    return [
        _density(surface.midpoints, surface.rates[:, year - surface.years[0]])
        for surface in surfaces.values()
        for year in years
        if year in surface.years[surface.total() > 0]
    ]


def _density(ages: Floats, rates: Floats) -> Curve:
    spline = CubicSpline(ages, gaussian_filter1d(rates / rates.sum(), 0.8, mode="constant"), extrapolate=False)
    return lambda age: np.maximum(np.nan_to_num(spline(age)), 0)


def _integral(slope: Floats, zero_at: float) -> Curve:
    curve = CubicSpline(_TIME, slope).antiderivative()
    return lambda time: curve(time) - curve(zero_at)


def _pace(course: str, last_year: int, rng: np.random.Generator) -> Floats:
    """The yearly rise of the mean age, at each of `_TIME`."""
    top, turn = rng.uniform(0.08, 0.22), last_year - rng.uniform(0, 15)
    onset = last_year - (rng.uniform(25, 40) if course in ("ending", "reversing") else rng.uniform(5, 35))
    pace = ndtr((_TIME - onset) / (rng.uniform(0.7, 1.5) if course == "sudden" else rng.uniform(3, 9)))
    undone = {"ending": 1.0, "reversing": 1.5}.get(course, 0.0) * ndtr((_TIME - turn) / rng.uniform(3, 8))
    return top * (pace - undone) * (course != "none")


def simulate(
    schedule: Curve,
    kind: str,
    course: str,
    rng: np.random.Generator,
    *,
    women: float = 60_000,
    first_year: int = 1965,
    last_year: int = 2024,
) -> Trial:
    """One population. In two of three its quantum falls, by up to a fifth, around a year among the last twenty."""
    years = np.arange(first_year, last_year + 1)
    pace, share = _pace(course, last_year, rng), KINDS[kind]
    level, fall = rng.uniform(1.4, 2.1), max(rng.uniform(-0.1, 0.2), 0)
    quantum = level * (1 - fall * ndtr((years - last_year + rng.uniform(2, 20)) / rng.uniform(2, 7)))
    mean_age = float((AGES + 0.5) @ evaluate(schedule, AGES + 0.5))
    cohort_pace = share * pace / (1 - share * pace)
    if course == "sudden":  # cohorts differ by degrees, or the rates would have a step from one age to the next
        cohort_pace = gaussian_filter1d(cohort_pace, 8)
    by_cohort = _integral(cohort_pace, first_year + 20)
    period_shift = _integral((1 - share) * pace, first_year + 20)

    def cohort_shift(cohort: Floats) -> Floats:
        return evaluate(by_cohort, cohort + mean_age)

    rates = shifted_surface(AGES, years, 1.0, cohort_shift, period_shift, schedule).rates
    if course == "widening":
        width = 1 + rng.uniform(-0.1, 0.2) * (ndtr((years - last_year + rng.uniform(5, 30)) / 12) - 0.5)
        centre = mean_age + evaluate(period_shift, years) + evaluate(cohort_shift, years - AGES[:, None])
        unshifted = mean_age + (AGES[:, None] + 0.5 - centre) / width
        rates = evaluate(schedule, unshifted) / width * (1 - derivative(period_shift, years))
    noiseless = Surface(rates * quantum, AGES, years)
    return Trial(kind, course, with_poisson_noise(noiseless, women, rng), noiseless, quantum, women)


def trials(
    schedules: list[Curve], count: int, seed: int = 0, courses: tuple[str, ...] = COURSES, women: float = 60_000
) -> Iterator[Trial]:
    """`count` populations for each kind of shift and each course, on schedules that are drawn at random."""
    rng = np.random.default_rng(seed)
    for kind in KINDS:
        for course in courses:
            for _ in range(count):
                yield simulate(schedules[rng.integers(len(schedules))], kind, course, rng, women=women)


def simulate_by_order(
    schedules: list[Curve], kind: str, rng: np.random.Generator, women: float = 60_000
) -> tuple[dict[int, Surface], Floats]:
    """Rates by birth order, 0 being all, and the true quantum. Each order's quantum falls at its own rate.

    `schedules` has one for each order, and all orders shift alike.
    """
    seed, shares = rng.integers(2**32), np.array([0.45, 0.33, 0.14, 0.05, 0.03])
    parts = [simulate(each, kind, "building", np.random.default_rng(seed)) for each in schedules]
    years = parts[0].surface.years
    fall = np.linspace(rng.uniform(0, 0.25), rng.uniform(-0.2, 0.6), len(parts))
    weights = shares[:, None] * (1 - fall[:, None] * ndtr((years - years[-1] + rng.uniform(5, 20)) / 5))
    orders = {
        order: with_poisson_noise(part.noiseless.with_rates(part.noiseless.rates * weight), women, rng)
        for order, (part, weight) in enumerate(zip(parts, weights, strict=True), 1)
    }
    total = orders[1].with_rates(sum(each.rates for each in orders.values()))
    return {0: total, **orders}, parts[0].quantum * weights.sum(axis=0)
