"""Levenberg-Marquardt for many small problems at once: each step is a few array operations over all of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estimators.surface import Bools, Floats

Model = Callable[[Floats], tuple[Floats, Floats]]
"""From parameters (problems, p) to values (problems, points) and their Jacobian (problems, p, points)."""

_MAX_STEP = 1.0
_MIN_DAMPING = 1e-10


@dataclass(frozen=True, eq=False)
class Solution:
    parameters: Floats
    sse: Floats
    """Each problem's sum of squared errors."""
    curvature: Floats
    """Each problem's JᵀJ at the solution."""
    converged: Bools


def solve(model: Model, start: Floats, targets: Floats, tolerance: float = 1e-11, max_steps: int = 100) -> Solution:
    """Minimise each row's squared distance from `targets` (problems, points), where NaN marks a point to leave out.

    Each problem has its own damping and leaves the batch when a step can gain no more than `tolerance` of its error,
    so its result does not depend on the others. Parameters should be of order 1, as logarithms are: a step moves none
    by more than 1.
    """
    used = np.isfinite(targets)
    weights, targets = used.astype(float), np.where(used, targets, 0.0)
    rounding = np.finfo(float).eps ** 1.5 * (targets**2).sum(axis=1)

    def linearise(at: Floats, rows: np.ndarray) -> tuple[Floats, Floats, Floats]:
        values, jacobian = model(at)
        residuals = targets[rows] - values * weights[rows]
        jacobian = jacobian * weights[rows, None, :]
        return (
            np.einsum("nm,nm->n", residuals, residuals),
            np.einsum("npm,nm->np", jacobian, residuals),
            jacobian @ jacobian.transpose(0, 2, 1),
        )

    parameters = np.array(start, dtype=float)
    active = np.arange(len(parameters))
    damping = np.full(active.size, 1e-3)
    converged = np.zeros(active.size, dtype=bool)
    identity = np.eye(parameters.shape[1])
    with np.errstate(all="ignore"):
        sse, descent, curvature = linearise(parameters, active)
        for _ in range(max_steps):
            hessian, slope = curvature[active], descent[active]
            scale = np.einsum("npp->n", hessian) + np.finfo(float).tiny
            damped = hessian * (1 + damping[active, None, None] * identity) + 1e-14 * scale[:, None, None] * identity
            step = np.linalg.solve(damped, slope[:, :, None])[:, :, 0]
            settled = np.einsum("np,np->n", step, slope) <= tolerance * sse[active] + rounding[active]
            converged[active[settled]] = True
            active, step, slope, hessian = (each[~settled] for each in (active, step, slope, hessian))
            if not active.size:
                break
            step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _MAX_STEP, 1)
            promised = np.einsum("np,np->n", step, 2 * slope - np.einsum("npq,nq->np", hessian, step))
            trial = parameters[active] + step
            new_sse, new_descent, new_curvature = linearise(trial, active)
            gain = (sse[active] - new_sse) / promised
            better = (gain > 0) & np.isfinite(new_curvature).all(axis=(1, 2))
            moved = active[better]
            parameters[moved], sse[moved] = trial[better], new_sse[better]
            descent[moved], curvature[moved] = new_descent[better], new_curvature[better]
            factor = np.where(better & (gain > 0.25), np.where(gain > 0.75, 0.2, 1.0), 8.0)
            damping[active] = np.maximum(damping[active] * factor, _MIN_DAMPING)
    return Solution(parameters, sse, curvature, converged)
