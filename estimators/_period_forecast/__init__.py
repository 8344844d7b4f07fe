"""The TFR of the next five years. The equations are in `model`, and `fit` learns their parameters."""

import json
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators._period_forecast.model import Parameters, predict, terms
from estimators.pooled import Estimate, latest_history
from estimators.surface import Surface
from estimators.tempered.model import situation

SHIPPED = files("estimators") / "period_forecast.json"


class Forecast(NamedTuple):
    tfr: Estimate
    """By horizon in `model.HORIZONS`."""
    familiar: bool
    """Whether the last years lie within the range of the populations that were learned from."""


@cache
def shipped() -> Parameters:
    document = json.loads(SHIPPED.read_text(encoding="utf-8"))
    return Parameters(*(np.array(document[name]) for name in Parameters._fields))


def forecast(surface: Surface, level_error: ArrayLike = 0.0, parameters: Parameters | None = None) -> Forecast:
    """Forecast from the surface's last year. It needs the same data as `pooled`, or raises UnusableInputError.

    `level_error` is the standard error of the last three TFRs as a share, the latest first. It is carried through the
    equation, so a last year that is much less sure than the one before makes the trend unsure too.
    """
    parameters = parameters or shipped()
    known = latest_history(surface)
    given, lowered = terms(surface, known), terms(surface, known, np.negative(level_error))
    carried = np.log(predict(lowered, parameters).value / predict(given, parameters).value)
    tfr = predict(given, parameters, np.maximum(np.abs(carried), np.ravel(level_error)[0]))
    return Forecast(Estimate(*(each[0] for each in tfr)), bool(situation(known).familiar[0]))
