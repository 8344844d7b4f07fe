"""The rates by birth order of a joined series. Years from totals and bridged years have none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.releases._joined_rates import JoinedRates, notes_within, schedules_of
from warehouse.releases._series import Series
from warehouse.releases._vintages import Vintage

_LARGEST_GAP = 0.02
"""In an order's share of the TFR. Two sources that differ by more count the orders in different ways."""


def _by_year(series: Series, ages: np.ndarray) -> dict[int, np.ndarray]:
    """Rates by order and age."""
    orders = [schedules_of(series, ages, order) for order in series.orders]
    return {year: np.array([own[year] for own in orders]) for year in orders[0] if all(year in own for own in orders)}


def _regrouped(rates: np.ndarray, like: np.ndarray) -> np.ndarray:
    """With as many orders as `like`: the last ones are summed, or the last is split as in `like`."""
    last = min(len(rates), len(like)) - 1
    tail = like[last:] + 1e-12 * like[last:].sum(axis=1, keepdims=True)
    return np.vstack([rates[:last], rates[last:].sum(axis=0) * tail / tail.sum(axis=0)])


def joined_orders(joined: JoinedRates, registers: Sequence[Vintage]) -> Series | None:
    """The first rates by order, and then the joined rates of later years, split as a further source's are."""
    found = [own.series["rates_by_order"] for own in registers if "rates_by_order" in own.series]
    if not found:
        return None
    own_orders = found[0] is registers[0].series.get("rates_by_order")
    result = replace(found[0], kind="rates_by_order")
    if not own_orders:  # they sum to another source's rates, so they too only give shares
        result = replace(result, rows=result.rows.iloc[:0], notes=())
    ours = _by_year(result, joined.ages) if own_orders else {}
    for series in found[own_orders:]:
        theirs, last = _by_year(series, joined.ages), max(ours, default=0)
        if ours:
            theirs = {year: _regrouped(rates, ours[last]) for year, rates in theirs.items()}
        elif series.orders != result.orders:
            continue
        link = np.ones(len(result.orders))
        if common := sorted(ours.keys() & theirs.keys())[-3:]:
            shares = [
                np.mean([of[year].sum(axis=1) / of[year].sum() for year in common], axis=0) for of in (ours, theirs)
            ]
            if np.abs(shares[0] - shares[1]).max() > _LARGEST_GAP:
                joined.warnings.append(
                    (series, "the birth orders were not joined, as the sources count them differently")
                )
                continue
            link = shares[0] / shares[1]
        elif ours:
            continue
        years = [year for year in theirs if year > last and year in joined.origins]
        years = [year for year in years if joined.origins[year].basis == "rates"]
        frames = [result.rows]
        for year in years:
            weights = (theirs[year] + 1e-12 * theirs[year].sum(axis=1, keepdims=True)) * link[:, None]
            ours[year] = joined.schedules[year] * weights / weights.sum(axis=0)
            columns = {"time": year, "age": joined.ages, "value": joined.schedules[year]}
            frames.append(pd.DataFrame(columns | dict(zip(result.orders, ours[year], strict=True))))
        if years:
            rows = pd.concat([frames[0][~frames[0]["time"].isin(years)], *frames[1:]], ignore_index=True)
            result = replace(result, notes=tuple(notes_within(result, frames[0]["time"].tolist())))
            result = result.with_part(replace(series, notes=()), rows, *notes_within(series, years))
    return result if len(result.rows) else None
