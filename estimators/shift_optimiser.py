"""Penalised least squares over all the parameters of a shift model at once, by Levenberg-Marquardt steps.

Each rate depends on only seven parameters, so a step is one sparse product and one Cholesky factorisation.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, block_diag, cho_factor, cho_solve
from scipy.sparse import csr_array

from estimators.shift_model import BASELINE_STIFFNESS, Baseline, ShiftModel, Shifts, roughness_matrix
from estimators.surface import Floats

MARGIN = 4.0
"""Years by which a starting model's knots should reach beyond its ages, as room for the shifts to move."""
MIN_NOISE = 1e-3
"""The least error that a rate is taken to have, as a share of the highest rate; it keeps a penalty on exact data."""
MIN_DAMPING, FIRST_DAMPING, MAX_DAMPING = 1e-9, 1e-5, 1e6


@dataclass(frozen=True)
class Search:
    """What may move, and for how long."""

    cohort: float
    """The usual size of S″, in years per year². The smaller, the smoother S; 0 holds S as it is."""
    period: float
    """The same for R″."""
    tolerance: float
    """The search has converged when a step lowers the cost by less than this share."""
    max_steps: int


class _Problem:
    """The parameters as one vector: the baseline's coefficients, S by cohort, R by year, the level by year."""

    def __init__(self, start: ShiftModel, search: Search, weights: Floats | float) -> None:
        surface = start.shifts.surface
        parts = (start.baseline.coefficients, start.shifts.cohort, start.shifts.period, start.level)
        sizes = [part.size for part in parts]
        self.surface, self.first_knot = surface, start.baseline.start
        self.start, self.cuts = np.concatenate(parts), np.cumsum(sizes)[:-1]
        self.free = np.flatnonzero(np.repeat([True, search.cohort > 0, search.period > 0, True], sizes))
        self.scale = np.sqrt(np.broadcast_to(weights, surface.rates.shape)).ravel()
        self.year = np.tile(np.arange(surface.years.size), surface.ages.size)
        self.columns = np.array([surface.cohort_index.ravel(), self.year, self.year]) + self.cuts[:, None]
        self.min_variance = (MIN_NOISE * surface.rates.max()) ** 2
        self.stiffness = BASELINE_STIFFNESS * (start.level @ start.level) * roughness_matrix(sizes[0])
        self.smoothness = block_diag(
            np.zeros_like(self.stiffness),
            roughness_matrix(sizes[1]) / (search.cohort or np.inf) ** 2,
            roughness_matrix(sizes[2]) / (search.period or np.inf) ** 2,
            np.zeros((sizes[3], sizes[3])),
        )
        # A linear trend can pass between S and R without changing any rate (the paper's appendix). Left free, it
        # would drift to shrink the penalty, so steps that change the trend of R are made costly.
        trend = surface.years - surface.years.mean()
        self.anchor = np.outer(trend, trend) / (trend @ trend) * surface.rates.max() ** 2 * (search.cohort > 0)

    def model(self, x: Floats) -> ShiftModel:
        coefficients, cohort, period, level = np.split(x, self.cuts)
        return ShiftModel(Shifts(self.surface, cohort, period), Baseline(self.first_knot, coefficients), level)

    def linearise(self, x: Floats) -> tuple[Floats, csr_array]:
        """The weighted residuals, and the Jacobian of the weighted fitted rates."""
        model = self.model(x)
        ages, level = model.shifts.unshifted_ages, model.level[self.year] * self.scale
        (first, weights), (value, slope) = model.baseline.basis(ages), model.baseline.value_and_slope(ages)
        entries = np.vstack([weights.T * level, -level * slope, -level * slope, value * self.scale]).T
        columns = np.vstack([first + np.arange(4)[:, None], self.columns]).T
        rows = np.arange(0, entries.size + 1, entries.shape[1])
        jacobian = csr_array((entries.ravel(), columns.ravel(), rows), (value.size, x.size))
        return self.surface.rates.ravel() * self.scale - level * value, jacobian

    def penalty(self, variance: float) -> Floats:
        """The matrix of the penalty: shifts are smoothed in proportion to the variance that the model leaves."""
        matrix = variance * self.smoothness
        matrix[: self.cuts[0], : self.cuts[0]] = self.stiffness
        return matrix

    def normal_matrix(self, jacobian: csr_array, penalty: Floats) -> Floats:
        """JᵀJ with the penalty and the anchor, for the free parameters."""
        matrix = (jacobian.T @ jacobian).toarray() + penalty
        matrix[self.cuts[1] : self.cuts[2], self.cuts[1] : self.cuts[2]] += self.anchor
        return matrix if self.free.size == len(matrix) else matrix[np.ix_(self.free, self.free)]


def _damped_step(normal: Floats, gradient: Floats, damping: float) -> Floats:
    """The solution of (N + damping · diag N) step = gradient; no step if rounding leaves that matrix singular."""
    damped = normal.copy()
    np.fill_diagonal(damped, normal.diagonal() * (1 + damping))
    try:
        return cho_solve(cho_factor(damped.T, overwrite_a=True, check_finite=False), gradient, check_finite=False)
    except LinAlgError:
        return np.zeros_like(gradient)


def optimise(start: ShiftModel, search: Search, weights: Floats | float = 1.0) -> tuple[ShiftModel, bool]:
    """The model that minimises Σ w (f − f̂)² + σ² (Σ S″²/cohort² + Σ R″²/period²), and whether the search converged.

    σ² is the mean of w (f − f̂)², so exact rates are followed closely and noisy ones get smooth shifts.
    """
    problem = _Problem(start, search, weights)
    x, damping = problem.start, FIRST_DAMPING
    residuals, jacobian = problem.linearise(x)
    for _ in range(search.max_steps):
        variance = max(float(np.mean(residuals**2)), problem.min_variance)
        penalty = problem.penalty(variance)
        pull = penalty @ x
        cost = residuals @ residuals + x @ pull
        normal, gradient = problem.normal_matrix(jacobian, penalty), (residuals @ jacobian - pull)[problem.free]
        while True:
            trial = x.copy()
            trial[problem.free] += _damped_step(normal, gradient, damping)
            residuals, jacobian = problem.linearise(trial)
            gain = cost - residuals @ residuals - trial @ penalty @ trial
            if gain > 0 and (trial != x).any():
                break
            damping *= 10
            if damping > MAX_DAMPING:
                return problem.model(x), True
        x, damping = trial, max(damping / 10, MIN_DAMPING)
        if gain < search.tolerance * variance * residuals.size:
            return problem.model(x), True
    return problem.model(x), False
