"""Bring each quantity of a table to single completed ages and to rates per woman."""

from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.reading._errors import OtherTableError
from warehouse.reading._log import Log
from warehouse.reading.conversions import _gaps as gaps
from warehouse.reading.conversions._lookalikes import check_lookalikes
from warehouse.reading.conversions._orders import KEYS, scale_to_total, value_columns
from warehouse.reading.conversions._proof import are_group_sums, check_totals, note_unusual
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.conversions._schedules import drop_subtotals, needs_converting, to_single_ages
from warehouse.reading.conversions._units import divide, find_per, group_widths
from warehouse.reading.model import RATE_KINDS, Kind, UnsuitedError


def divide_births(quantities: list[Quantity]) -> list[Quantity]:
    """Births beside women are divided before their ages are converted, so that each group keeps its rate."""
    kinds = {each.kind: each for each in quantities}
    if kinds.keys() & RATE_KINDS:
        return [
            each for each in quantities if each.kind not in ("births", "births_by_order" * ("rates_by_order" in kinds))
        ]
    births, women = kinds.get("births") or kinds.get("births_by_order"), kinds.get("exposures")
    if not births or not women or not needs_converting(births.rows):
        return quantities
    log = replace(births.log, notes=births.log.notes + women.log.notes)
    rows, unknown = gaps.split_unknown_age(births.rows)
    rows = gaps.spread_births(drop_subtotals(rows), unknown, log) if len(unknown) else rows
    exposure = rows[KEYS].merge(women.rows.drop_duplicates(KEYS), on=KEYS, how="left")["value"].to_numpy()
    if np.isnan(exposure).mean() > 0.5:  # the two have other ages
        return quantities
    exposure = np.where(exposure > 0, exposure, np.nan)
    rates = {name: np.where(rows[name] == 0, 0, rows[name].to_numpy() / exposure) for name in value_columns(rows)}
    log.note("from_births", "births were divided by women")
    return [Quantity("rate", scale_to_total(rows.assign(**rates)), log, per=1)]


def convert(quantity: Quantity) -> Quantity:
    """By single completed age and per woman, if it is what it seems."""
    log, measure, kind = quantity.log, quantity.measure, quantity.kind
    measure = {"parity_exposures": "women", "conditional_rates": "rate"}.get(measure, measure)
    rows, unknown = gaps.split_unknown_age(quantity.rows)
    if measure != "births" and len(unknown):
        log.note("assumed", "the rows of unknown age were left out", unknown)
    if measure != "women":
        rows = gaps.keep_fertile_ages(rows, log, blank_too=not log.kind and not log.by_cohort)
    if rows.empty or not (log.kind or ((rows["last"] >= 15) & (rows["first"] <= 49)).any()):
        raise OtherTableError("a table without the ages 15-49")
    if kind in RATE_KINDS and (not log.kind or log.hints.per or quantity.per):
        finest = drop_subtotals(rows)
        is_counted = quantity.per == 1 and quantity.totals is None
        log.read_as["per"] = per = 1 if is_counted else find_per(finest, quantity.per, log, unnamed=quantity.unnamed)
        rows = divide(rows, per) if per > 1 else rows
        if not is_counted and are_group_sums(quantity, divide(finest, per)):
            rows = divide(rows, group_widths(rows))
            log.read_as["groups"] = "sums"
    rows = to_single_ages(rows, measure, log)
    if rows.empty:
        raise UnsuitedError("it has too few ages to convert")
    if measure == "births":
        rows = gaps.spread_births(rows if log.kind else gaps.add_absent_ages(rows, log, counts=True), unknown, log)
    check_rows(kind, rows, log)
    unlisted = check_totals(quantity, rows)
    if measure == "births" and "order_1" not in rows:
        rows = gaps.spread_births(rows, unlisted, log)
    if not log.kind and kind in RATE_KINDS and not log.by_cohort:
        rows = gaps.add_absent_ages(rows, log, counts=False)
    return replace(quantity, rows=rows)


def check_rows(kind: Kind, rows: pd.DataFrame, log: Log) -> None:
    """Refuse or question rows by single age that look like something else."""
    check_lookalikes(kind, rows, log.labels, simulated=log.simulated or not log.is_file)
    if kind in RATE_KINDS and not log.by_cohort:
        note_unusual(rows, log)
