"""Eurostat's births by age and order. Only each age's shares by order are used, to split the rates."""

import numpy as np
import pandas as pd

from warehouse.providers._schedules import Schedules
from warehouse.providers.eurostat._cube import by_age, note_flags, schedules_of
from warehouse.providers.eurostat._rates import AGES, EDGES, GROUP_OF, GROUPS, SINGLES, WIDTHS, by_group, with_ends
from warehouse.reading.conversions._ages import completed_from_reached, split_groups

# All are shares of a year's births.
_NEGLIGIBLE = 0.005
_MANY_UNKNOWN = 0.1
_MOST_UNKNOWN = 0.5


def orders_in(cells: pd.DataFrame) -> list[str]:
    """The codes of the orders from the first to an open last one; none if the table lacks any of them."""
    found = set(cells["ord_brth"].unique())
    wanted = ([*map(str, range(1, last)), f"GE{last}"] for last in (4, 5, 3))
    return next((orders for orders in wanted if found >= set(orders)), [])


def _by_single_age(singles: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Births by `AGES`. Absent ages share what their group leaves, if there is one."""
    births = with_ends(singles)
    absent, known = np.isnan(births), by_group(np.nan_to_num(births))
    lacking = np.where(by_group(absent) > 0, np.fmax(groups - known, 0), 0)
    shape = (np.nan_to_num(split_groups(np.maximum(known + lacking, 0) / WIDTHS, EDGES)).clip(0) + 1e-12) * absent
    return np.where(absent, shape * (lacking / np.maximum(by_group(shape), 1e-15))[:, GROUP_OF], births)


def read_births(cells: pd.DataFrame, orders: list[str]) -> tuple[Schedules, pd.DataFrame]:
    """The rows of births by order. The cells have a column `reached`."""
    schedules, positions = schedules_of(cells)
    count = len(schedules.years)

    def of(order: str, ages: list[str]) -> np.ndarray:
        chosen = (cells["ord_brth"] == order).to_numpy()
        return by_age(cells[chosen], positions[chosen], count, ages)

    singles = np.stack([of(order, SINGLES) for order in (*orders, "UNK", "TOTAL")])
    groups = [of(order, GROUPS) for order in (*orders, "UNK", "TOTAL")]
    *by_order, unknown, all_orders = (_by_single_age(*pair) for pair in zip(singles, groups, strict=True))
    births = np.stack(by_order)
    known = births.sum(axis=(0, 2))
    of_unknown_age = np.nansum([of(order, ["UNK"])[:, 0] for order in (*orders, "UNK")], axis=0)
    unplaced = np.fmax(unknown.sum(axis=1), of("UNK", ["TOTAL"])[:, 0] - np.nan_to_num(of("UNK", ["UNK"])[:, 0]))
    unplaced += np.fmax(of_unknown_age, of("TOTAL", ["UNK"])[:, 0])
    stated = np.fmax(of("TOTAL", ["TOTAL"])[:, 0], all_orders.sum(axis=1))

    # An absent cell counts as 0 if the total leaves no room for it, or else if it lies outside the ages 25 to 39.
    absent = np.isnan(singles[: len(orders)])
    unstated = absent & np.isnan(np.stack(groups[: len(orders)]))[:, :, 1:-1].repeat(5, axis=2)
    incomplete = np.where(
        stated > 0,
        unstated.any(axis=(0, 2)) & (stated - known - unplaced > _NEGLIGIBLE * stated),
        unstated[:, :, 10:25].any(axis=(0, 2)),
    )
    share = 1 - known / np.maximum(np.maximum(stated, known + unplaced), 1)
    schedules.kept &= known != 0  # many countries give no orders for some years, which needs no note
    schedules.leave_out("that have a negative number of births", births.min(axis=(0, 2)) < 0)
    schedules.leave_out("in which most births are of unknown order or age", share > _MOST_UNKNOWN)
    schedules.leave_out("that lack the births of some ages or orders", incomplete)
    note_flags(cells, schedules, positions)

    note = schedules.note
    note("open_order", f"the birth orders end at {len(orders)}+", np.full(count, len(orders) < 5))
    note("unknown_spread", "births of unknown order or age were spread over the known ones", share > 1e-9)
    note("many_unknown", f"over {_MANY_UNKNOWN:.0%} of the births are of unknown order or age", share > _MANY_UNKNOWN)
    note("taken_as_zero", "absent cells that hold next to no births count as 0", unstated.any(axis=(0, 2)))
    split = np.where(absent, births[:, :, WIDTHS[0] : -WIDTHS[-1]], 0).sum(axis=(0, 2))
    note("age_groups", "five-year groups of births were split into single ages", split > _NEGLIGIBLE * known)

    at_age = births.sum(axis=0)
    births *= np.divide(at_age + unknown, at_age, out=np.ones_like(at_age), where=at_age > 0)
    reached = np.zeros(count, dtype=bool)
    reached[positions] = cells["reached"]
    for each in births:
        each[reached] = completed_from_reached(each[reached])[:, 1:]
    note("age_reached", "the births' age reached in the year was converted to completed age", reached)
    columns = {f"order_{order}": each for order, each in enumerate(births, start=1)}
    return schedules, schedules.rows(AGES, value=births.sum(axis=0), **columns)
