"""What one population's tables say of each year's parities and conditional rates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimators.cohort_totals import FIRST_AGE
from estimators.parity import period
from estimators.parity.orders import ORDERS, Orders
from estimators.surface import Bools, Floats, Ints, Labels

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


def span_of(*frames: pd.DataFrame, name: str = "year") -> Ints:
    """Every year (or age) from the frames' first to their last."""
    found = np.concatenate([frame[name].to_numpy(dtype=int) for frame in frames])
    return np.arange(found.min(), found.max() + 1) if found.size else found


def having_rows(years: Ints, *frames: pd.DataFrame, name: str = "year") -> Bools:
    return np.isin(years, np.concatenate([frame[name].to_numpy(dtype=int) for frame in frames]))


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
    return women / np.where(total > 0, total, np.nan)


def _status(present: Bools, total: Floats, of_shares: Labels, orders: int) -> Labels:
    return np.select(
        [~present, np.isnan(total), total == 0, of_shares != "ok", np.full(total.size, orders < ORDERS)],
        ["no_birth_orders", "missing_rates", "no_births", of_shares, "open_order"],
        "ok",
    )


def _from_rates(rates: Orders, present: Bools, women: Orders | None) -> Parities:
    counted, source = None, np.full(rates.years.size, "cumulated")
    if women is not None and len(women.rates) >= len(rates.rates):
        counted = _shares(np.add.reduceat(women.rates, np.arange(len(rates.rates))))
        source[np.isfinite(counted[0, rates.ages == period.LAST_KNOWN_AGE][0])] = "exposures"
    shares = period.cumulated_shares(rates, counted)
    status = _status(present, rates.rates.sum(axis=(0, 1)), period.share_status(shares), len(shares))
    return Parities(rates, shares, period.conditional_rates(rates.rates, shares), source, status)


def _from_conditional(given: Orders, present: Bools, women: Orders | None) -> Parities:
    same_orders = women is not None and len(women.rates) == len(given.rates)
    shares = _shares(women.rates) if women and same_orders else np.full(given.rates.shape, np.nan)
    shares = period.filled_upwards(shares, given.ages)
    of_shares = period.share_status(shares)
    needed = given.rates[0, (given.ages >= FIRST_AGE) & (given.ages <= period.LAST_KNOWN_AGE)].sum(axis=0)
    status = _status(present, needed, np.where(of_shares == "parities_unknown", "ok", of_shares), len(shares))
    rates = Orders(
        np.where(np.isin(status, _USABLE), np.nan_to_num(given.rates) * shares, np.nan), given.ages, given.years
    )
    return Parities(rates, shares, given.rates, np.full(status.size, "conditional_rates"), status)


def parities_by_source(
    years: Ints, rates_by_order: pd.DataFrame, conditional_rates: pd.DataFrame, parity_exposures: pd.DataFrame
) -> list[Parities]:
    """From HFD's conditional rates and then from the rates by order, as far as each is loaded."""
    seen = np.append(span_of(rates_by_order, conditional_rates, name="age"), _AGES)
    ages = np.arange(seen.min(), seen.max() + 1)
    women = orders_of(parity_exposures, "exposure", order="parity")
    women = women and women.on(ages, years)
    return [
        build(orders.on(ages, years), having_rows(years, rows), women)
        for build, rows, value in (
            (_from_conditional, conditional_rates, "conditional_rate"),
            (_from_rates, rates_by_order, "asfr"),
        )
        if (orders := orders_of(rows, value))
    ]


def chosen_years(sources: list[Parities]) -> list[tuple[Parities, Bools]]:
    """Each source with the years that it is the first to have a fertility table for."""
    taken: Bools | np.bool_ = np.False_
    chosen = []
    for each in sources:
        chosen.append((each, each.usable & ~taken))
        taken = taken | each.usable
    return chosen
