"""What the other columns say of each row, and so which rows are those of women, all births and completed ages."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from warehouse._legacy.format2.account import Account, quoted
from warehouse._legacy.format2.columns import MENS
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.labels import ALL_ORDERS, UNKNOWN_ORDER, order_label
from warehouse._legacy.format2.roles import order_in
from warehouse._legacy.format2.values import by_row, first_line, is_missing, is_number, kept
from warehouse._legacy.format2.words import Said, folded, said
from warehouse.providers._schedules import UnusedError
from warehouse.reading.model import RefusalError, UnsuitedError

MEASURES = (None, "women", "births", "rate")
"""The column `measure` of the cells counts along these. Where a row's columns differ, the later one holds."""
MOST_LABELS = 2_000
"""A column with more spellings is no classification."""
STATUSES = {
    "projected": "projected",
    "break": "break_in_series",
    "provisional": "provisional",
    "estimated": "estimated",
}
"""The status that each tag of the vocabulary gives a row, the gravest first."""

_SEXES = {"f": "women", "w": "women", "k": "women", "v": "women", "2": "women", "m": "male", "h": "male", "1": "male"}
_TRUE = ("1", "1.0", "true", "yes", "y", "x")


def is_total(label: str) -> bool:
    words = said(label)
    return (
        (words.has("total") and not words.has("part"))
        or label.strip() in ("T", "_T", "TOT", "_Z", "0", "")
        or is_missing(label)
    )


def is_no(label: str) -> bool:
    return label.casefold() in ("0", "false", "no")


def meaning(name: str, label: str) -> Said:
    """What a cell says. One that says yes says what its column is called."""
    if said(name).has(*STATUSES, "male", "part") and label.casefold() in _TRUE:
        return said(name)
    return said("projected" if said(name).sequence == ("observed",) and is_no(label) else label)


def qualifiers(cells: pd.DataFrame, heading: Heading, *roles: str) -> list[int]:
    """The columns of these roles or of none, if they sort the rows into classes."""
    positions = [at for role in roles for at in heading.roles.get(role, [])] + heading.unknown
    return [at for at in positions if cells[at].dtype == "category" and len(cells[at].cat.categories) <= MOST_LABELS]


def is_numeric(column: pd.Series) -> bool:
    return all(is_number(label) or is_missing(label) for label in column.cat.categories[:200])


def selected(cells: pd.DataFrame, heading: Heading, account: Account, *, births: bool) -> pd.DataFrame:
    """The rows to use, with `measure`, `per`, `thousands`, `reached`, `order` and `open` where a column says so."""
    for at in qualifiers(cells, heading, "sex", "measure", "subgroup", "age_definition", "order", "remark"):
        name, column = heading.names[at], cells[at]
        if at in heading.roles.get("remark", []) and len(column.cat.categories) > 1:
            continue  # a remark on some rows is not a class of rows
        if at in heading.roles.get("order", []):
            cells = _with_orders(cells, column, name, order_label)
            continue
        cells = _of_women(cells, at, name, account, is_sex=at in heading.roles.get("sex", []), births=births)
        if not is_numeric(cells[at]):
            cells = _with_measures(cells, at, name, account)
    if "measure" in cells:
        cells = _of_one_measure(cells, heading, account)
    if "order" in cells:  # 3+ beside 3 and 4+ is a subtotal
        last = cells["order"][cells["order"] < UNKNOWN_ORDER].max()
        cells = kept(cells, (~cells["open"] | (cells["order"] == last)).to_numpy())
    return cells


def _sex(name: str, label: str, labels: list[str], *, is_sex: bool) -> str:
    words = meaning(name, label)
    if words.has("aside", "unknown") or (not is_sex and len(words.unknown) > 2):
        return ""
    if words.has("male"):
        return "both" if words.has("women", "mother") else "male"
    if not is_sex:
        return ""
    if folded(label) == "m" and "H" in labels:  # Spanish: hombre and mujer
        return "women"
    if words.has("women", "mother") or folded(label) in ("man", "mand"):
        return "women" if words.has("women", "mother") else "male"
    return "both" if is_total(label) else _SEXES.get(folded(label.removesuffix(".0")), "")


def _of_women(cells: pd.DataFrame, at: int, name: str, account: Account, *, is_sex: bool, births: bool) -> pd.DataFrame:
    labels = cells[at].cat.categories.tolist()
    sexes = {label: _sex(name, label, labels, is_sex=is_sex) for label in labels}
    found = set(sexes.values())
    if found == {"male"}:
        raise UnsuitedError(
            f"the column '{name}' says {quoted(labels)}: {MENS}. If that is not so, say --column ignore={name}"
        )
    if not is_sex:
        wanted = found - {"male"}
    elif "both" in found and (births or said(name).has("child") or "women" not in found):
        wanted = {"both"}
    elif len(found) > 1 and (said(name).has("child") or (births and not said(name).has("mother"))):
        raise UnsuitedError(f"the column '{name}' seems to divide the births into boys and girls; give their sum")
    else:
        wanted = {"women"} if "women" in found else found - {"male"}
    if is_sex and (wanted == {""} or (wanted == {"women"} and births)):
        account.note("assumed", f"the column '{name}' ({quoted(labels)}) was taken to mean the mothers, and all births")
    if is_sex and wanted == {"women"} and said(name).has("child"):
        raise UnsuitedError(f"the column '{name}' says {quoted(labels)}: daughters alone are not all births")
    if left := [label for label in labels if sexes[label] not in wanted]:
        account.note("assumed", f"the rows with {quoted(left)} in the column '{name}' were left out")
    return kept(cells, by_row(cells[at], lambda label: sexes[label] in wanted))


def _with_orders(
    cells: pd.DataFrame, column: pd.Series, name: str, read: Callable[[str], tuple[int, bool] | None]
) -> pd.DataFrame:
    orders = {label: read(label) if label else (ALL_ORDERS, False) for label in column.cat.categories}
    if any(wrong := [order is None for order in orders.values()]):
        label = list(orders)[wrong.index(True)]
        raise RefusalError(f"'{label[:40]}' in the column '{name}' is not a birth order", first_line(column, wrong))
    found = by_row(column, orders.get)
    if not found[:, 0].any():
        return cells
    return cells.assign(order=found[:, 0], open=found[:, 1].astype(bool))


def _order_named(label: str) -> tuple[int, bool]:
    """The birth order in the name of a series, such as `First births` or `ASFR2`."""
    words = said(label)
    plain = words.has("rate", "births") and not words.unknown and not words.has("age", "year", "sheet")
    plain = plain and words.sequence[0] != "number"  # a code, as in "11: Fertility rate"
    order = order_in(words, words) if plain else None if words.has("all_orders", "aside") else words.order
    if words.tags >= {"unknown", "order"}:
        return UNKNOWN_ORDER, False
    return (ALL_ORDERS, False) if order is None else (max(order, 1), words.has("over"))


def _is_other(words: Said) -> bool:
    return words.has("tfr", "cumulative", "share") or (
        words.has("other") and not words.has("fertility", "births", "aside")
    )


def _with_measures(cells: pd.DataFrame, at: int, name: str, account: Account) -> pd.DataFrame:
    labels = cells[at].cat.categories.tolist()
    if others := [label for label in labels if _is_other(said(label))]:
        if len(others) == len(labels):
            raise UnusedError(f"a table of something else: its column '{name}' says {quoted(others)}")
        account.note("assumed", f"the rows with {quoted(others)} in the column '{name}' were left out")
        cells = kept(cells, ~cells[at].isin(others).to_numpy())
    column, beside_births = cells[at], any(said(label).measure == "births" for label in labels)

    def measure(label: str) -> int:
        words = said(label)
        return MEASURES.index(words.measure or ("women" if beside_births and words.has("women") else None))

    about_age = said(name).has("age")
    facets: dict[str, Callable[[str], int]] = {
        "measure": measure,
        "per": lambda label: said(label).per or 0,
        "thousands": lambda label: said(label).has("thousands"),
        "reached": lambda label: said(label).has("reached") or (about_age and said(f"age {label}").has("reached")),
    }
    for facet, of_label in facets.items():
        if (found := by_row(column, of_label).astype(int)).any():
            cells = cells.assign(**{facet: np.maximum(found, cells.get(facet, 0))})
    return cells if "order" in cells else _with_orders(cells, column, name, _order_named)


def _of_one_measure(cells: pd.DataFrame, heading: Heading, account: Account) -> pd.DataFrame:
    """Where one column holds several things: the rates, or else the births and the women."""
    found = set(cells["measure"])
    if "value" not in heading.roles:  # the columns say what they hold
        return cells.drop(columns="measure")
    wanted = {MEASURES.index("rate")} if MEASURES.index("rate") in found else found - {0}
    if found != wanted:
        account.note(
            "assumed", f"of several series, only the {' and '.join(str(MEASURES[at]) for at in wanted)} rows were used"
        )
    return kept(cells, cells["measure"].isin(wanted).to_numpy())


def unread_columns(cells: pd.DataFrame, heading: Heading, used: set[int]) -> list[str]:
    """The columns of which we understood neither the name nor the cells, each with a sample."""
    unread = []
    named = ("measure", "status", "subgroup", "male", "other_measure", "female", "value")
    for at in sorted({*heading.unknown, *(at for role in named for at in heading.roles.get(role, []))} - used):
        name = heading.names[at]
        if cells[at].dtype != "category":
            unread.append(f"'{name}'")
            continue
        labels = [label for label in cells[at].cat.categories[:MOST_LABELS] if not is_missing(label)]
        if said(name).has(*STATUSES) and not said(name).unknown:  # a no is the usual case
            labels = [label for label in labels if not is_no(label)]
        if is_numeric(cells[at]):
            is_index = re.fullmatch(r"(?i)x|id|\W*\d*", name) and len(cells[at].cat.categories) > 2
            if labels and not is_index and set(labels) != {"0"} and not said(name).has("total", "women", "count"):
                unread.append(f"'{name}'" + (f" ({quoted(labels)})" if len(labels) <= 2 else ""))
        elif strange := [label for label in labels if said(label).unknown and len(label) > (at not in heading.unknown)]:
            unread.append(f"'{name or at + 1}' ({quoted(strange, 3)})")
        elif at in heading.unknown and not all(said(label).tags for label in labels):
            unread.append(f"'{name or at + 1}' ({quoted(labels, 3)})")
    return unread
