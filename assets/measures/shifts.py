"""Period and cohort shifts, and the TFRs that are adjusted for them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of, surfaces_by_order
from estimators import cohort_shifts as cohort
from estimators import period_shifts as period
from estimators.stretches import MIN_YEARS, stretches, year_status
from estimators.surface import Surface
from warehouse.tables import shifts as tables


def shifts_by_stretch(surface: Surface, rows: pd.DataFrame, method: str) -> list[tuple[Surface, cohort.CohortShifts]]:
    """The rows of `cohort_shifts` as (the stretch of `surface`, its shifts by `method`), oldest stretch first.

    The rows themselves say where the breaks were. Stretches without an estimate are left out.
    """
    chosen = rows["method"].to_numpy() == method
    segment, cohorts, s_prime, status = (
        rows[name].to_numpy()[chosen] for name in ("segment", "cohort", "s_prime", "status")
    )
    pairs = []
    for part in stretches(surface, np.unique(segment)):
        own = np.flatnonzero(segment == part.years[0])
        own = own[np.argsort(cohorts[own])]
        if own.size and np.isfinite(s_prime[own]).all():
            pairs.append((part, cohort.CohortShifts(cohorts[own].astype(int), s_prime[own], status[own].astype(str))))
    return pairs


@measure(tables.NORMALIZED_RATES, group="cohort_shift")
def normalized_rates(rates: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    year, age = rates["year"].to_numpy(dtype=int), rates["age"].to_numpy(dtype=int)
    row, column = age - surface.ages[0], year - surface.years[0]
    normalized = cohort.normalize(surface).rates[row, column]
    yield {
        "year": year,
        "age": age,
        "normalized_asfr": normalized,
        "status": year_status(surface).astype(object)[column],
    }


@measure(tables.COHORT_SHIFTS, group="cohort_shift")
def cohort_shifts(rates: pd.DataFrame, normalized_rates: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for method, estimate, surface in (
        ("peak", cohort.peak_shifts, surface_of(normalized_rates, "normalized_asfr")),
        ("iterated", cohort.iterated_shifts, surface_of(rates)),
    ):
        for part in stretches(surface, break_years):
            key = {"cohort": part.cohorts, "method": method, "segment": part.years[0]}
            if part.years.size < MIN_YEARS:
                yield {**key, "status": "too_few_years"}
                continue
            shifts = estimate(part)
            yield {
                **key,
                "s_prime": shifts.s_prime,
                "shift": period.cumulative_shift(shifts.s_prime),
                "status": shifts.status,
            }


@measure(tables.PERIOD_SHIFTS, group="period_shift")
def period_shifts(rates: pd.DataFrame, rates_by_order: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for order, surface in ({0: surface_of(rates)} | surfaces_by_order(rates_by_order)).items():
        slope, status = period.r_prime(surface, break_years), year_status(surface)
        yield {
            "year": surface.years,
            "birth_order": order,
            "tfr": surface.total(),
            "mean_age": surface.mean_age(),
            "r_prime": slope,
            "shift": period.cumulative_shift(slope),
            "status": np.where((status == "ok") & np.isnan(slope), "no_neighbour", status),
        }


@measure(tables.TFR_DAGGER, group="cohort_shift")
def tfr_dagger(rates: pd.DataFrame, cohort_shifts: pd.DataFrame) -> Iterator[Block]:
    for method in ("peak", "iterated"):
        for part, shifts in shifts_by_stretch(surface_of(rates), cohort_shifts, method):
            yield {
                "year": part.years,
                "method": method,
                "tfr_dagger": cohort.tfr_dagger(part, shifts),
                "provisional": part.years > part.years[-1] - 10,
                "status": "ok",
            }


@measure(tables.TFR_STAR, group="period_shift")
def tfr_star(period_shifts: pd.DataFrame) -> Iterator[Block]:
    star = (
        (period_shifts["tfr"] / (1 - period_shifts["r_prime"]))
        .groupby([period_shifts["birth_order"] > 0, period_shifts["year"]])
        .sum(skipna=False)
        .unstack(0)
        .reindex(columns=[False, True])
    )
    yield {
        "year": star.index,
        "tfr_star": star[True],
        "tfr_star_no_order": star[False],
        "status": np.where(star.isna().any(axis=1), "no_birth_orders", "ok"),
    }
