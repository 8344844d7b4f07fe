"""Each year's fertility by birth order: the fertility table, and the measures without tempo."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from assets.measures._migration import MUCH_MIGRATION, migration
from assets.measures._order_tempo import Columns, dagger_columns, star_columns
from assets.measures._parities import (
    Parities,
    chosen_years,
    having_rows,
    misses,
    orders_of,
    parities_by_source,
    total_on,
    years_of,
)
from assets.measures.base import Block, measure
from assets.measures.grading import judged
from estimators.parity import period
from estimators.parity.orders import ORDERS, Orders
from estimators.reliability import NOISY, roughness
from estimators.shifts._doubts import erratic, high_orders_vanishing
from estimators.shifts.period import MINOR_ORDER
from estimators.surface import Bools, Ints, Surface
from warehouse.tables import period_parity as tables

_GROUP = "parity"
_MIXED = 0.2
"""Children between the TFR* of all births as one and the sum over orders, from which the former is doubted."""
_FEW_WOMEN = [np.array(code, dtype=object) for code in ("no_women", "few_women")]
_PARITY_AGES = np.arange(25, 40)
"""The cohorts of these ages, in whose parities migration would show, bear most of a year's births."""
_TEMPO_STATUSES = ("status", "tfr_star_status", "tfr_dagger_status")


@measure(tables.FERTILITY_TABLES, group=_GROUP)
def fertility_tables(
    rates: pd.DataFrame, rates_by_order: pd.DataFrame, conditional_rates: pd.DataFrame, parity_exposures: pd.DataFrame
) -> Iterator[Block]:
    total = total_on(years_of(rates, rates_by_order, conditional_rates), rates)
    for each, chosen in chosen_years(parities_by_source(total, rates_by_order, conditional_rates, parity_exposures)):
        conditional = each.conditional[:, :, chosen]
        table = period.fertility_table(conditional)
        yield {
            "year": total.years[chosen],
            "age": each.rates.ages[:, None],
            "birth_order": np.arange(1, len(conditional) + 1)[:, None, None],
            "share_at_risk": np.maximum(each.shares[:, :, chosen], 0),
            "conditional_rate": conditional,
            "table_women": table.women,
            "table_births": table.births,
            "status": np.select(
                [np.isnan(conditional), conditional >= 1], _FEW_WOMEN, each.status[chosen].astype(object)
            ),
        }


def _empty(years: Ints) -> Columns:
    """Every column, by order from 0 and year, as it is where there are no rates."""
    shape, grid = (ORDERS + 1, years.size), {}
    for column in tables.PERIOD_BY_ORDER.columns[3:]:
        blank = "no_birth_orders" if column.name.endswith("status") else "none" if column.name == "source" else None
        grid[column.name] = np.full(shape, np.nan) if column.type == "DOUBLE" else np.full(shape, blank, dtype=object)
    return grid


def _with_total(by_order: np.ndarray) -> np.ndarray:
    return np.concatenate([by_order.sum(axis=0, keepdims=True), by_order])


def _fill_tables(grid: Columns, sources: list[Parities]) -> None:
    for each in sources:
        grid["patfr_status"][:] = np.where(each.status == "no_birth_orders", grid["patfr_status"], each.status)
    for each, chosen in chosen_years(sources):
        births = _with_total(period.fertility_table(each.conditional[:, :, chosen]).births)
        total, rows = births.sum(axis=1), slice(len(births))
        grid["patfr"][rows, chosen] = total
        grid["table_mean_age"][rows, chosen] = (each.rates.ages + 0.5) @ births / np.where(total > 0, total, np.nan)
        grid["patfr_status"][rows, chosen], grid["source"][rows, chosen] = each.status[chosen], each.source[chosen]


def _fill_tfr_p_star(grid: Columns, sources: list[Parities], noisy: bool, break_years: Collection[int]) -> None:
    """The rates by order come last and so prevail: they also give R′ in the first and last year of `mi`."""
    grid["tfr_p_star_status"][:] = np.where(np.isnan(grid["patfr"]), grid["patfr_status"], "parities_unknown")
    for each in sources:
        known = each.usable & np.isfinite(each.shares).all(axis=(0, 1))
        values, status = period.screened_tfr_p_star(each.rates, each.shares, break_years)
        given = np.isfinite(values).all(axis=0)
        status = np.select(
            [given & noisy, given & (each.status != "ok") & ~np.isin(status, ["large_adjustment", "erratic"])],
            ["noisy", each.status],
            status,
        )
        grid["tfr_p_star"][: len(values) + 1, known] = _with_total(values)[:, known]
        grid["tfr_p_star_status"][: len(values) + 1, known] = status[known]


def _fill_tempo(
    grid: Columns, total: Surface, orders: Orders, present: Bools, noisy: bool, break_years: Collection[int]
) -> None:
    tfr, summed = total.total(), orders.rates.sum(axis=(0, 1))
    incomplete = misses(summed, tfr)
    scale = np.divide(tfr, summed, out=np.ones(tfr.size), where=(summed > 0) & np.isfinite(tfr))
    scaled = Orders(orders.rates * np.where(incomplete | np.isnan(summed), np.nan, scale), orders.ages, orders.years)
    all_orders = {name: values[0] for name, values in grid.items()}
    for order, surface in enumerate(scaled.surfaces, start=1):
        minor = (surface.total() <= MINOR_ORDER * summed) & (summed > 0)
        columns = star_columns(surface, minor, noisy, break_years)
        columns |= dagger_columns(surface, columns["tfr_star_smoothed"], all_orders, break_years)
        for name, values in columns.items():
            grid[name][order, present] = values[present]
        for name in _TEMPO_STATUSES:
            grid[name][order, incomplete] = "orders_incomplete"


def _judge_stars(grid: Columns) -> None:
    """Add the doubts that `tfr_star` has: of single years that leap, and of all births taken as one schedule."""
    tfr, plain, smoothed = (grid[name] for name in ("tfr", "tfr_star", "tfr_star_smoothed"))
    # An order without a value counts as it stands, so that the others are still compared with all births.
    plain_sum, smoothed_sum = (
        np.where(np.isnan(each[1]), np.nan, np.nansum(np.where(np.isnan(each), tfr, each)[1:], axis=0))
        for each in (plain, smoothed)
    )
    leaps = np.tile(erratic(plain_sum, tfr[0]), (len(tfr), 1))
    leaps[0] = erratic(plain[0], tfr[0])
    mixed, without_orders = np.zeros((2, *tfr.shape), dtype=bool)
    without_orders[0] = True
    mixed[0] = high_orders_vanishing(tfr[0], 1 - tfr[0] / smoothed[0]) | (np.abs(smoothed[0] - smoothed_sum) > _MIXED)
    grid["tfr_star_status"], grid["tfr_star_grade"] = judged(
        grid["tfr_star_status"], {"erratic": leaps, "orders_matter": mixed}, moves=without_orders
    )
    grid["status"], grid["grade"] = judged(grid["status"], {"orders_matter": mixed}, moves=without_orders)


@measure(tables.PERIOD_BY_ORDER, group=_GROUP)
def period_by_order(
    rates: pd.DataFrame,
    rates_by_order: pd.DataFrame,
    conditional_rates: pd.DataFrame,
    parity_exposures: pd.DataFrame,
    tfr_dagger: pd.DataFrame,
    cohort_growth: pd.DataFrame,
    break_years: tuple[int, ...],
) -> Iterator[Block]:
    years = years_of(rates, rates_by_order, conditional_rates)
    grid, total = _empty(years), total_on(years, rates)
    noisy = roughness(total) > NOISY
    for name, values in star_columns(total, np.zeros(years.size, dtype=bool), noisy, break_years).items():
        grid[name][0] = values
    peak = tfr_dagger["method"].to_numpy() == "peak"
    columns = tfr_dagger["year"].to_numpy(dtype=int)[peak] - years[0]
    grid["tfr_dagger_status"][0] = "missing_rates"
    for name, of in (("tfr_dagger", "tfr_dagger"), ("tfr_dagger_status", "status"), ("tfr_dagger_grade", "grade")):
        grid[name][0, columns] = tfr_dagger[of].to_numpy()[peak]

    sources = parities_by_source(total, rates_by_order, conditional_rates, parity_exposures)
    _fill_tables(grid, sources)
    _fill_tfr_p_star(grid, sources, noisy, break_years)
    migrated = migration(cohort_growth, years - _PARITY_AGES[:, None]).mean(axis=0) >= MUCH_MIGRATION
    for name in ("patfr_status", "tfr_p_star_status"):
        grid[name][migrated & (grid[name] == "ok")] = "much_migration"
    with_orders = having_rows(years, rates_by_order)
    kept = np.isfinite(grid["patfr"])
    kept[0] = having_rows(years, rates, rates_by_order, conditional_rates)
    if orders := orders_of(rates_by_order):
        _fill_tempo(grid, total, orders.on(orders.ages, years), with_orders, noisy, break_years)
        kept[1 : len(orders.rates) + 1] |= with_orders
    _judge_stars(grid)
    order, column = np.nonzero(kept)
    yield {"year": years[column], "birth_order": order, **{name: values[kept] for name, values in grid.items()}}
