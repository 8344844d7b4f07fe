"""The nowcast of TFR†."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._level_errors import with_level_error
from assets.measures.base import Block, measure, surface_of
from assets.measures.grading import judged
from assets.measures.stored import _years_with_caveat, having
from estimators.nowcast import nowcast
from estimators.nowcast.model import LAGS, unfamiliar
from estimators.shifts._doubts import BLIND_YEARS, dagger_doubts, too_noisy
from estimators.stretches import stretches
from estimators.surface import Bools, Floats, Surface, UnusableInputError
from warehouse.tables import nowcast as tables

_OF_THE_PLAIN_VALUE = ("outside_nowcast", "far_from_period")
"""The statuses of TFR† that say nothing against its nowcast, which is judged by its own value."""
_DRIFT = 0.02
"""What each year without ages adds to half the 80% interval, in squares and as a share of the TFR."""


def _nowcast_by_year(stretch: Surface, last_with_ages: int) -> Floats:
    """The estimate and its bounds by year of the stretch. Later years keep that year's ratio to the TFR."""
    result, tfr = nowcast(stretch.between(last=last_with_ages)), stretch.total()
    ratios = np.full((2, tfr.size), np.nan)
    own = result.years - stretch.years[0]
    ratios[:, own] = np.array([result.estimate, result.upper_80 - result.estimate]) / tfr[own]
    estimate, half_width = ratios[:, np.minimum(np.arange(tfr.size), own[-1])]
    half_width = np.hypot(half_width, _DRIFT * np.maximum(stretch.years - last_with_ages, 0))
    return tfr * np.array([estimate, np.maximum(estimate - half_width, 0), estimate + half_width])


@measure(tables.TFR_DAGGER_NOWCAST, group="cohort_shift")
def tfr_dagger_nowcast(
    rates: pd.DataFrame,
    tfr_dagger: pd.DataFrame,
    tfr_intervals: pd.DataFrame,
    caveats: pd.DataFrame,
    break_years: tuple[int, ...],
) -> Iterator[Block]:
    """A year keeps the status of its `peak` TFR†, and has no nowcast if it has no TFR†."""
    surface, peak = surface_of(rates), having(tfr_dagger, "method", "peak")
    years, plain, status = (tfr_dagger[name].to_numpy()[peak] for name in ("year", "tfr_dagger", "status"))
    values, weak = np.full((3, years.size), np.nan), np.zeros(years.size, dtype=bool)
    doubts: dict[str, Bools] = {}
    try:
        part = (stretches(surface, break_years) or [surface])[-1]
        with_ages = set(part.years.tolist()) - _years_with_caveat(caveats, "from_totals")
        in_stretch = np.isin(years, part.years)
        values[:, in_stretch] = _nowcast_by_year(part, max(with_ages, default=part.years[0]))
    except UnusableInputError as error:
        reason = np.full(years.size, error.status)
    else:
        weak = (years < part.years[0] + BLIND_YEARS) | too_noisy(part)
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
        **with_level_error(tfr_intervals, years, estimate, lower_80=lower, upper_80=upper),
        "expected_revision": estimate - plain,
        "status": status,
        "grade": grade,
    }
    yield {name: column[years > surface.years[-1] - LAGS] for name, column in columns.items()}
