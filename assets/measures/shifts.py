"""Period and cohort shifts, and the TFRs that are adjusted for them."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of, surfaces_by_order
from assets.measures.dagger import METHOD_GAPS, judged_dagger, screened
from assets.measures.grading import judged, moving
from assets.measures.stored import having
from assets.measures.stored import shifts_by_stretch as shifts_by_stretch
from estimators.reliability import NOISY, roughness
from estimators.shifts import cohort, kohler_philipov, period
from estimators.shifts._doubts import erratic, high_orders_vanishing, moving_mean, too_noisy, unseen_shares
from estimators.shifts.general import moment_tfr_dagger
from estimators.stretches import stretches, year_status
from estimators.surface import Bools, Floats, Labels, Surface, UnusableInputError
from warehouse.reading.model import ORDERS
from warehouse.tables import shifts as tables

LARGE_SHIFT = 0.5
ORDERS_TOLERANCE = 0.05
_ROUGH_APPROXIMATION = 0.1
_UNSEEN = (0.01, 0.4)
"""The shares of a cohort's births outside its stretch from which its S′ is provisional, and doubtful."""
_SMOOTHED_YEARS = 4
"""So many years from the end of a stretch, further years would still move Kohler-Philipov's smoothed moments."""
_COARSE_ORDER = 0.2
"""An open order below 5+ with this share of the births hides changes in their mix, and the sum is provisional."""
_ORDERS_AGREE, _ORDERS_MATTER = 0.05, 0.2
"""In children: how near the sum over orders a value without orders must be to be firm, and to be provisional."""


def _block_builder(rows: pd.DataFrame, surface: Surface) -> Callable[..., Block]:
    """A function that turns columns by `surface.years` into a block, leaving out the years that `rows` lacks."""
    present = np.flatnonzero(np.bincount(rows["year"].to_numpy(dtype=int) - surface.years[0]))
    return lambda **columns: {name: values[present] for name, values in {"year": surface.years, **columns}.items()}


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
                unseen = sum(unseen_shares(part))
                _, grade = judged(
                    status, {}, doubtful=(unseen > _UNSEEN[1]) | too_noisy(part), moves=unseen > _UNSEEN[0]
                )
                yield {**key, "s_prime": shifts.s_prime, "shift": shifts.shift, "status": status, "grade": grade}


@measure(tables.TFR_DAGGER, group="cohort_shift")
def tfr_dagger(rates: pd.DataFrame, cohort_shifts: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    by_year = _block_builder(rates, surface)
    for method, columns in judged_dagger(surface, cohort_shifts):
        yield {"method": method, **by_year(**columns)}


@measure(tables.TFR_DAGGER_MOMENTS, group="cohort_shift")
def tfr_dagger_moments(rates: pd.DataFrame, cohort_shifts: pd.DataFrame, tfr_dagger: pd.DataFrame) -> Iterator[Block]:
    """Its grade is at best that of the TFR† that it approximates, whose status replaces its own `ok`."""
    surface = surface_of(rates)
    exact = {name: tfr_dagger[name].to_numpy() for name in ("year", "tfr_dagger", "provisional", "status", "grade")}
    for method in METHOD_GAPS:
        own = having(tfr_dagger, "method", method)
        year, value, provisional, reason, grade = (column[own] for column in exact.values())
        values, status, _ = screened(surface, cohort_shifts, method, moment_tfr_dagger)
        values, status = (column[year.astype(int) - surface.years[0]] for column in (values, status))
        rough = ~(np.abs(values - value) <= _ROUGH_APPROXIMATION)
        status, _ = judged(np.where((status == "ok") & np.isfinite(value), reason, status), {"far_from_exact": rough})
        columns = {"tfr_dagger_moments": values, "provisional": provisional, "status": status}
        yield {"method": method, "year": year, **columns, "grade": np.where(rough, "doubtful", grade)}


def _each_order(
    rates: pd.DataFrame, rates_by_order: pd.DataFrame
) -> Iterator[tuple[int, Surface, Callable[..., Block]]]:
    """Each birth order, 0 first, with its surface and its `_block_builder`."""
    surface = surface_of(rates)
    yield 0, surface, _block_builder(rates, surface)
    for order, surface in surfaces_by_order(rates_by_order).items():
        yield order, surface, _block_builder(rates_by_order, surface)


def _slope_status(status: Labels, surface: Surface, slope: Floats) -> Labels:
    """`status`, with `ok` replaced where the slope of the mean age is missing, noisy or large."""
    caution = "noisy" if roughness(surface) > NOISY else np.where(np.abs(slope) > LARGE_SHIFT, "large_shift", "ok")
    return np.where(status != "ok", status, np.where(np.isnan(slope), "no_neighbour", caution))


def _near_an_end(status: np.ndarray) -> Bools:
    return moving_mean((status == "no_neighbour").astype(float), _SMOOTHED_YEARS) > 0


@measure(tables.PERIOD_SHIFTS, group="period_shift")
def period_shifts(rates: pd.DataFrame, rates_by_order: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for order, surface, by_year in _each_order(rates, rates_by_order):
        mean_age = surface.mean_age()
        slope = period.centred_difference(mean_age, surface.years, break_years)
        columns = by_year(
            tfr=surface.total(),
            mean_age=mean_age,
            r_prime=slope,
            shift=period.cumulative_shift(slope),
            status=_slope_status(year_status(surface), surface, slope),
        )
        yield {"birth_order": order, **columns}


@measure(tables.VARIANCE_SHIFTS, group="period_shift")
def variance_shifts(rates: pd.DataFrame, rates_by_order: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    for order, surface, by_year in _each_order(rates, rates_by_order):
        shifts = kohler_philipov.variance_shifts(surface, break_years)
        status = _slope_status(shifts.status, surface, shifts.gamma)
        grade = moving(_near_an_end(status))
        columns = by_year(tfr=surface.total(), gamma=shifts.gamma, delta=shifts.delta, status=status, grade=grade)
        yield {"birth_order": order, **columns}


def _sum_with_status(tfr: Floats, slope: Floats, flags: Labels) -> tuple[Floats, Labels]:
    """`sum_over_orders`, with what the orders' own statuses add: why a slope is absent, and noise."""
    adjusted, status = period.sum_over_orders(tfr, slope)
    major = tfr > period.MINOR_ORDER * tfr.sum(axis=0)
    for reason in ("not_converged", "too_few_years"):
        status = np.where((status == "no_neighbour") & (major & (flags == reason)).any(axis=0), reason, status)
    mostly_noisy = (tfr * (flags == "noisy")).sum(axis=0) > tfr.sum(axis=0) / 2
    return adjusted, np.where(np.isfinite(adjusted) & mostly_noisy, "noisy", status)


def _period_adjusted(shifts: pd.DataFrame, slope_name: str, name: str, *, smoothed: bool) -> Block:
    """Column `name` by order and without, from rows of TFR and slope by year and birth order."""
    years, column = np.unique(shifts["year"].to_numpy(), return_inverse=True)
    orders, row = np.unique(shifts["birth_order"].to_numpy(), return_inverse=True)
    tfr, slope = np.full((2, max(orders.size, 2), years.size), np.nan)
    flags = np.full(tfr.shape, "", dtype=object)
    for grid, source in ((tfr, "tfr"), (slope, slope_name), (flags, "status")):
        grid[row, column] = shifts[source].to_numpy()
    no_order, status_no_order = _sum_with_status(tfr[:1], slope[:1], flags[:1].astype(str))
    by_order, status = _sum_with_status(tfr[1:], slope[1:], flags[1:].astype(str))
    incomplete = np.abs(tfr[1:].sum(axis=0) - tfr[0]) > ORDERS_TOLERANCE * tfr[0]
    by_order = np.where(incomplete, np.nan, by_order)
    status = np.where(
        np.isnan(tfr[1:]).all(axis=0), "no_birth_orders", np.where(incomplete, "orders_incomplete", status)
    )
    total = tfr[1:].sum(axis=0)
    coarse = (orders[-1] < len(ORDERS)) & (tfr[-1] > _COARSE_ORDER * total)
    moves = coarse | (smoothed and _near_an_end(flags[1]))
    status, grade = judged(status, {"erratic": erratic(by_order, total)}, moves=moves)
    gap = np.abs(no_order - by_order)
    orders_matter = (gap > _ORDERS_MATTER) | high_orders_vanishing(tfr[0], slope[0])
    status_no_order, grade_no_order = judged(
        status_no_order,
        {"erratic": erratic(no_order, tfr[0]), "orders_matter": orders_matter},
        moves=~(gap <= _ORDERS_AGREE) | (smoothed and _near_an_end(flags[0])),
    )
    return {
        "year": years,
        name: by_order,
        f"{name}_no_order": no_order,
        "status": status,
        "status_no_order": status_no_order,
        "grade": grade,
        "grade_no_order": grade_no_order,
    }


@measure(tables.TFR_STAR, group="period_shift")
def tfr_star(period_shifts: pd.DataFrame) -> Iterator[Block]:
    yield _period_adjusted(period_shifts, "r_prime", "tfr_star", smoothed=False)


@measure(tables.TFR_KOHLER_PHILIPOV, group="period_shift")
def tfr_kohler_philipov(variance_shifts: pd.DataFrame) -> Iterator[Block]:
    yield _period_adjusted(variance_shifts, "gamma", "tfr_kohler_philipov", smoothed=True)
