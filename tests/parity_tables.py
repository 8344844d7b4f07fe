"""Rates by order, real and simulated, and the measures on birth order computed from them without a refresh."""

from functools import cache

import numpy as np
import pandas as pd

from assets.measures.registry import MEASURES
from assets.runtime._compute import populations_of
from estimators.parity.orders import Orders
from estimators.surface import Surface
from tests.real import hfd_surfaces
from tests.shift_tables import long_rows
from warehouse.storage._settings import MethodSettings
from warehouse.tables._frames import conform
from warehouse.tables.registry import TABLES

RATES = ("ASFR1", "ASFR2", "ASFR3", "ASFR4", "ASFR5p")
CONDITIONAL = ("m1x", "m2x", "m3x", "m4x", "m5px")
WOMEN = ("E0x", "E1x", "E2x", "E3x", "E4px")


def hfd_orders(relative, code="", columns=RATES):
    return Orders.of([hfd_surfaces(relative, column)[code] for column in columns])


@cache
def real_orders(code):
    """The USA's are the rates of 2025, split as its births are."""
    if code != "USA":
        return hfd_orders(f"germany-2019/{code}asfrRRbo.txt" if "DEU" in code else f"nordic-2023/{code}_ASFR_BO.txt")
    births = hfd_orders("by-parity/USAbirthsRRbo.txt", columns=("B1", "B2", "B3", "B4", "B5p"))
    rates = hfd_surfaces()["USA"].between(births.years[0], births.years[-1]).rates
    return Orders(rates * births.rates / np.maximum(births.rates.sum(axis=0), 1e-9), births.ages, births.years)


def hfd_cohort_orders(code):
    """HFD's cohort rates by order, differenced from its cumulated ones."""
    sums = hfd_orders("by-parity/ccfrVHbo.txt", code, ("CCFR1", "CCFR2", "CCFR3", "CCFR4", "CCFR5p"))
    return Orders(np.maximum(np.diff(sums.rates, axis=1, append=np.nan), 0), sums.ages, sums.years)


def total_of(orders):
    return Surface(orders.rates.sum(axis=0), orders.ages, orders.years)


def changed(orders, rates):
    return Orders(rates, orders.ages, orders.years)


def ending_at(orders, last):
    """With the orders from `last` on as one."""
    return changed(orders, np.add.reduceat(orders.rates, np.arange(last)))


def order_rows(orders, table="rates_by_order"):
    _, time, _, order, value = TABLES[table].column_names[:5]
    first = 0 if order == "parity" else 1
    rows = pd.concat(long_rows(each, **{order: number}) for number, each in enumerate(orders.surfaces, start=first))
    return rows.rename(columns={"asfr": value, "year": time})


class Tables(dict):
    """One population's tables, each computed when it is first asked for, and held to its declaration."""

    def __init__(self, orders=None, total=None, break_years=(), **others):
        super().__init__(others)
        self.settings = MethodSettings(break_years=break_years)
        if orders:
            self["rates_by_order"] = order_rows(orders)
        if orders or total:
            self["rates"] = long_rows(total or total_of(orders))

    def __missing__(self, name):
        table, rows = TABLES[name], []
        measure = MEASURES.get(name)
        if measure and populations_of(measure, lambda parent: ["Here"] if len(self[parent]) else []):
            rows = pd.DataFrame(measure.rows({each: self[each] for each in measure.parents}, self.settings))
            rows = rows.assign(population="Here")
        frame = self[name] = conform(table, rows)
        assert not frame.duplicated(table.key_names).any()
        assert not np.isinf(frame.select_dtypes("float")).any(axis=None)
        for column in table.columns:
            assert not column.values or set(frame[column.name]) <= set(column.values), column.name
        for each in table.gradings:
            assert frame.loc[frame[each.status] == "ok", list(each.of)].notna().all(axis=None), each
        for low, high in table.ordered:
            assert not (frame[low] - frame[high] > 1e-9).any(), (low, high)
        return frame

    def indexed(self, name):
        return self[name].set_index(TABLES[name].key_names[1:])
