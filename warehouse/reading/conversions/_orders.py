"""Birth orders as a table gives them, as the columns `order_1` to at most `order_5`, the last of them open."""

import numpy as np
import pandas as pd

from warehouse.reading._errors import OtherNumbersError
from warehouse.reading._log import Log
from warehouse.reading.language._labels import ALL_ORDERS, UNKNOWN_ORDER
from warehouse.reading.model import ORDERS, RefusalError, UnsuitedError

KEYS = ["population_index", "time", "first", "last"]
ONE_ORDER = "one birth order is not the total"
_ROUNDING = 0.002
"""The share of all births by which orders may miss their total without meaning anything."""


def value_columns(rows: pd.DataFrame) -> list[str]:
    return [name for name in rows.columns if name == "value" or name.startswith("order_")]


def all_orders(rows: pd.DataFrame) -> pd.Series:
    orders, total = value_columns(rows)[1:], rows["value"]
    return total.fillna(rows[orders].sum(axis=1, skipna=False)) if orders and total.hasnans else total


def pivot_orders(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """A column for each value of the column `order`. An order without a row has no births where others have one."""
    if (twice := np.flatnonzero(rows.duplicated([*KEYS, "order"]))).size:
        raise RefusalError(
            f"a birth order stands twice at one age in {log.place(rows, twice[0])}, as in Lexis triangles",
            rows.index[twice[0]],
        )
    cell, order = rows.groupby(KEYS, sort=False).ngroup().to_numpy(), rows["order"].to_numpy()
    wide = rows[~rows.duplicated(KEYS)].drop(columns="order").assign(value=np.nan)
    for number in np.unique(order):
        own = order == number
        column = np.full(len(wide), np.nan)
        if number != ALL_ORDERS:  # but only in the years that have this order at all
            years = wide["population_index"].to_numpy() * 10_000 + wide["time"].to_numpy()
            outside = ~wide["first"].between(25, 39).to_numpy() | (number > 2)
            column[(np.isin(years, years[cell[own]]) & outside) | (number == UNKNOWN_ORDER)] = 0
        column[cell[own]] = rows["value"].to_numpy()[own]
        wide[{ALL_ORDERS: "value", UNKNOWN_ORDER: "order_unknown"}.get(number, f"order_{number}")] = column
    return wide


def close_orders(rows: pd.DataFrame, log: Log, *, rates: bool, last_is_open: bool, spare: bool) -> pd.DataFrame:
    """Orders that hold all births. If they don't, the total alone; without one, a refusal, unless they are `spare`."""
    given = value_columns(rows)[1:]
    if not given:
        return rows
    numbers = sorted(int(name[6:]) for name in given if name != "order_unknown")
    has_total, count = rows["value"].notna().any(), min(len(numbers), len(ORDERS))
    unbroken = count >= 2 and numbers[:count] == list(range(1, count + 1))
    if not unbroken or not (has_total or last_is_open or count == len(ORDERS) or (count > 2 and not log.is_file)):
        which = f"birth order{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers)) or 'unknown'}"
        if has_total or spare:
            log.note("assumed", f"the {which} alone could not be used, so only the total of all orders was")
            return rows.drop(columns=given)
        remedy = f"; if the last includes all later ones, name it {count}+" if unbroken else ""
        raise OtherNumbersError(f"it holds only the {which}, and no total: {ONE_ORDER}{remedy}")
    orders = rows[[f"order_{number}" for number in numbers[:count]]].copy()
    if len(numbers) > count:
        orders[ORDERS[-1]] = rows[[f"order_{number}" for number in numbers[count - 1 :]]].sum(axis=1, min_count=1)
    known, unknown = orders.sum(axis=1, skipna=False), rows.get("order_unknown", pd.Series(0.0, rows.index)).fillna(0)
    total = rows["value"].fillna(known + unknown) if unknown.any() else rows["value"]
    rest = total - known - unknown
    share = rest.sum() / max(total[rest.notna()].sum(), 1e-300)
    if share < -0.05:
        raise UnsuitedError(
            "the birth orders sum to more than their total; if they are parities, which begin at 0, add 1 to each, "
            "and if they are births, say --column births1=NAME and so on"
        )
    if share > _ROUNDING and not last_is_open:
        later = ORDERS[min(count, len(ORDERS) - 1)]
        orders[later] = orders.get(later, 0) + rest.clip(lower=0)
        log.note("assumed", f"what the orders leave of the total was taken as births of order {later[-1]} or later")
    elif unknown.any() or (_ROUNDING < share < 0.1 and (rest.fillna(0) > -0.01 * total.max()).all()):
        log.note("unknown_spread", "births of unknown order were spread over the known orders")
        if rates:  # births by order only ever serve as shares
            orders = scale_to_total(orders.assign(value=total)).drop(columns="value")
    if orders.shape[1] < len(ORDERS):
        log.note("open_order", f"the birth orders end at {orders.shape[1]}+")
    return rows.drop(columns=given).assign(value=total, **{name: orders[name].to_numpy() for name in orders.columns})


def scale_to_total(rows: pd.DataFrame) -> pd.DataFrame:
    """With orders that sum to their total. Where no birth has a known order, all count as first births."""
    names = [name for name in ORDERS if name in rows]
    if not names:
        return rows
    known, total = rows[names].to_numpy().sum(axis=1), rows["value"].to_numpy()
    factor = np.divide(total, known, out=np.ones_like(known), where=(known > 0) & ~np.isnan(total))
    orders = rows[names].to_numpy() * factor[:, None]
    orders[:, 0] = np.where((known == 0) & (total > 0), total, orders[:, 0])
    return rows.assign(**dict(zip(names, orders.T, strict=True)))
