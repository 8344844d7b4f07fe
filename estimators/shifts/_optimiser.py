"""Penalised least squares over all the parameters of a shift model at once, by Levenberg-Marquardt steps.

Each rate depends on only seven parameters, so a step is a few sums over cells and one Cholesky factorisation.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from estimators.shifts._model import BASELINE_STIFFNESS, Baseline, ShiftModel, Shifts, roughness_matrix, spline_normal
from estimators.surface import Floats

MARGIN = 4.0
"""Years by which a starting model's knots should reach beyond its ages, as room for the shifts to move."""
MIN_NOISE = 1e-3
"""The least error that a rate is taken to have, as a share of the highest rate; it keeps a penalty on exact data."""
MIN_DAMPING, FIRST_DAMPING, MAX_DAMPING = 1e-9, 1e-5, 1e6


@dataclass(frozen=True)
class Search:
    """The settings of the optimiser: how smooth each shift must be, and when to stop."""

    cohort: float
    """The usual size of S″, in years per year². The smaller, the smoother S; 0 holds S as it is."""
    period: float
    """The same for R″."""
    tolerance: float
    """The search has converged when a step lowers the cost by less than this share."""
    max_steps: int


class _Point(NamedTuple):
    """The parameters as a vector and as a model; by cell, the baseline, its slope and the weighted residual."""

    x: Floats
    model: ShiftModel
    value: Floats
    slope: Floats
    residuals: Floats


class _Problem:
    """The parameters as one vector: the baseline's coefficients, S by cohort, R by year, the level by year."""

    def __init__(self, start: ShiftModel, search: Search, weights: Floats | float) -> None:
        surface = start.shifts.surface
        parts = (start.baseline.coefficients, start.shifts.cohort, start.shifts.period, start.level)
        self.sizes = sizes = [part.size for part in parts]
        self.blocks = [slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes), strict=True)]
        self.surface, self.first_knot, self.start = surface, start.baseline.start, np.concatenate(parts)
        self.free = np.flatnonzero(np.repeat([True, search.cohort > 0, search.period > 0, True], sizes))
        self.scale = np.sqrt(np.broadcast_to(weights, surface.rates.shape))
        self.cohort, self.year = surface.cohort_index.ravel(), np.tile(np.arange(sizes[2]), surface.ages.size)
        self.min_variance = (MIN_NOISE * surface.rates.max()) ** 2
        self.stiffness = BASELINE_STIFFNESS * (start.level @ start.level) * roughness_matrix(sizes[0])
        self.smoothness = [
            roughness_matrix(size) / (usual or np.inf) ** 2
            for size, usual in zip(sizes[1:3], (search.cohort, search.period), strict=True)
        ]
        # A linear trend can pass between S and R without changing any rate (the paper's appendix). Left free, it
        # would drift to shrink the penalty, so steps that change the trend of R are made costly.
        trend = surface.years - surface.years.mean()
        self.anchor = np.outer(trend, trend) / (trend @ trend) * surface.rates.max() ** 2 * (search.cohort > 0)

    def at(self, x: Floats) -> _Point:
        coefficients, cohort, period, level = (x[block] for block in self.blocks)
        model = ShiftModel(Shifts(self.surface, cohort, period), Baseline(self.first_knot, coefficients), level)
        value, slope = model.baseline.value_and_slope(model.shifts.unshifted_ages)
        residuals = (self.surface.rates - level * value.reshape(self.scale.shape)) * self.scale
        return _Point(x, model, value, slope, residuals.ravel())

    def penalties(self, variance: float) -> list[Floats]:
        """The penalty's matrices for f₀, S and R: shifts are smoothed in proportion to the variance that is left."""
        return [self.stiffness, *(variance * matrix for matrix in self.smoothness)]

    def penalty_gradient(self, x: Floats, penalties: list[Floats]) -> Floats:
        """Half the gradient of the penalty."""
        gradients = (matrix @ x[block] for matrix, block in zip(penalties, self.blocks, strict=False))
        return np.concatenate([*gradients, np.zeros(self.sizes[3])])

    def equations(self, point: _Point, penalties: list[Floats]) -> tuple[Floats, Floats]:
        """The upper triangle of JᵀJ with the penalty and the anchor, and Jᵀr less the penalty's gradient."""
        first, weights = point.model.baseline.basis(point.model.shifts.unshifted_ages)
        level, knots = (point.model.level * self.scale).ravel(), first + np.arange(4)[:, None]
        by_knot, by_shift, by_level = weights.T * level, -level * point.slope, point.value * self.scale.ravel()
        # After the baseline, each block has one parameter a cell: which it is, and the derivative by it.
        others = [(self.cohort, by_shift), (self.year, by_shift), (self.year, by_level)]
        matrix, size = np.zeros((point.x.size, point.x.size)), self.sizes[0]
        matrix[:size, :size] = spline_normal(first, by_knot, size)
        gradient = [np.bincount(knots.ravel(), (by_knot * point.residuals).ravel(), size)]
        for i, (place, by) in enumerate(others, start=1):
            block, count = self.blocks[i], self.sizes[i]
            cross = np.bincount((knots * count + place).ravel(), (by_knot * by).ravel(), size * count)
            matrix[:size, block] = cross.reshape(size, count)
            gradient.append(np.bincount(place, by * point.residuals, count))
            for later, (other, by_other) in zip(self.blocks[i:], others[i - 1 :], strict=True):
                if other is place:
                    np.fill_diagonal(matrix[block, later], np.bincount(place, by * by_other, count))
                else:
                    matrix[block, later][place, other] = by * by_other
        for penalty, block in zip(penalties, self.blocks, strict=False):
            matrix[block, block] += penalty
        matrix[self.blocks[2], self.blocks[2]] += self.anchor
        downhill = (np.concatenate(gradient) - self.penalty_gradient(point.x, penalties))[self.free]
        return matrix if self.free.size == len(matrix) else matrix[np.ix_(self.free, self.free)], downhill


def _damped_step(normal: Floats, gradient: Floats, damping: float) -> Floats:
    """The solution of (N + damping · diag N) step = gradient; no step if rounding leaves that matrix singular."""
    damped = normal.copy()
    np.fill_diagonal(damped, normal.diagonal() * (1 + damping))
    _, step, failure = dposv(damped.T, gradient, lower=True, overwrite_a=True)
    return np.zeros_like(gradient) if failure else step


def optimise(start: ShiftModel, search: Search, weights: Floats | float = 1.0) -> tuple[ShiftModel, bool]:
    """The model that minimises Σ w (f − f̂)² + σ² (Σ S″²/cohort² + Σ R″²/period²), and whether the search converged.

    σ² is the mean of w (f − f̂)², so exact rates are followed closely and noisy ones get smooth shifts.
    """
    problem = _Problem(start, search, weights)
    point, damping = problem.at(problem.start), FIRST_DAMPING
    for _ in range(search.max_steps):
        squares = float(point.residuals @ point.residuals)
        variance = max(squares / point.residuals.size, problem.min_variance)
        penalties = problem.penalties(variance)
        cost = squares + point.x @ problem.penalty_gradient(point.x, penalties)
        normal, gradient = problem.equations(point, penalties)
        while True:
            x = point.x.copy()
            x[problem.free] += _damped_step(normal, gradient, damping)
            trial = problem.at(x)
            gain = cost - trial.residuals @ trial.residuals - x @ problem.penalty_gradient(x, penalties)
            if gain > 0 and (x != point.x).any():
                break
            damping *= 10
            if damping > MAX_DAMPING:
                return point.model, True
        point, damping = trial, max(damping / 10, MIN_DAMPING)
        if gain < search.tolerance * variance * point.residuals.size:
            return point.model, True
    return point.model, False
