"""A shift model laid over observed rates, and the least-squares baseline for given shifts.

Goldstein and Cassidy 2014, Eq. 3: f(a, t) = f₀(a − S(t − a) − R(t)) (1 − R′(t)) q(t). It is the period model
(Eq. 1) where S = 0 and the cohort model (Eq. 2) where R = 0.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from estimators.surface import Floats, Ints, Surface

KNOT_SPACING = 2.0
"""Years of age between the knots of a baseline."""
BASELINE_STIFFNESS = 1e-6
"""Weight of the baseline's second differences, per unit of Σ level². It only settles ages that no cell informs."""

_CUBIC = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
"""The four uniform cubic B-splines between two knots (columns), as coefficients of 1, z, z² and z³ (rows)."""
_PAIRS = np.triu_indices(4)


@dataclass(frozen=True, eq=False)
class Baseline:
    """The schedule f₀: a cubic B-spline with equally spaced knots from exact age `start` on."""

    start: float
    coefficients: Floats

    @property
    def end(self) -> float:
        return self.start + KNOT_SPACING * (self.coefficients.size - 3)

    @property
    def knots(self) -> Floats:
        """The age at which each coefficient's B-spline peaks. The second is `start`."""
        return self.start + KNOT_SPACING * (np.arange(self.coefficients.size) - 1)

    def _locate(self, age: Floats) -> tuple[Ints, Floats]:
        """For each age, flattened: the interval between knots that holds it, and how far through that it is."""
        position = (age.ravel().clip(self.start, self.end) - self.start) / KNOT_SPACING
        interval = np.minimum(position.astype(np.int64), self.coefficients.size - 4)
        return interval, position - interval

    def basis(self, age: Floats) -> tuple[Ints, Floats]:
        """For each age, flattened: the first of the four coefficients that count there, and their weights."""
        interval, z = self._locate(age)
        return interval, (_CUBIC.T @ np.array([np.ones_like(z), z, z * z, z * z * z])).T

    def _cubics(self, age: Floats) -> tuple[Floats, Floats]:
        """For each age, flattened: how far through its interval it is, and the coefficients of the cubic there."""
        interval, z = self._locate(age)
        windows = self.coefficients[np.arange(self.coefficients.size - 3) + np.arange(4)[:, None]]
        return z, (_CUBIC @ windows).take(interval, axis=1)

    def value_and_slope(self, age: Floats) -> tuple[Floats, Floats]:
        """The spline and its derivative at each age, flattened."""
        z, (a, b, c, d) = self._cubics(age)
        return a + z * (b + z * (c + z * d)), (b + z * (2 * c + 3 * z * d)) / KNOT_SPACING

    def __call__(self, age: ArrayLike) -> Floats:
        """f₀ at exact ages; never below 0, and 0 outside the knots."""
        ages = np.asarray(age, dtype=np.float64)
        z, (a, b, c, d) = self._cubics(ages)
        values = np.maximum(a + z * (b + z * (c + z * d)), 0).reshape(ages.shape)
        return np.where((ages >= self.start) & (ages <= self.end), values, 0)


def spline_normal(first: Ints, design: Floats, size: int) -> Floats:
    """XᵀX for a design with four values a cell, given as four rows, that stand in the columns from `first` on."""
    # Neighbouring cells mostly share their columns, so each run of them is summed first.
    starts = np.append(0, np.flatnonzero(first[1:] != first[:-1]) + 1)
    sums = np.add.reduceat(design[_PAIRS[0]] * design[_PAIRS[1]], starts, axis=1)
    places = first[starts] * (size + 1) + (_PAIRS[0] * size + _PAIRS[1])[:, None]
    upper = np.bincount(places.ravel(), sums.ravel(), size * size).reshape(size, size)
    return upper + upper.T - np.diag(upper.diagonal())


def slope(shift: Floats) -> Floats:
    """S′ or R′ from five or more yearly values of S or R: the centred difference, less its error of third order."""
    inner = (shift[2:] - shift[:-2]) / 2
    third = (inner[2:] - 2 * inner[1:-1] + inner[:-2]).take(np.arange(-2, shift.size - 2), mode="clip")
    return np.concatenate([shift[1:2] - shift[:1], inner, shift[-1:] - shift[-2:-1]]) - third / 6


@dataclass(frozen=True, eq=False)
class Shifts:
    """How far the schedule has moved, in years, on the ages and years of `surface`."""

    surface: Surface
    cohort: Floats
    """S(c), for each of `surface.cohorts`."""
    period: Floats
    """R(t), by year."""
    method: str = "fitted"
    """How they were estimated: `mean_age`, `iterated`, `peak`, or `fitted` by least squares."""

    @property
    def total(self) -> Floats:
        """S(t − a) + R(t) for each cell."""
        return self.cohort[self.surface.cohort_index] + self.period

    @cached_property
    def unshifted_ages(self) -> Floats:
        """a − S(t − a) − R(t) for each cell: the age at which the baseline is read."""
        return self.surface.midpoints[:, None] - self.total

    @property
    def compression(self) -> Floats:
        """1 + S′(t − a) for each cell."""
        return 1 + slope(self.cohort)[self.surface.cohort_index]

    @property
    def level(self) -> Floats:
        """Σ f (1 + S′) by year, with which a model's quantum is TFR*, TFR† or TFR†*."""
        return (self.surface.rates * self.compression).sum(axis=0) if self.cohort.any() else self.surface.total()

    @property
    def factor(self) -> Floats:
        """(1 + S′(t − a))/(1 − R′(t)) for each cell (Eq. 13); NaN in a year where either term is not positive."""
        compression, pace = self.compression, 1 - slope(self.period)
        return compression / np.where((pace > 0) & (compression > 0).all(axis=0), pace, np.nan)


@dataclass(frozen=True, eq=False)
class ShiftModel:
    """Eq. 3, fitted to the rates of `shifts.surface`."""

    shifts: Shifts
    baseline: Baseline
    level: Floats
    """What the baseline is multiplied by in each year: (1 − R′(t)) q(t) if the baseline integrates to 1."""

    @cached_property
    def fitted(self) -> Surface:
        """The model's rates."""
        return self.shifts.surface.with_rates(self.baseline(self.shifts.unshifted_ages) * np.maximum(self.level, 0))

    @property
    def sse(self) -> float:
        """Σ (f − f̂)² over ages and years: the measure of the paper's Table 1."""
        return float(((self.shifts.surface.rates - self.fitted.rates) ** 2).sum())

    def schedule(self) -> tuple[Ints, Floats]:
        """The whole ages whose midpoints the data cover, and f₀ at those midpoints, scaled to sum to 1."""
        seen = self.shifts.unshifted_ages - 0.5
        ages = np.arange(int(np.ceil(seen.min())), int(np.floor(seen.max())) + 1)
        values = self.baseline(ages + 0.5)
        return ages, values / values.sum()


@lru_cache(maxsize=16)
def roughness_matrix(size: int) -> Floats:
    """The matrix P for which xᵀPx is the sum of the squared second differences of x."""
    matrix, rows, stencil = np.zeros((size, size)), np.arange(size - 2), (1, -2, 1)
    for i, j in np.ndindex(3, 3):
        matrix[rows + i, rows + j] += stencil[i] * stencil[j]
    matrix.flags.writeable = False
    return matrix


def fit_baseline(shifts: Shifts, margin: float = 0.5) -> ShiftModel:
    """The paper's abridged fit: with the shifts given, the baseline of least squared error is a linear problem.

    The baseline's knots reach `margin` years beyond the ages at which it is read.
    """
    rates, ages, level = shifts.surface.rates, shifts.unshifted_ages, shifts.level
    youngest = ages.min()
    size = int(np.ceil((ages.max() - youngest + 2 * margin) / KNOT_SPACING)) + 3
    blank = Baseline(float(youngest - margin), np.zeros(size))
    first, weights = blank.basis(ages)
    design = (weights.T.reshape(4, *rates.shape) * level).reshape(4, -1)
    normal = spline_normal(first, design, size) + BASELINE_STIFFNESS * (level @ level) * roughness_matrix(size)
    target = np.bincount((first + np.arange(4)[:, None]).ravel(), (design * rates.ravel()).ravel(), size)
    return ShiftModel(shifts, Baseline(blank.start, np.linalg.solve(normal, target).astype(np.float64)), level)


def mean_age_shifts(surface: Surface, mean_age: Floats) -> Shifts:
    """The shifts of Bongaarts and Feeney: S = 0, and R(t) is the change in the mean age since the first year."""
    return Shifts(surface, np.zeros(surface.cohorts.size), mean_age - mean_age[0], "mean_age")
