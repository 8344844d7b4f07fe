"""Each quantity of a table on its way to single completed ages and to rates per woman."""

from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse._legacy.format2 import gaps, orders, units
from warehouse._legacy.format2.account import Account
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.lookalikes import check_meaning
from warehouse._legacy.format2.orders import KEYS, value_columns
from warehouse._legacy.format2.quantities import Part, kind_of
from warehouse._legacy.format2.schedules import needs_converting, single_ages
from warehouse.providers._schedules import UnusedError
from warehouse.reading.model import RATE_KINDS, Kind, UnsuitedError


def with_rates(parts: list[Part]) -> list[Part]:
    """Births beside women are divided before their ages are converted, so that each group keeps its rate."""
    kinds = {part.kind: part for part in parts}
    if "rates_by_order" in kinds:
        return [part for part in parts if part.kind != "births_by_order"]
    births, women = kinds.get("births") or kinds.get("births_by_order"), kinds.get("exposures")
    if not births or not women or not needs_converting(births.rows):
        return parts
    account = births.account
    account.notes += women.account.notes
    rows = gaps.without_unknown_age(births.rows, account, spread=True)
    exposure = rows[KEYS].merge(women.rows.drop_duplicates(KEYS), on=KEYS, how="left")["value"].to_numpy()
    if np.isnan(exposure).mean() > 0.5:  # the two have other ages
        return parts
    exposure = np.where(exposure > 0, exposure, np.nan)
    rates = {name: np.where(rows[name] == 0, 0, rows[name].to_numpy() / exposure) for name in value_columns(rows)}
    account.note("from_births", "births were divided by women")
    rows = orders.scaled(rows.assign(**rates))
    return [Part(kind_of("rate", by_order="order_1" in rows, by_cohort=False), rows, account, per=1)]


def finished(part: Part, heading: Heading) -> Part:
    """By single completed age and per woman, if it is what it seems."""
    if "first" not in part.rows:
        return part
    account, measure, own = part.account, part.measure, not heading.is_hfds
    rows = gaps.without_unknown_age(part.rows, account, spread=measure == "births")
    if measure != "women":
        rows = gaps.within_fertile_ages(rows, account, blank_too=own and not account.by_cohort)
    if rows.empty or (own and not ((rows["last"] >= 15) & (rows["first"] <= 49)).any()):
        raise UnusedError("a table without the ages 15-49")
    rows = single_ages(rows, measure, account)
    if rows.empty:
        raise UnsuitedError("it has too few ages to convert")
    if part.unnamed and measure == "women":
        units.check_flat(rows)
        account.note("assumed", "the numbers of females were taken as the women who lived at each age")
    if part.kind in RATE_KINDS and (own or account.hints.per or part.per):
        rows = units.per_woman(rows, part.per, account, unnamed=part.unnamed)
        units.check_total(rows, part.tfr)
    if own and measure == "births":
        rows = gaps.with_absent_ages(rows, account, counts=True)
    check_rows(part.kind, rows, heading, account)
    if own and part.kind in RATE_KINDS and not account.by_cohort:
        rows = gaps.with_absent_ages(rows, account, counts=False)
    return replace(part, rows=rows)


def check_rows(kind: Kind, rows: pd.DataFrame, heading: Heading, account: Account) -> None:
    """Refuse or note rows by single age that look like something else."""
    simulated = bool(heading.title and heading.title.simulated) or not account.is_file
    check_meaning(kind, rows, rows["whose"].to_numpy(), simulated=simulated, labels=account.labels)
    if kind in RATE_KINDS:
        units.note_late_births(rows, account)
