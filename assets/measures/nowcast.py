"""The nowcast of TFR†."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of
from assets.measures.grading import judged
from assets.measures.stored import having
from estimators.nowcast import nowcast
from estimators.nowcast.model import LAGS, unfamiliar
from estimators.shifts._doubts import BLIND_YEARS, dagger_doubts, too_noisy
from estimators.stretches import stretches
from estimators.surface import Bools, UnusableInputError
from warehouse.tables import nowcast as tables

_OF_THE_PLAIN_VALUE = ("outside_nowcast", "far_from_period")
"""The statuses of TFR† that say nothing against its nowcast, which is judged by its own value."""


@measure(tables.TFR_DAGGER_NOWCAST, group="cohort_shift")
def tfr_dagger_nowcast(rates: pd.DataFrame, tfr_dagger: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    """A year keeps the status of its `peak` TFR†, and has no nowcast if it has no TFR†."""
    surface, peak = surface_of(rates), having(tfr_dagger, "method", "peak")
    years, plain, status = (tfr_dagger[name].to_numpy()[peak] for name in ("year", "tfr_dagger", "status"))
    values, weak = np.full((3, years.size), np.nan), np.zeros(years.size, dtype=bool)
    doubts: dict[str, Bools] = {}
    try:
        result = nowcast(surface, break_years)
    except UnusableInputError as error:
        reason = np.full(years.size, error.status)
    else:
        part = stretches(surface, break_years)[-1]
        in_stretch, weak = np.isin(years, part.years), (years < part.years[0] + BLIND_YEARS) | too_noisy(part)
        values[:, np.searchsorted(years, result.years)] = result.estimate, result.lower_80, result.upper_80
        reason = np.where(in_stretch, "implausible", "before_break")
        found = dagger_doubts(part, np.where(np.isnan(values[0]), plain, values[0])[in_stretch])
        doubts["unlike_learned"] = in_stretch & unfamiliar(part)
        doubts |= {doubt: np.isin(years, part.years[holds]) for doubt, holds in found.items()}
    estimate, lower, upper = np.where(np.isnan(plain), np.nan, values)
    status = np.where(np.isin(status, _OF_THE_PLAIN_VALUE), "ok", status)
    status = np.where(np.isnan(estimate) & np.isfinite(plain), reason, status)
    status, grade = judged(status, doubts, doubtful=weak, moves=True)
    columns = {
        "year": years,
        "estimate": estimate,
        "lower_80": lower,
        "upper_80": upper,
        "expected_revision": estimate - plain,
        "status": status,
        "grade": grade,
    }
    yield {name: column[years > surface.years[-1] - LAGS] for name, column in columns.items()}
