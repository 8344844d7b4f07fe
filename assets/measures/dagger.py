"""TFR† by year, with the status and the grade that the rates give each year."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from assets.measures.grading import judged
from assets.measures.stored import having, shifts_by_stretch
from estimators.nowcast import Nowcast, nowcast
from estimators.nowcast.model import unfamiliar
from estimators.reliability import EDGE_YEARS, screen_dagger
from estimators.shifts._doubts import BLIND_YEARS, apart_from_period, dagger_doubts, too_noisy
from estimators.shifts.cohort import CohortShifts, tfr_dagger
from estimators.stretches import latest_year, year_status
from estimators.surface import Bools, Floats, Surface, UnusableInputError

METHOD_GAPS = {"peak": 0.0, "iterated": 0.03}
"""The nowcast is that of `peak`, so its interval is widened by the median distance of another method from it."""
_MOVES = 0.08
"""Before the last 12 years, TFR† is still provisional if the nowcast's interval reaches this far from it."""


def _against_nowcast(adjusted: Floats, expected: Nowcast | None, slack: float) -> tuple[Bools, Bools]:
    """By year of the stretch: whether it is one of the last 12 and outside the interval, and whether it will move."""
    lower, upper = np.full((2, adjusted.size), np.nan)
    if expected is not None:
        lower[-expected.years.size :], upper[-expected.years.size :] = expected.lower_80, expected.upper_80
    outside = (adjusted < lower - slack) | (adjusted > upper + slack)
    recent = np.arange(adjusted.size)[::-1] < EDGE_YEARS
    return outside & recent, outside | (np.maximum(adjusted - lower, upper - adjusted) > _MOVES + slack)


def screened(
    surface: Surface, rows: pd.DataFrame, method: str, adjust: Callable[[Surface, CohortShifts], Floats]
) -> tuple[Floats, np.ndarray, list[Surface]]:
    """Apply `adjust` to each stretch in these rows of `cohort_shifts`: values and statuses by year, and stretches."""
    values, status = np.full(surface.years.size, np.nan), year_status(surface).astype(object)
    usable, chosen = surface.total() > 0, having(rows, "method", method)
    pairs = shifts_by_stretch(surface, rows, method)
    if sum(part.years.size for part, _ in pairs) < usable.sum():
        segments, first_rows = np.unique(rows["segment"].to_numpy()[chosen], return_index=True)
        reasons = rows["status"].to_numpy()[chosen][first_rows]
        status[usable] = reasons[np.searchsorted(segments, surface.years[usable], side="right") - 1]
    for part, shifts in pairs:
        columns, is_latest = part.years - surface.years[0], part.years[-1] == latest_year(surface)
        values[columns], status[columns] = screen_dagger(part, adjust(part, shifts), shifts.estimated, is_latest)
    return values, status, [part for part, _ in pairs]


def judged_dagger(surface: Surface, rows: pd.DataFrame) -> Iterator[tuple[str, dict[str, np.ndarray]]]:
    """Each method with the columns of `tfr_dagger` by year, from these rows of `cohort_shifts`."""
    latest, expected = latest_year(surface), None
    provisional = surface.years > latest - EDGE_YEARS
    for method, slack in METHOD_GAPS.items():
        values, status, parts = screened(surface, rows, method, tfr_dagger)
        grade = np.full(surface.years.size, None)
        for part in parts:
            columns, is_latest = part.years - surface.years[0], part.years[-1] == latest
            if is_latest and method == "peak":
                with suppress(UnusableInputError):
                    expected = nowcast(part)
            outside, moves = _against_nowcast(values[columns], expected if is_latest else None, slack)
            since, until = part.years - part.years[0], part.years[-1] - part.years
            blind = (since < BLIND_YEARS) | ((until < BLIND_YEARS) & (not is_latest))
            status[columns], grade[columns] = judged(
                status[columns],
                {
                    "unlike_learned": provisional[columns] & (is_latest and unfamiliar(part)),
                    "outside_nowcast": outside,
                    **dagger_doubts(part, values[columns]),
                },
                doubtful=blind | too_noisy(part),
                moves=provisional[columns] | moves | apart_from_period(part, values[columns]),
            )
        yield method, {"tfr_dagger": values, "provisional": provisional, "status": status, "grade": grade}
