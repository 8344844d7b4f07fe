"""TFR† for the latest years: an estimate of what `peak` will give once 15 more years are known."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from estimators.nowcast.model import LAGS, Parameters, predict, terms
from estimators.stretches import stretches
from estimators.surface import Floats, Ints, Surface, UnusableInputError

PARAMETERS_FILE = "nowcast_parameters.json"


@dataclass(frozen=True, eq=False)
class Nowcast:
    """By year, oldest first; NaN where the estimate would be implausible."""

    years: Ints
    estimate: Floats
    lower_80: Floats
    upper_80: Floats


@cache
def shipped_parameters() -> Parameters:
    """The parameters that come with the package: what `nowcast_backtest.fit` gives on the HFD."""
    return json.loads(files("estimators").joinpath(PARAMETERS_FILE).read_text(encoding="utf-8"))


def nowcast(surface: Surface, break_years: Collection[int] = (), parameters: Parameters | None = None) -> Nowcast:
    """The last 15 years of the latest stretch, which must have at least ten."""
    parts = stretches(surface, break_years)
    if not parts:
        raise UnusableInputError("too_few_years", "no year has all its rates and some births")
    years = parts[-1].years[-LAGS:]
    estimate, half_width = (
        values[: years.size][::-1] for values in predict(terms(parts[-1]), parameters or shipped_parameters())
    )
    return Nowcast(years, estimate, np.maximum(estimate - half_width, 0), estimate + half_width)
