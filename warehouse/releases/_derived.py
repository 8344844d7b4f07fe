"""Rates for a population that has no file of them: from its orders, or from births and women."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import pandas as pd

from warehouse.reading.model import Note
from warehouse.releases._series import Series

_DIVIDED = Note("from_births", "births were divided by women")
_IMPOSSIBLE = Note("misread", "there are more births than women at some age")
"""A check refuses new files like that. Those that an earlier release accepted stay, with doubtful results."""
_SPLIT = Note("orders_from_births", "the rates of all orders were split by the shares of each order's births")


def all_orders(series: Series) -> Series:
    """The total of a table by order."""
    total = series.rows["value"].fillna(series.rows[series.orders].sum(axis="columns", skipna=False))
    return replace(series, rows=series.rows[series.keys].assign(value=total))


def over_women(births: Series, exposures: Sequence[Series]) -> Iterator[Series]:
    """Births, of all orders or of each, over the newest of the exposures, if they have years in common."""
    if not exposures:
        return
    women = exposures[-1]
    rows = births.rows[births.rows["time"].isin(women.rows["time"])]
    rows = rows.merge(women.rows, on=births.keys, how="left", suffixes=("", "_women"))
    if len(rows):
        counts = rows[["value", *births.orders]]
        # An age without a row of women has a rate only if it has no births: nought.
        rates = counts.div(rows["value_women"], axis="index").mask(
            counts.eq(0) & rows[["value_women"]].isna().values, 0
        )
        notes = (_DIVIDED, _IMPOSSIBLE) if (rates > 1).any(axis=None) else (_DIVIDED,)
        yield births.with_part(women, pd.concat([rows[births.keys], rates], axis="columns"), *notes)


def split_rates(births: Series, rates: Sequence[Series]) -> Iterator[Series]:
    """The newest of the all-order rates, split as the births of known order are.

    An age that has a rate but no such births takes the shares of the nearest age that has some.
    """
    if not rates:
        return
    total = rates[-1]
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


def _combine_releases(
    combine: Callable[[Series, Sequence[Series]], Iterator[Series]], births: Sequence[Series], others: Sequence[Series]
) -> list[Series]:
    """A derived release at each release of either series, made from what was then the newest of each."""
    derived: dict[str, Series] = {}
    for rank in sorted({each.rank for each in (*births, *others)}):
        own, partners = ([each for each in releases if each.rank <= rank] for releases in (births, others))
        for series in combine(own[-1], partners) if own else ():
            dated = series.dated and max(series.dated, partners[-1].dated or series.dated)
            made = replace(series, dated=dated, rank=rank)
            derived.pop(made.release, None)
            derived[made.release] = made
    return list(derived.values())


def derive(table: str, own: Sequence[Series], rates: Sequence[Series]) -> list[Series]:
    """The releases of `rates` or `rates_by_order` that follow from a population's other series, oldest first."""

    def of(kind: str) -> list[Series]:
        return [series for series in own if series.kind == kind]

    if table == "rates_by_order":
        return _combine_releases(split_rates, of("births_by_order"), rates)
    return (
        [all_orders(series) for series in of("rates_by_order")]
        or _combine_releases(over_women, of("births"), of("exposures"))
        or _combine_releases(over_women, [all_orders(series) for series in of("births_by_order")], of("exposures"))
    )
