"""Cells and ages that hold nothing: dashes, rows left out for want of births, ages outside the fertile ones."""

import numpy as np
import pandas as pd

from warehouse.reading._log import Log, span_of
from warehouse.reading.conversions._ages import FERTILE_AGES
from warehouse.reading.conversions._orders import all_orders, value_columns
from warehouse.reading.language._labels import UNKNOWN_AGE

AGES = range(10, 61)
"""The ages that a table of rates may have."""
_FEW = 10
"""Beside so few births, an age may well have none."""


def read_dashes_as_nil(rows: pd.DataFrame, dashes: dict[str, np.ndarray], log: Log, *, counts: bool) -> pd.DataFrame:
    """A dash is nil in a year that has births, at ages or orders that may have none. Any other is missing."""
    highest = (
        rows[value_columns(rows)]
        .max(axis=1)
        .groupby([rows["population_index"].to_numpy(), rows["time"].to_numpy()])
        .transform("max")
    )
    possible = (
        (rows["last"] < 20) | (rows["first"] >= 40) | (counts & (highest <= 3 * _FEW)) | (rows.get("order", 0) > 0)
    )
    seen = highest > 0
    if log.by_cohort:
        years = rows["time"] + rows["first"]
        known = years.where(rows[value_columns(rows)].notna().any(axis=1)).groupby(rows["population_index"].to_numpy())
        seen &= years.between(known.transform("min"), known.transform("max"))
    zeros = {name: dashed & (seen & (possible | (name != "value"))).to_numpy() for name, dashed in dashes.items()}
    if any(zero.any() for zero in zeros.values()):
        log.note("taken_as_zero", "a dash was taken as nil")
    if (missing := np.any([dashes[name] & ~zeros[name] for name in dashes], axis=0)).any():
        log.note("assumed", "a dash where there must have been births was taken as missing", rows[missing])
    return rows.assign(**{name: np.where(zero, 0, rows[name]) for name, zero in zeros.items()})


def split_unknown_age(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of known age, and those of unknown age that hold anything."""
    unknown = rows["first"].to_numpy() == UNKNOWN_AGE[0]
    if not unknown.any():
        return rows, rows[:0]
    return rows[~unknown], rows[unknown & (rows[value_columns(rows)] > 0).any(axis=1).to_numpy()]


def spread_births(rows: pd.DataFrame, unknown: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Spread births of unknown age over the known ages of their year. `rows` must hold no subtotals."""
    if unknown.empty:
        return rows
    keys, columns = ["population_index", "time"], [name for name in value_columns(rows) if name in unknown]
    known = rows.groupby(keys)[columns].sum()
    factors = (1 + unknown.groupby(keys)[columns].sum() / known.where(known > 0)).fillna(1)
    factors = factors.reindex(pd.MultiIndex.from_frame(rows[keys]))
    log.note("unknown_spread", "births of unknown age were spread over the known ages", unknown)
    return rows.assign(**{name: rows[name].to_numpy() * factors[name].to_numpy() for name in columns})


def keep_fertile_ages(rows: pd.DataFrame, log: Log, *, blank_too: bool) -> pd.DataFrame:
    """Without ages outside 10-60 that hold next to nothing; with `blank_too`, also ever blank ones outside 15-49."""
    first, last = rows["first"].to_numpy(), rows["last"].to_numpy()
    outside = (last < AGES.start) | (first >= AGES.stop)
    if outside.any():
        values = all_orders(rows).abs().to_numpy()
        if np.nansum(values[outside]) > 0.0005 * np.nansum(values):
            return rows
        log.note("taken_as_zero", f"the ages outside {AGES[0]}-{AGES[-1]} hold next to nothing, and were left out")
    if blank_too and (blank := rows[value_columns(rows)].isna().all(axis=1).to_numpy()).any():
        unused = ~np.isin(first, first[~blank]) & ((last < FERTILE_AGES.start) | (first >= FERTILE_AGES.stop))
        if (unused & ~outside).any():
            log.note("taken_as_zero", "ages outside 15-49 that never have a value were left out")
        outside |= unused
    return rows[~outside] if outside.any() else rows


def add_absent_ages(rows: pd.DataFrame, log: Log, *, counts: bool) -> pd.DataFrame:
    """Rows of 0 for absent ages that cannot hold many births. Any other absent age is left to fail the checks.

    Births may lack any age between two with few. Rates may lack the ends: outside 15-49, or in all years alike.
    """
    age, populations = rows["age"].to_numpy(), rows["population_index"].to_numpy()
    schedule, distinct = pd.factorize(populations * 10_000 + rows["time"].to_numpy())
    low, high = min(age.min(), FERTILE_AGES[0]), max(age.max(), FERTILE_AGES[-1])
    if len(rows) == len(distinct) * (high - low + 1) or low < AGES.start or high >= AGES.stop:
        return rows
    ages, owner = np.arange(low, high + 1), distinct // 10_000
    values, present = np.full((len(distinct), ages.size), np.nan), np.zeros((len(distinct), ages.size), bool)
    values[schedule, age - low], present[schedule, age - low] = all_orders(rows), True
    ever = pd.DataFrame(present).groupby(owner).transform("any").to_numpy()
    main = np.isin(ages, FERTILE_AGES)
    needed = np.maximum.accumulate(ever | main, axis=1) & np.maximum.accumulate((ever | main)[:, ::-1], axis=1)[:, ::-1]
    grid = pd.DataFrame(values.T)
    beside, peak = np.fmax(grid.ffill().to_numpy(), grid.bfill().to_numpy()).T, grid.max().to_numpy()[:, None]
    common_end = ~ever & ((ages <= 15) | (ages >= 45)) & (beside <= 0.1 * peak)
    few = beside <= np.maximum(_FEW, 0.02 * peak) if counts else ~main & (beside <= 0.02 * peak)
    at, column = np.nonzero(needed & ~present & (common_end | few))
    if not at.size:
        return rows
    added = rows.iloc[np.unique(schedule, return_index=True)[1][at]].assign(
        age=ages[column], **dict.fromkeys(value_columns(rows), 0.0)
    )
    added = added.assign(value=np.nan) if rows["value"].isna().all() else added
    young, old = added["age"][added["age"] < 30], added["age"][added["age"] >= 30]
    which = " and ".join(span_of(part) for part in (young, old) if len(part))
    log.note("taken_as_zero", f"ages without a row, among {which}, were taken to have no births", added)
    both = pd.concat([rows, added])
    return both.iloc[np.lexsort((both["age"], np.r_[schedule, at]))]
