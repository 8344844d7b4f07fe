"""The TFR of the next five years: its recent trend, damped."""

import numpy as np

from estimators.surface import Floats, Surface, UnusableInputError

HORIZONS = np.arange(1, 6)
_CARRIED = np.array([[0.35, 0.69, 0.9, 1.08, 1.11], [0.21, 0.26, 0.31, 0.28, 0.31]])
_SPREAD = np.array([0.027, 0.045, 0.063, 0.079, 0.09])


def forecast(surface: Surface) -> tuple[Floats, Floats]:
    """The TFR by horizon, and its standard error."""
    recent = surface.total()[-3:]
    if recent.size < 3 or not (recent > 0).all():
        raise UnusableInputError("too_few_years", "the forecast needs the last three years")
    tfr = recent[-1] * np.exp(np.diff(np.log(recent))[::-1] @ _CARRIED)
    return tfr, tfr * _SPREAD
