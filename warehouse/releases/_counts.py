"""The numbers of births and women behind a population's rates, as far as its files give them."""

from collections.abc import Sequence

import pandas as pd

from warehouse.releases._derived import all_orders
from warehouse.releases._series import Series

_GROWTH_AGES = (18, 40)
_LEAST_RATE, _FEWEST_BIRTHS = 0.002, 20
"""Below these, births over a rounded rate do not give the women."""


def _newest_rows(counts: Sequence[Series], kind: str) -> pd.DataFrame | None:
    newest = next((series for series in reversed(counts) if series.kind == kind), None)
    return None if newest is None else (all_orders(newest) if newest.orders else newest).rows


def total_births(rates: Series, counts: Sequence[Series]) -> "pd.Series[float]":
    """The births in each year of the rates: the newest count of them, or else the rates times the newest exposures."""
    totals = pd.Series(dtype=float)
    for kind in ("births", "births_by_order", "exposures"):
        if (rows := _newest_rows(counts, kind)) is not None:
            if kind == "exposures":
                rows = rows.merge(rates.rows, on=rates.keys, suffixes=("_women", ""))
                rows["value"] *= rows["value_women"]
            found = rows.groupby("time")["value"].sum(min_count=1).dropna()
            totals = totals.combine_first(found) if len(totals) else found
    return totals[totals.index.isin(rates.rows["time"])] if len(totals) else totals


def _women(rates: Series | None, counts: Sequence[Series]) -> pd.DataFrame | None:
    """By year and age: the newest exposures, or else the births over the rates."""
    for kind in ("exposures", "parity_exposures"):
        if (rows := _newest_rows(counts, kind)) is not None:
            return rows
    for kind in ("births", "births_by_order"):
        if rates and (rows := _newest_rows(counts, kind)) is not None:
            rows = rows.merge(rates.rows, on=rates.keys, suffixes=("", "_rate"))
            rows = rows[(rows["value_rate"] >= _LEAST_RATE) & (rows["value"] >= _FEWEST_BIRTHS)]
            return rows.assign(value=rows["value"] / rows["value_rate"])
    return None


def cohort_growth(rates: Series | None, counts: Sequence[Series]) -> "pd.Series[float]":
    """By cohort: its women at the last of the ages 18 to 40 that is known, over those at the first, less one."""
    if (women := _women(rates, counts)) is None:
        return pd.Series(dtype=float)
    women = women[women["age"].between(*_GROWTH_AGES) & (women["value"] > 0)].sort_values("age")
    sizes = women["value"].groupby(women["time"] - women["age"]).agg(["first", "last", "size"])
    return (sizes["last"] / sizes["first"] - 1)[sizes["size"] > 1]
