"""The parameters of `pooled` as JSON, and the set that ships with the package."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from estimators.pooled.model import CONDITIONS, HORIZONS, KNOTS, LEVELS, PREDICTORS, Parameters
from estimators.pooled.smoothing import AGES
from estimators.surface import Floats

SHIPPED = files("estimators") / "pooled.json"


def rounded(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


def to_json(parameters: Parameters) -> dict[str, Any]:
    """Five significant digits of each parameter. A list of coefficients runs over the horizons up to age 49."""
    return {
        "last_ages": KNOTS.tolist(),
        "quantiles": dict(zip(map(str, LEVELS), map(rounded, parameters.quantiles), strict=True)),
        "elasticities": dict(zip(CONDITIONS, rounded(parameters.elasticities), strict=True)),
        "spread": rounded(parameters.spread),
        "coefficients": {
            str(knot): dict(zip(PREDICTORS, map(rounded, by_horizon[: AGES[-1] - knot].T), strict=True))
            for knot, by_horizon in zip(KNOTS, parameters.coefficients, strict=True)
        },
    }


def from_json(document: Mapping[str, Any]) -> Parameters:
    """The parameters in a document made by `fit.fit`."""
    coefficients = np.zeros((KNOTS.size, HORIZONS.size, len(PREDICTORS)))
    for knot, by_horizon in zip(KNOTS, coefficients, strict=True):
        by_horizon[: AGES[-1] - knot] = np.transpose([document["coefficients"][str(knot)][name] for name in PREDICTORS])
    return Parameters(
        coefficients,
        spread=np.array(document["spread"]),
        elasticities=np.array([document["elasticities"][name] for name in CONDITIONS]),
        quantiles=np.array([document["quantiles"][str(level)] for level in LEVELS]),
    )


@cache
def shipped() -> Parameters:
    return from_json(json.loads(SHIPPED.read_text(encoding="utf-8")))
