"""Period and cohort shifts, and the TFRs that are adjusted for them."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of, surfaces_by_order
from assets.measures.grading import moving
from estimators import cohort_shifts as cohort
from estimators import kohler_philipov
from estimators import period_shifts as period
from estimators.general_shift import moment_tfr_dagger
from estimators.reliability import EDGE_YEARS, NOISY, roughness, screen_dagger
from estimators.stretches import stretches, year_status
from estimators.surface import Floats, Labels, Surface, UnusableInputError
from warehouse.tables import shifts as tables

LARGE_SHIFT = 0.5
ORDERS_TOLERANCE = 0.05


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


def _only_years_of(rows: pd.DataFrame, surface: Surface, **columns: np.ndarray) -> Block:
    """Columns by `surface.years`, without the years of a gap."""
    present = np.flatnonzero(np.bincount(rows["year"].to_numpy(dtype=int) - surface.years[0]))
    return {name: values[present] for name, values in {"year": surface.years, **columns}.items()}


@measure(tables.NORMALIZED_RATES, group="cohort_shift")
def normalized_rates(rates: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    year, age = rates["year"].to_numpy(dtype=int), rates["age"].to_numpy(dtype=int)
    row, column = age - surface.ages[0], year - surface.years[0]
    yield {
        "year": year,
        "age": age,
        "normalized_asfr": cohort.normalize(surface).rates[row, column],
        "status": year_status(surface).astype(object)[column],
    }


@measure(tables.COHORT_SHIFTS, group="cohort_shift")
def cohort_shifts(rates: pd.DataFrame, normalized_rates: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for method, estimate, surface in (
        ("peak", cohort.peak_shifts, surface_of(normalized_rates, "normalized_asfr")),
        ("iterated", cohort.iterated_shifts, surface_of(rates)),
    ):
        for part in stretches(surface, break_years):
            key: Block = {"cohort": part.cohorts, "method": method, "segment": part.years[0]}
            try:
                shifts = estimate(part)
            except UnusableInputError as error:
                yield {**key, "status": error.status}
            else:
                status = np.where((shifts.status == "ok") & (roughness(part) > NOISY), "noisy", shifts.status)
                grade = moving(part.cohorts > part.years[-1] - 45)
                yield {**key, "s_prime": shifts.s_prime, "shift": shifts.shift, "status": status, "grade": grade}


def _cohort_adjusted(
    rates: pd.DataFrame, rows: pd.DataFrame, name: str, adjust: Callable[[Surface, cohort.CohortShifts], Floats]
) -> Iterator[Block]:
    """Column `name` for every year and method: what `adjust` gives, or the reason why its stretch has no shifts."""
    surface = surface_of(rates)
    usable = year_status(surface) == "ok"
    latest = surface.years[usable].max(initial=surface.years[0])
    for method in ("peak", "iterated"):
        values, status = np.full(surface.years.size, np.nan), year_status(surface).astype(object)
        chosen = rows["method"].to_numpy() == method
        segments, first_rows = np.unique(rows["segment"].to_numpy()[chosen], return_index=True)
        reasons = rows["status"].to_numpy()[chosen][first_rows]
        status[usable] = reasons[np.searchsorted(segments, surface.years[usable], side="right") - 1]
        for part, shifts in shifts_by_stretch(surface, rows, method):
            columns, is_latest = part.years - surface.years[0], part.years[-1] == latest
            values[columns], status[columns] = screen_dagger(part, adjust(part, shifts), shifts.estimated, is_latest)
        provisional = surface.years > latest - EDGE_YEARS
        yield {
            "method": method,
            **_only_years_of(
                rates, surface, provisional=provisional, status=status, grade=moving(provisional), **{name: values}
            ),
        }


@measure(tables.TFR_DAGGER, group="cohort_shift")
def tfr_dagger(rates: pd.DataFrame, cohort_shifts: pd.DataFrame) -> Iterator[Block]:
    return _cohort_adjusted(rates, cohort_shifts, "tfr_dagger", cohort.tfr_dagger)


@measure(tables.TFR_DAGGER_MOMENTS, group="cohort_shift")
def tfr_dagger_moments(rates: pd.DataFrame, cohort_shifts: pd.DataFrame) -> Iterator[Block]:
    return _cohort_adjusted(rates, cohort_shifts, "tfr_dagger_moments", moment_tfr_dagger)


def _each_order(rates: pd.DataFrame, rates_by_order: pd.DataFrame) -> Iterator[tuple[int, Surface, pd.DataFrame]]:
    """Each birth order, 0 first, with its surface and the table that it comes from."""
    yield 0, surface_of(rates), rates
    for order, surface in surfaces_by_order(rates_by_order).items():
        yield order, surface, rates_by_order


def _flagged(status: Labels, surface: Surface, slope: Floats) -> Labels:
    """`status` with the reasons for care in a rate of period postponement put in place of `ok`."""
    noisy = np.full(slope.size, roughness(surface) > NOISY)
    return np.select(
        [status != "ok", np.isnan(slope), noisy, np.abs(slope) > LARGE_SHIFT],
        [status, "no_neighbour", "noisy", "large_shift"],
        "ok",
    )


@measure(tables.PERIOD_SHIFTS, group="period_shift")
def period_shifts(rates: pd.DataFrame, rates_by_order: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for order, surface, rows in _each_order(rates, rates_by_order):
        slope = period.r_prime(surface, break_years)
        columns = _only_years_of(
            rows,
            surface,
            tfr=surface.total(),
            mean_age=surface.mean_age(),
            r_prime=slope,
            shift=period.cumulative_shift(slope),
            status=_flagged(year_status(surface), surface, slope),
        )
        yield {"birth_order": order, **columns}


@measure(tables.VARIANCE_SHIFTS, group="period_shift")
def variance_shifts(rates: pd.DataFrame, rates_by_order: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for order, surface, rows in _each_order(rates, rates_by_order):
        shifts = kohler_philipov.variance_shifts(surface, break_years)
        status = _flagged(shifts.status, surface, shifts.gamma)
        columns = _only_years_of(
            rows, surface, tfr=surface.total(), gamma=shifts.gamma, delta=shifts.delta, status=status
        )
        yield {"birth_order": order, "grade": moving(np.asarray(columns["year"]) > surface.years[-1] - 5), **columns}


def _summed(tfr: Floats, slope: Floats, flags: Labels) -> tuple[Floats, Labels]:
    """`sum_over_orders`, with what the orders' own statuses add: why a slope is absent, and noise."""
    adjusted, status = period.sum_over_orders(tfr, slope)
    major = tfr > period.MINOR_ORDER * tfr.sum(axis=0)
    for reason in ("not_converged", "too_few_years"):
        status = np.where((status == "no_neighbour") & (major & (flags == reason)).any(axis=0), reason, status)
    mostly_noisy = (tfr * (flags == "noisy")).sum(axis=0) > tfr.sum(axis=0) / 2
    return adjusted, np.where(np.isfinite(adjusted) & mostly_noisy, "noisy", status)


def _period_adjusted(shifts: pd.DataFrame, slope_name: str, name: str) -> Block:
    """Column `name` by order and without, from rows of TFR and slope by year and birth order."""
    years, column = np.unique(shifts["year"].to_numpy(), return_inverse=True)
    orders, row = np.unique(shifts["birth_order"].to_numpy(), return_inverse=True)
    tfr, slope = np.full((2, max(orders.size, 2), years.size), np.nan)
    flags = np.full(tfr.shape, "", dtype=object)
    for grid, source in ((tfr, "tfr"), (slope, slope_name), (flags, "status")):
        grid[row, column] = shifts[source].to_numpy()
    no_order, status_no_order = _summed(tfr[:1], slope[:1], flags[:1].astype(str))
    by_order, status = _summed(tfr[1:], slope[1:], flags[1:].astype(str))
    incomplete = np.abs(tfr[1:].sum(axis=0) - tfr[0]) > ORDERS_TOLERANCE * tfr[0]
    return {
        "year": years,
        name: np.where(incomplete, np.nan, by_order),
        f"{name}_no_order": no_order,
        "status": np.select(
            [np.isnan(tfr[1:]).all(axis=0), incomplete], ["no_birth_orders", "orders_incomplete"], status
        ),
        "status_no_order": status_no_order,
    }


@measure(tables.TFR_STAR, group="period_shift")
def tfr_star(period_shifts: pd.DataFrame) -> Iterator[Block]:
    yield _period_adjusted(period_shifts, "r_prime", "tfr_star")


@measure(tables.TFR_KOHLER_PHILIPOV, group="period_shift")
def tfr_kohler_philipov(variance_shifts: pd.DataFrame) -> Iterator[Block]:
    block = _period_adjusted(variance_shifts, "gamma", "tfr_kohler_philipov")
    years = np.asarray(block["year"])
    grade = moving(years > years[-1] - 5)
    yield {**block, "grade": grade, "grade_no_order": grade}
