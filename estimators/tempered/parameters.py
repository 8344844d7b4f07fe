"""The parameters of `tempered` as JSON, and the set that ships with the package."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from estimators.pooled import parameters as pooled
from estimators.pooled.model import HORIZONS, KNOTS
from estimators.surface import Floats
from estimators.tempered.model import Parameters, longest_horizon

SHIPPED = files("estimators") / "tempered.json"


def to_json(parameters: Parameters) -> dict[str, Any]:
    """The records from age 15, and each last age's spread by horizon. The coefficients are in `pooled.json`."""
    spreads = zip(KNOTS, parameters.spread, longest_horizon(KNOTS), strict=True)
    return {
        "records": pooled.rounded(parameters.records),
        "spread": {str(knot): pooled.rounded(by_horizon[:longest]) for knot, by_horizon, longest in spreads},
    }


def from_json(document: Mapping[str, Any], coefficients: Floats) -> Parameters:
    """The parameters in a document made by `fit.fit`, with the coefficients of `pooled` that go with it."""
    by_knot = (document["spread"][str(knot)] for knot in KNOTS)
    spread = np.array([np.pad(each, (0, HORIZONS.size - len(each)), mode="edge") for each in by_knot])
    return Parameters(coefficients, np.array(document["records"]), spread)


@cache
def _document() -> dict[str, Any]:
    return dict(json.loads(SHIPPED.read_text(encoding="utf-8")))


@cache
def shipped() -> Parameters:
    return from_json(_document(), pooled.shipped().coefficients)


def learned_to() -> int:
    """The last year of the data that the shipped parameters were learned from."""
    return int(_document()["last_year"])
