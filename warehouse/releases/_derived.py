"""Rates for a population that has no file of them: from its orders, or from births and women."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from warehouse.reading.model import Note
from warehouse.releases._series import Series

_DIVIDED = Note("from_births", "births were divided by women")
_SPLIT = Note("orders_from_births", "the rates of all orders were split by the shares of each order's births")


def all_orders(series: Series) -> Series:
    """The total of a table by order."""
    total = series.rows["value"].fillna(series.rows[series.orders].sum(axis="columns", skipna=False))
    return replace(series, rows=series.rows[series.keys].assign(value=total))


def _women_for(births: Series, exposures: Sequence[Series]) -> Series | None:
    """The exposures of the same release. Where either is undated, those of the same last year, or else the newest."""
    fitting = [each for each in exposures if not (births.dated and each.dated) or births.dated == each.dated]
    return max(
        reversed(fitting),
        key=lambda each: (bool(each.dated and births.dated), each.last_year == births.last_year),
        default=None,
    )


def over_women(births: Series, exposures: Sequence[Series]) -> Iterator[Series]:
    """Births, of all orders or of each, over the exposures that belong to them, if there are any."""
    if (women := _women_for(births, exposures)) is None:
        return
    rows = births.rows[births.rows["time"].isin(women.rows["time"])]
    rows = rows.merge(women.rows, on=births.keys, how="left", suffixes=("", "_women"))
    if len(rows):
        counts = rows[["value", *births.orders]]
        # An age without a row of women has a rate only if it has no births: nought.
        rates = counts.div(rows["value_women"], axis="index").mask(
            counts.eq(0) & rows[["value_women"]].isna().values, 0
        )
        yield births.with_part(women, pd.concat([rows[births.keys], rates], axis="columns"), _DIVIDED)


def split_rates(births: Series, rates: Sequence[Series]) -> Iterator[Series]:
    """The all-order rates, of the same release or else the newest, split as the births of known order are.

    An age that has a rate but no such births takes the shares of the nearest age that has some.
    """
    total = next((each for each in rates if births.dated and each.dated == births.dated), rates[-1] if rates else None)
    if total is None:
        return
    counts = births.rows.drop_duplicates(births.keys)
    known = counts[births.orders].sum(axis="columns", skipna=False)
    shares = pd.concat([counts[births.keys], counts[births.orders].div(known, axis="index")], axis="columns")
    shares = shares[known > 0]
    cells = total.rows[total.rows["time"].isin(shares["time"])]
    if not len(cells):
        return
    rows = pd.merge_asof(cells.sort_values("age"), shares.sort_values("age"), on="age", by="time", direction="nearest")
    unknown = pd.MultiIndex.from_frame(rows[births.keys]).isin(
        pd.MultiIndex.from_frame(counts[known.isna()][births.keys])
    )
    rows[births.orders] = rows[births.orders].mul(rows["value"].mask(unknown & (rows["value"] > 0)), axis="index")
    rows = rows.sort_values(births.keys, ignore_index=True)
    yield births.with_part(replace(total, notes=()), rows, _SPLIT)
