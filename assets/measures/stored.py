"""The rows of the shift tables, turned back into the arrays that estimators take."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from estimators.shifts._model import Shifts, mean_age_shifts
from estimators.shifts.cohort import MIN_YEARS, CohortShifts
from estimators.shifts.fits import cohort_only
from estimators.stretches import stretches
from estimators.surface import Bools, Floats, Surface


def numbers(rows: pd.DataFrame, *names: str) -> list[Floats]:
    return [rows[name].to_numpy(dtype=float) for name in names]


def having(rows: pd.DataFrame, name: str, code: str) -> Bools:
    """Which rows have this code. Categories are compared as they are, without a string for each row."""
    return np.asarray(rows[name].array == code)


def _years_with_caveat(caveats: pd.DataFrame, *codes: str) -> set[int]:
    """The years in which the rates of all orders have one of these caveats."""
    if not len(caveats):
        return set()
    chosen = (caveats["table_name"].to_numpy() == "rates") & np.isin(caveats["caveat"].to_numpy(), codes)
    return set(caveats["year"].to_numpy(dtype=int)[chosen].tolist())


def segments(cohort_shifts: pd.DataFrame) -> np.ndarray:
    """The first year of each stretch: the rows themselves say where the breaks were."""
    return np.unique(cohort_shifts["segment"].to_numpy(dtype=int))


def shifts_by_stretch(surface: Surface, rows: pd.DataFrame, method: str) -> list[tuple[Surface, CohortShifts]]:
    """The rows of `cohort_shifts` as (the stretch of `surface`, its shifts by `method`), oldest stretch first.

    Stretches without an estimate are left out.
    """
    chosen = having(rows, "method", method)
    segment, cohorts, s_prime, status = (
        rows[name].to_numpy()[chosen] for name in ("segment", "cohort", "s_prime", "status")
    )
    pairs = []
    for part in stretches(surface, np.unique(segment)):
        own = np.flatnonzero(segment == part.years[0])
        own = own[np.argsort(cohorts[own])]
        if own.size and np.isfinite(s_prime[own]).all():
            pairs.append((part, CohortShifts(cohorts[own].astype(int), s_prime[own], status[own].astype(str))))
    return pairs


def model_shifts(
    surface: Surface, period_shifts: pd.DataFrame, cohort_shifts: pd.DataFrame, combined_factors: pd.DataFrame
) -> Iterator[tuple[str, Surface, Shifts | None]]:
    """Each model with each stretch that is long enough, and the shifts that the tables hold for it, if any."""
    parts = [part for part in stretches(surface, segments(cohort_shifts)) if part.years.size >= MIN_YEARS]
    by_cohort: dict[int, Shifts] = {}
    for method in ("iterated", "peak"):
        if len(by_cohort) < len(parts):
            for part, shifts in shifts_by_stretch(surface, cohort_shifts, method):
                by_cohort.setdefault(part.years[0], cohort_only(part, shifts, method))
    order, year, mean_age = numbers(period_shifts, "birth_order", "year", "mean_age")
    cell_year, age, s, r = numbers(combined_factors, "year", "age", "cohort_shift", "period_shift")
    for part in parts:
        first, last = part.years[[0, -1]]
        yield "period", part, mean_age_shifts(part, mean_age[(order == 0) & (year >= first) & (year <= last)])
        yield "cohort", part, by_cohort.get(first)
        own = (cell_year >= first) & (cell_year <= last)
        cohort, period = np.empty(part.cohorts.size), np.empty(part.years.size)
        cohort[(cell_year[own] - age[own]).astype(int) - part.cohorts[0]] = s[own]
        period[cell_year[own].astype(int) - first] = r[own]
        yield "combined", part, Shifts(part, cohort, period) if np.isfinite(period).all() else None
