"""The Gompertz curve of cohort fertility, with and without infertility (Goldstein 2010)."""

from dataclasses import dataclass

import numpy as np

from estimators.surface import Floats

INFERTILITY_AGES = (33.0, 45.0)
_USUAL_PACE = 0.2


@dataclass(frozen=True)
class Gompertz:
    """f(x) = K·b·exp(−z − exp(−z))·g(x) with z = b·(x − m), in the parameters (K, m, b).

    This is Goldstein 2010, Eq. (*), with its badly scaled a written as b·exp(b·m), so that m is the modal age. The
    infertility factor g falls in a line from 1 to 0 between `infertility_ages`; without them it is always 1.
    """

    infertility_ages: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.infertility_ages is not None and not 0 < self.infertility_ages[0] < self.infertility_ages[1] < np.inf:
            raise ValueError(f"infertility_ages must be two rising ages, not {self.infertility_ages}")

    def evaluate(self, parameters: Floats, x: Floats) -> tuple[Floats, Floats]:
        """The rates at exact ages `x` for each row of parameters, and their derivatives by the log of each."""
        k, modal_age, b = parameters.T[:, :, None]
        z = np.maximum(b * (x - modal_age), -6.0)  # Below this the rate is under 1e-170.
        decay = np.exp(-z)
        rates = k * b * decay * np.exp(-decay)
        if self.infertility_ages is not None:
            rates *= np.interp(x, self.infertility_ages, (1.0, 0.0))
        by_z = rates * (decay - 1)
        return rates, np.stack([rates, -b * modal_age * by_z, rates + z * by_z], axis=1)

    def start(self, peak_age: Floats, peak_rate: Floats) -> Floats:
        """Parameters of a curve of the usual width with this peak."""
        return np.column_stack([np.e * peak_rate / _USUAL_PACE, peak_age, np.full_like(peak_age, _USUAL_PACE)])
