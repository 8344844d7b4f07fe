"""The numbers of a table: whether they are rates, births or women."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np
import pandas as pd

from warehouse._legacy.format2 import gaps, orders, units, values
from warehouse._legacy.format2.account import Account
from warehouse._legacy.format2.claims import Claims
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.labels import TOTAL
from warehouse._legacy.format2.orders import KEYS, value_columns
from warehouse._legacy.format2.schedules import with_implied_groups
from warehouse._legacy.format2.selection import MEASURES, is_numeric
from warehouse._legacy.format2.words import said
from warehouse.providers._schedules import UnusedError
from warehouse.reading.model import COUNT_KINDS, Kind, UnsuitedError


@dataclass(frozen=True)
class Part:
    """One quantity of a table."""

    kind: Kind
    rows: pd.DataFrame
    """`whose`, `time` and the values, indexed by line; by age also `first`, `last`, `reached` and later `age`."""
    account: Account
    per: int | None = None
    unnamed: bool = False
    """Whether nothing says what the numbers are."""
    tfr: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The TFRs that the table gives beside its rates."""

    @property
    def measure(self) -> str:
        return "women" if self.kind.endswith("exposures") else "births" if self.kind.startswith("births") else "rate"


def parts_of(
    cells: pd.DataFrame,
    heading: Heading,
    kind: Kind,
    table: dict[str, int],
    claims: Claims,
    account: Account,
    naming: set[int],
) -> Iterator[Part]:
    if "age" not in table:
        numbers = values.numbers(cells[table["value"]], counts=False, point_may_group=False)
        yield Part(kind, cells[["whose", "time"]].assign(value=numbers), account)
        return
    is_total = ((cells["first"] == TOTAL[0]) & (cells["last"] == TOTAL[1])).to_numpy()
    tfr = _stated_tfr(cells, heading, table)
    cells = values.kept(cells, ~is_total)
    cells = cells.assign(reached=_reached(cells, heading, claims, account))
    for code in sorted(set(cells["measure"]), reverse=True) if "measure" in cells else [0]:
        own = values.kept(cells, (cells["measure"] == code).to_numpy()) if code else cells
        part = _part(own, heading, kind, table, claims, replace(account, notes=list(account.notes)), MEASURES[code])
        if part:
            yield replace(part, tfr=tfr)
    if kind.startswith("births") and not heading.is_hfds and not heading.roles.keys() & {"exposure", "asfr"}:
        for at in heading.roles.get("name", []):
            if at not in naming and said(heading.names[at]).has("population") and _is_by_age(cells, at):
                women = replace(account, notes=list(account.notes))
                yield cast(Part, _part(cells, heading, "exposures", {"value": at}, Claims(), women, "women"))
                break


def _is_by_age(cells: pd.DataFrame, at: int) -> bool:
    return is_numeric(cells[at]) and bool(cells.groupby(["whose", "time"])[at].nunique().max() > 1)


def _stated_tfr(cells: pd.DataFrame, heading: Heading, table: dict[str, int]) -> np.ndarray:
    if "order" in cells or "value" not in table:
        return np.empty(0)
    if heading.across and "tfr" in heading.roles:
        column = cells[heading.roles["tfr"][0]]
    else:
        labels = [
            label for label in cells[table["age"]].cat.categories if not label.isdigit() and said(label).has("tfr")
        ]
        column = cells[table["value"]][cells[table["age"]].isin(labels)]
    return values.numbers(column, counts=False, point_may_group=False) if len(column) else np.empty(0)


def _reached(cells: pd.DataFrame, heading: Heading, claims: Claims, account: Account) -> pd.Series | int:
    """Whether each row is by the age reached in the year. The user's word counts first, then a column's."""
    text = claims.reached
    if account.hints.age:
        if account.hints.age == "completed" and (text or "reached" in cells):
            account.note(
                "assumed", "the ages were taken as completed, as --age says, though the table calls them reached"
            )
        return int(account.hints.age == "reached")
    if "reached" in cells:
        return cells["reached"]
    if (
        text
        and (other := claims.saying("completed"))
        and not said(text).has("completed")
        and not said(other).has("reached")
    ):
        raise UnsuitedError(
            f"it says both '{text[:80]}' and '{other[:80]}'; say which with --age completed or --age reached"
        )
    if text and said(text).has("completed") and not any(said(name).has("reached") for name in heading.names):
        raise UnsuitedError(
            f"'{text[:100]}' speaks of two kinds of age; say which with --age completed or --age reached"
        )
    return int(bool(text))


def _measure(column: pd.Series, at: int, heading: Heading, kind: Kind, claims: Claims) -> str | None:
    """What a column of numbers holds: by its name, else by the words around the table. None if neither says."""
    by_kind, words = (
        "women" if kind.endswith("exposures") else "births" if kind in COUNT_KINDS else "rate",
        said(heading.names[at]),
    )
    if heading.is_hfds or at in heading.chosen or by_kind == "women":
        return by_kind
    if by_kind == "births":
        if claims.per and len(heading.tables) == 1 and not _are_whole(column):
            return "rate"
        if words.measure or len(heading.tables) > 1 or claims.measure != "rate":
            return "births" if words.measure or len(heading.tables) > 1 else claims.measure or "births"
        numbers = values.numbers(column, counts=False, point_may_group=False)
        return "rate" if claims.per or (np.nanmax(numbers, initial=0) < 500 and not _are_whole(column)) else "births"
    unnamed = at in heading.roles.get("value", []) or any(role.startswith("part_") for role in heading.roles)
    return claims.measure if unnamed and "asfr" not in heading.roles else "rate"


def _are_whole(column: pd.Series) -> bool:
    numbers = values.numbers(column, counts=False, point_may_group=False)
    return bool(np.nansum(numbers % 1) == 0)


def _part(
    cells: pd.DataFrame,
    heading: Heading,
    kind: Kind,
    table: dict[str, int],
    claims: Claims,
    account: Account,
    measure: str | None,
) -> Part | None:
    columns = {name: at for name, at in table.items() if name not in ("time", "age")}
    at = next(iter(columns.values()))
    measure = measure or _measure(cells[at], at, heading, kind, claims)
    unnamed = measure is None
    if unnamed and not account.hints.per and any(words.sequence == ("women",) for _, words in claims.said):
        measure = "women" if np.nanmin(values.numbers(cells[at], counts=False, point_may_group=False)) >= 1 else None
    measure = measure or "rate"
    rows = cells[[*KEYS, "reached", *(["order"] if "order" in cells else [])]].assign(value=np.nan)
    counts, dashes = measure != "rate" or unnamed, {}
    for name, position in columns.items():
        rows[name] = values.numbers(cells[position], counts=counts, point_may_group=heading.point_may_group)
        if cells[position].dtype == "category" and (dashed := values.by_row(cells[position], values.is_nil)).any():
            dashes[name] = dashed
    if unnamed and measure == "rate" and not account.hints.per and _are_whole(cells[at]) and rows["value"].max() > 1:
        name = heading.names[at]
        units.check_shape(rows.assign(age=rows["last"].clip(upper=np.maximum(rows["first"], 0) + 4)))
        raise UnsuitedError(
            "nothing says whether its whole numbers are births or rates per 1,000 women; say --per 1000, or "
            f"--column births={name} and give the women too"
        )
    if dashes and measure != "women":
        rows = gaps.nil_as_zero(rows, dashes, account, counts=measure == "births")
    if heading.across:  # a year that is a column for all populations may be empty for one
        rows = rows[
            rows["value"]
            .notna()
            .groupby([rows["whose"].to_numpy(), rows["time"].to_numpy()])
            .transform("any")
            .to_numpy()
        ]
        if rows.empty:
            raise UnusedError("a table without values")
    if (
        said(heading.names[at]).has("population")
        and not said(heading.names[at]).has("women")
        and "sex" not in heading.roles
    ):
        account.note("assumed", f"the column '{heading.names[at]}' was taken as the women of each age")
    thousands = said(heading.names[at]).has("thousands") or bool("thousands" in cells and cells["thousands"].all())
    thousands |= len(heading.tables) == 1 and "measure" not in cells and claims.in_thousands
    if thousands and measure != "rate":
        account.note("assumed", f"the {measure} were taken as thousands")
        rows = rows.assign(**{name: rows[name] * 1000 for name in columns})
    if "order" in rows:
        rows = _orders_as_columns(rows, measure, account)
    if kind not in ("conditional_rates", "parity_exposures"):
        is_open = any(
            said(heading.names[at]).has("over") or at in heading.chosen
            for name, at in columns.items()
            if name != "value"
        )
        is_open |= bool("open" in cells and cells["open"].any()) or bool(
            heading.chosen & set(heading.roles.get("order", []))
        )
        if not heading.is_hfds or len(value_columns(rows)) != 6 or "order_5" not in rows:
            beside_rates = kind == "births_by_order" and "asfr" in heading.roles
            rows = orders.closed(rows, account, rates=measure == "rate", last_is_open=is_open, spare=beside_rates)
            if beside_rates and "order_1" not in rows:
                return None
        kind = kind_of(measure, by_order="order_1" in rows, by_cohort=account.by_cohort)
    per = _per(cells, claims) or (1000 if thousands else 100 if said(heading.names[at]).has("percent") else None)
    return Part(kind, with_implied_groups(rows, account), account, per, unnamed)


def _per(cells: pd.DataFrame, claims: Claims) -> int | None:
    stated = set(cells["per"]) - {0} if "per" in cells else set()
    if len(stated) > 1:
        raise UnsuitedError(
            f"its rates are in several units (per {' and per '.join(map(str, sorted(stated)))}); keep one"
        )
    return int(stated.pop()) if stated else claims.per


def _orders_as_columns(rows: pd.DataFrame, measure: str, account: Account) -> pd.DataFrame:
    """Women and all-order rates are repeated beside the births of each order."""
    once = rows.dropna(subset="value").drop_duplicates([*KEYS, "value"])
    if measure != "births" and rows["order"].nunique() > 1 and len(once) and not once.duplicated(KEYS).any():
        return once.drop(columns="order")
    if measure == "women" and rows["order"].nunique() > 1:
        raise UnsuitedError("the women differ by birth order; give all women of each age, whatever their parity")
    return rows.drop(columns="order") if measure == "women" else orders.from_rows(rows, account)


def kind_of(measure: str, *, by_order: bool, by_cohort: bool) -> Kind:
    if by_cohort and measure != "rate":
        raise UnusedError(f"{measure} by cohort")
    kind = {"rate": "cohort_rates" if by_cohort else "rates", "births": "births", "women": "exposures"}[measure]
    return f"{kind}_by_order" if by_order and measure != "women" else kind
