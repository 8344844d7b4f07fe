"""One population's tables by order as arrays: its cohorts' rates, and each year's parities and conditional rates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assets.measures.base import surface_of
from assets.measures.shifts import ORDERS_TOLERANCE
from estimators.cohorts._totals import FIRST_AGE, LAST_AGE
from estimators.parity import cohorts, period
from estimators.parity.orders import FEW_CHILDLESS, ORDERS, Orders
from estimators.surface import Bools, Floats, Ints, Labels, Surface

_AGES = (12, 55)
_USABLE = ("ok", "few_childless", "open_order")


def orders_of(rows: pd.DataFrame, value: str = "asfr", time: str = "year", order: str = "birth_order") -> Orders | None:
    """Rows with an order, an age, a year (or cohort) and a value; None without at least two orders."""
    if not len(rows):
        return None
    keys = [rows[name].to_numpy(dtype=int) for name in (order, "age", time)]
    orders, ages, years = (np.arange(key.min(), key.max() + 1) for key in keys)
    grid = np.full((orders.size, ages.size, years.size), np.nan)
    grid[keys[0] - orders[0], keys[1] - ages[0], keys[2] - years[0]] = rows[value].to_numpy(dtype=float)
    return Orders(grid, ages, years) if orders.size > 1 else None


def years_of(*frames: pd.DataFrame) -> Ints:
    """Every year from the frames' first to their last."""
    found = np.concatenate([frame["year"].to_numpy(dtype=int) for frame in frames])
    return np.arange(found.min(), found.max() + 1)


def ages_of(*frames: pd.DataFrame) -> Ints:
    """HFD's ages, and any others that the frames have."""
    found = np.concatenate([_AGES, *(frame["age"].to_numpy(dtype=int) for frame in frames)])
    return np.arange(found.min(), found.max() + 1)


def having_rows(years: Ints, *frames: pd.DataFrame) -> Bools:
    return np.isin(years, np.concatenate([frame["year"].to_numpy(dtype=int) for frame in frames]))


def total_on(years: Ints, rates: pd.DataFrame) -> Surface:
    """The rates of all orders, on years that include theirs."""
    given = surface_of(rates) if len(rates) else Surface([[np.nan]], _AGES[:1], years[:1])
    return Orders(given.rates[None], given.ages, given.years).on(given.ages, years).surfaces[0]


def misses(summed: Floats, total: Floats) -> Bools:
    """Where the sum over orders is too far from the total to stand for it; nowhere that either is unknown."""
    return np.abs(summed - total) > ORDERS_TOLERANCE * total


def seen_by_order(
    rates_by_order: pd.DataFrame, cohort_rates_by_order: pd.DataFrame, ages: Ints
) -> tuple[Orders, Bools] | None:
    """HFD's cohort rates, and the paired diagonals where it has none; and the cohorts that have only the former."""
    by_year, given = orders_of(rates_by_order), orders_of(cohort_rates_by_order, time="cohort")
    pairs = by_year and cohorts.paired(by_year.on(ages, by_year.years))
    found = [each for each in (given, pairs) if each]
    if not found:
        return None
    found = [each for each in found if len(each.rates) == len(found[0].rates)]
    born = np.arange(min(each.years[0] for each in found), max(each.years[-1] for each in found) + 1)
    first, last = (each.on(ages, born).rates for each in (found[0], found[-1]))
    merged = np.where(np.isnan(first).any(axis=0), last, first)
    borrowed = (np.isnan(first[0]) & np.isfinite(merged[0]))[ages <= LAST_AGE].any(axis=0)
    return Orders(merged, ages, born), ~borrowed & (given is not None)


@dataclass(frozen=True, eq=False)
class Parities:
    """One source's rates and shares of women, by order, age and year, and what they are good for, by year."""

    rates: Orders
    shares: Floats
    conditional: Floats
    source: Labels
    status: Labels

    @property
    def usable(self) -> Bools:
        return np.isin(self.status, _USABLE)


def _shares(women: Floats) -> Floats:
    total = women.sum(axis=0)
    return np.maximum(women, 0) / np.where(total > 0, total, np.nan)


def _status(present: Bools, total: Floats, of_shares: Labels, orders: int) -> Labels:
    return np.select(
        [~present, np.isnan(total), total == 0, of_shares != "ok", np.full(total.size, orders < ORDERS)],
        ["no_birth_orders", "missing_rates", "no_births", of_shares, "open_order"],
        "ok",
    )


def _from_rates(given: Orders, present: Bools, women: Orders | None, tfr: Floats) -> Parities:
    incomplete = misses(given.rates.sum(axis=(0, 1)), tfr)
    rates = Orders(np.where(incomplete, np.nan, given.rates), given.ages, given.years)
    counted, source = None, np.full(rates.years.size, "cumulated")
    if women is not None and len(women.rates) >= len(rates.rates):
        counted = _shares(np.add.reduceat(women.rates, np.arange(len(rates.rates))))
        source[np.isfinite(counted[0, rates.ages == period.LAST_KNOWN_AGE][0])] = "exposures"
    shares = period.cumulated_shares(rates, counted)
    status = _status(present, rates.rates.sum(axis=(0, 1)), period.share_status(shares), len(shares))
    status = np.where(incomplete, "orders_incomplete", status)
    return Parities(rates, shares, period.conditional_rates(rates.rates, shares), source, status)


def _from_conditional(given: Orders, present: Bools, women: Orders | None) -> Parities:
    same_orders = women is not None and len(women.rates) == len(given.rates)
    shares = _shares(women.rates) if women and same_orders else np.full(given.rates.shape, np.nan)
    shares = period.filled_upwards(shares, given.ages)
    # The table needs no shares, and cannot run wild; but they show when HFD's rates rest on too few women.
    of_shares = np.where((shares[0] < FEW_CHILDLESS).any(axis=0), "few_childless", "ok")
    needed = np.fmax.reduce(given.rates)[(given.ages >= FIRST_AGE) & (given.ages <= period.LAST_KNOWN_AGE)]
    status = _status(present, needed.sum(axis=0), of_shares, len(shares))
    rates = Orders(
        np.where(np.isin(status, _USABLE), np.nan_to_num(given.rates) * shares, np.nan), given.ages, given.years
    )
    return Parities(rates, shares, given.rates, np.full(status.size, "conditional_rates"), status)


def parities_by_source(
    total: Surface, rates_by_order: pd.DataFrame, conditional_rates: pd.DataFrame, parity_exposures: pd.DataFrame
) -> list[Parities]:
    """From HFD's conditional rates and then from the rates by order, as far as each is loaded, on `total.years`."""
    ages, years = ages_of(rates_by_order, conditional_rates), total.years
    women = orders_of(parity_exposures, "exposure", order="parity")
    women = women and women.on(ages, years)
    sources = []
    if given := orders_of(conditional_rates, "conditional_rate"):
        sources.append(_from_conditional(given.on(ages, years), having_rows(years, conditional_rates), women))
    if given := orders_of(rates_by_order):
        sources.append(_from_rates(given.on(ages, years), having_rows(years, rates_by_order), women, total.total()))
    return sources


def chosen_years(sources: list[Parities]) -> list[tuple[Parities, Bools]]:
    """Each source with the years that it is the first to have a fertility table for."""
    taken: Bools | np.bool_ = np.False_
    chosen = []
    for each in sources:
        chosen.append((each, each.usable & ~taken))
        taken = taken | each.usable
    return chosen
