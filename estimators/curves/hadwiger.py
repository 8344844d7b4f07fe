"""The Hadwiger curve of fertility by age, which Goldstein 2010 sets beside the Gompertz."""

from dataclasses import dataclass

import numpy as np

from estimators.surface import Floats

_USUAL_SHAPE = 3.5


@dataclass(frozen=True)
class Hadwiger:
    """f(x) = K·b/(c·√π)·(c/x)^1.5·exp(−b²·(c/x + x/c − 2)), in the parameters (K, c, b).

    It is K times an inverse Gaussian density with mean c and variance c²/(2b²).
    """

    def evaluate(self, parameters: Floats, x: Floats) -> tuple[Floats, Floats]:
        """The rates at exact ages `x` for each row of parameters, and their derivatives by the log of each."""
        k, c, b = parameters.T[:, :, None]
        ratio, inverse = c / x, x / c
        exponent = b**2 * (ratio + inverse - 2)
        rates = k * b * np.sqrt(c / np.pi) * x**-1.5 * np.exp(-exponent)
        return rates, np.stack([rates, rates * (0.5 - b**2 * (ratio - inverse)), rates * (1 - 2 * exponent)], axis=1)

    def start(self, peak_age: Floats, peak_rate: Floats) -> Floats:
        """Parameters of a curve of the usual width with about this peak."""
        mean_age = peak_age * (1 + 0.75 / _USUAL_SHAPE**2)
        k = peak_rate * mean_age * np.sqrt(np.pi) / _USUAL_SHAPE
        return np.column_stack([k, mean_age, np.full_like(peak_age, _USUAL_SHAPE)])
