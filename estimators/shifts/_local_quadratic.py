"""Local quadratic regression, which smooths a series and leaves any parabola as it is."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.surface import Floats


def local_quadratic(x: ArrayLike, at: ArrayLike, bandwidth: float) -> Floats:
    """Weights W such that `W[k] @ y` is the coefficient of (x − at)^k of the parabola fitted around each of `at`.

    Points count by a normal curve whose standard deviation is `bandwidth`.
    """
    distance = np.asarray(x, dtype=np.float64) - np.asarray(at, dtype=np.float64)[:, None]
    powers = np.stack([np.ones_like(distance), distance, distance**2], axis=1)
    weighted = powers * np.exp(-np.minimum((distance / bandwidth) ** 2 / 2, 100))[:, None, :]
    return (np.linalg.inv(weighted @ powers.transpose(0, 2, 1)) @ weighted).transpose(1, 0, 2)
