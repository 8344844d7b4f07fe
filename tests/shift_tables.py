"""Runs the shift and nowcast measures on surfaces, and holds their rows to the tables' declarations."""

import numpy as np
import pandas as pd

from assets.measures import shifts
from assets.measures.base import Measure
from warehouse.storage._settings import MethodSettings


def long_rows(surface, **constants):
    """A surface as rows of `rates`. Years without any rate have no rows."""
    year, age = np.meshgrid(surface.years, surface.ages, indexing="ij")
    rows = pd.DataFrame({"year": year.ravel(), "age": age.ravel(), **constants, "asfr": surface.rates.T.ravel()})
    return rows[rows.groupby("year")["asfr"].transform("count") > 0].reset_index(drop=True)


def declared_frame(table, columns):
    """The rows in key order, after the checks that the pipeline would make."""
    keys = [name for name in table.key_names if name in columns]
    frame = pd.DataFrame(columns).sort_values(keys, ignore_index=True)
    assert not frame.duplicated(keys).any()
    assert frame[keys].notna().all(axis=None)
    assert not np.isinf(frame.select_dtypes("number")).any(axis=None)
    for column in table.columns:
        if column.values:
            assert set(frame[column.name]) <= set(column.values)
    assert frame.loc[frame["status"] == "ok", list(table.explained)].notna().all(axis=None)
    for low, high in table.ordered:
        assert not (frame[low] > frame[high]).any()
    return frame


def run_measures(surface, orders=None, break_years=(), modules=(shifts,)):
    """Every table of `modules`, by name."""
    by_order = [long_rows(each, birth_order=order) for order, each in (orders or {}).items()]
    tables = {
        "rates": long_rows(surface),
        "rates_by_order": pd.concat(by_order) if by_order else long_rows(surface, birth_order=1).iloc[:0],
    }
    for module in modules:
        for each in vars(module).values():
            if isinstance(each, Measure):
                rows = each.rows(tables, MethodSettings(break_years=break_years))
                tables[each.table.name] = declared_frame(each.table, rows)
    return tables
