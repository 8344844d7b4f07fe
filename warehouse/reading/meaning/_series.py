"""What each value is: a rate, births or women, of which birth order, and in which unit."""

import re
from collections.abc import Callable
from enum import IntEnum

import numpy as np
import pandas as pd

from warehouse.reading._errors import OtherTableError, option
from warehouse.reading._log import listed, quoted
from warehouse.reading.language._labels import ALL_ORDERS, UNKNOWN_ORDER, parse_order
from warehouse.reading.language._names import parse_name
from warehouse.reading.language._numbers import is_missing, is_number, parse_number
from warehouse.reading.language._words import Words, parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import MOST_LABELS, Cells, describe
from warehouse.reading.meaning._texts import Texts
from warehouse.reading.model import RefusalError, UnsuitedError


class Measure(IntEnum):
    """Where a value's labels differ, the later one holds."""

    UNNAMED = 0
    WOMEN = 1
    BIRTHS = 2
    RATE = 3
    TFR = 4
    PARITY_EXPOSURE = 5
    CONDITIONAL_RATE = 6
    OTHER = 7


_MEASURES = {None: Measure.UNNAMED, "women": Measure.WOMEN, "births": Measure.BIRTHS, "rate": Measure.RATE}
_SYMBOLS = {
    re.compile(r"b([1-5])(p?)"): Measure.BIRTHS,
    re.compile(r"m([1-5])(p?)x"): Measure.CONDITIONAL_RATE,
    re.compile(r"e([0-4])(p?)x"): Measure.PARITY_EXPOSURE,
    re.compile(r"(?:[meqlb]\dp?x|c[pc]fr\w*|cumasfr)()()"): Measure.OTHER,
}
"""HFD's names of columns."""


def describing_sets(cells: Cells) -> list[LabelSet]:
    """The sets whose words may say what the numbers are: not those of places, numbers or remarks on some rows."""
    found = []
    for labels in cells.having("measure", "value", "subgroup", "sex", "age_definition", "remark", None):
        texts = [text for text in labels.labels[: MOST_LABELS + 1] if text]
        if not texts or len(texts) > MOST_LABELS or (cells.role(labels) == "remark" and len(labels.labels) > 1):
            continue
        names = sum(not parse_label(text).tags - {"number"} for text in texts)
        if len(texts) < 12 or names < 0.8 * len(texts) or labels.place == "header":
            found.append(labels)
    return found


def _symbol(label: str) -> tuple[Measure, int, bool] | None:
    for pattern, measure in _SYMBOLS.items():
        if found := pattern.fullmatch(label.casefold().replace("+", "p")):
            return measure, int(found[1] or 0) + (measure == Measure.PARITY_EXPOSURE), bool(found[2])
    return None


def _is_other(words: Words, *, is_header: bool) -> bool:
    if words.has("cumulative", "share") or (words.has("other") and not words.has("fertility", "births", "aside")):
        return True
    return (words.has("percent") and not words.has("rate")) or (
        is_header and words.has("harmless") and not words.has("fertility")
    )


def _measures(cells: Cells, labels: LabelSet) -> np.ndarray:
    all_words = [parse_label(text) for text in labels.labels]
    of_subgroups = any(
        (words.has("part") and not words.measure) or (words.has("part", "total") and words.measure == "women")
        for words in all_words
    ) and any(words.has("part") for words in all_words)
    beside_births = any(words.measure == "births" for words in all_words) and not any(
        words.has("male") for words in all_words
    )

    def measure(label: str) -> Measure:
        words = parse_label(label)
        if labels.place == "header" and (symbol := _symbol(label)):
            return symbol[0]
        if _is_other(words, is_header=labels.place == "header"):
            return Measure.OTHER
        if words.has("tfr"):
            return Measure.TFR
        found = words.measure or ("women" if beside_births and words.has("women") and not words.has("child") else None)
        return _MEASURES[None if found == "women" and of_subgroups else found]

    return cells.map(labels, measure).astype(np.int8)


def _order_named(label: str, *, is_header: bool) -> tuple[int, bool]:
    """The birth order in the name of a series, such as `First births` or `ASFR2`."""
    words, bare = parse_label(label), parse_label(re.sub(r"\(.*\)|\[.*\]", " ", label))
    if is_header and (symbol := _symbol(label)):
        return symbol[1:]
    if words.tags >= {"unknown", "order"} or (
        is_header and bare.has("unknown") and not words.has("aside", "age", "sex")
    ):
        return UNKNOWN_ORDER, False
    order = None if words.has("all_orders", "aside") else words.order
    is_plain = not bare.unknown and not words.has(
        "all_orders", "aside", "age", "year", "sheet", "population", "exposure"
    )
    is_numbered = bare.has("ordinal") or (bare.has("rate", "births") and bare.sequence[0] != "number") or is_header
    numbers = (words if words.has("ordinal") else bare).numbers
    if order is None and is_plain and is_numbered and len(numbers) == 1 and 0 < numbers[0] <= 20:
        order = numbers[0]
    return (ALL_ORDERS, False) if order is None else (max(order, 1), words.has("over"))


def _read_orders(cells: Cells, sets: list[LabelSet]) -> None:
    named = cells.having("order")
    named.sort(key=lambda each: sum(parse_order(label) is None for label in each.labels[:100]))
    for labels in named[:1] or sets:
        is_header = labels.place == "header"
        read: Callable = parse_order if named else lambda label: _order_named(label, is_header=is_header)  # noqa: B023
        if wrong := [label for label in cells.present(labels) if read(label) is None]:
            line = cells.first_line(cells.among(labels, wrong[:1]))
            raise RefusalError(f"'{wrong[0][:40]}' in {describe(labels)} is not a birth order", line)
        found = cells.map(labels, lambda label: read(label) or (0, False))  # noqa: B023
        if found[cells.by_age, 0].any():
            cells.frame["order"], cells.frame["open"] = found[:, 0].astype(np.int8), found[:, 1] | bool(labels.role)
            cells.take_as(labels, "birth order")
            return


def _drop_repeated_totals(cells: Cells, sets: list[LabelSet]) -> None:
    """Where the orders are rows, a column of all orders only repeats their total in each of them."""
    for labels in sets if cells.having("order") and "order" in cells.frame else ():
        is_total = cells.map(labels, lambda label: parse_label(label).has("all_orders"))
        if labels.place == "header" and not is_total.all():
            cells.keep(~is_total)


def _apply_hints(cells: Cells, measure: np.ndarray, rank: np.ndarray) -> None:
    """`--column rate=NAME` and the like name a column, a label of the header, or `values` for all."""
    columns = cells.table.columns[cells.frame["cell"].to_numpy()]
    chosen = [(role, columns == at) for at, role in cells.table.roles.items()]
    for role, name in cells.log.hints.columns:
        if name == "values" and name not in cells.table.names:
            chosen.append((role, measure != Measure.TFR))
        elif name not in cells.table.names:
            chosen += [
                (role, cells.among(each, [name]))
                for each in cells.sets
                if each.place == "header" and name in each.labels
            ]
    cells.frame["chosen"] = False
    for role, marked in chosen:
        if role == "ignore":
            measure[marked] = Measure.OTHER
        elif role.rstrip("12345") in _MEASURES:
            measure[marked], rank[marked] = _MEASURES[role.rstrip("12345")], 7
            cells.frame["chosen"] |= marked
            if role[-1].isdigit() or ("order" in cells.frame and not cells.having("order")):
                cells.frame["order"] = np.where(
                    marked, int(role[-1]) if role[-1].isdigit() else 0, cells.frame.get("order", 0)
                )
                cells.frame["open"] = np.where(marked, False, cells.frame.get("open", False))


def _plainness(name: str) -> int:
    """2 for a name that says just that these are the values or the rates, 1 for one that may, else 0."""
    words = parse_label(name)
    return 2 if words.has("value", "rate") and not words.unknown else int(words.has("value", "count"))


def read_series(cells: Cells, texts: Texts) -> None:
    """Add `measure`, `per`, `thousands`, `summed` and `chosen`, and `order` and `open` if there are birth orders.

    A set that tells several things apart counts before one that says the same of all, and that before the titles.
    """
    sets = describing_sets(cells)
    _read_orders(cells, sets)
    _drop_repeated_totals(cells, sets)
    by_age = cells.by_age
    varying, constant, rank = (np.zeros(len(cells.frame), np.int8) for _ in range(3))
    per, thousands = np.zeros(len(cells.frame), np.int32), np.zeros(len(cells.frame), bool)
    for labels in sets:
        if (found := _measures(cells, labels)).any():
            np.maximum(
                varying if found.min() < found.max() else constant,
                found,
                out=varying if found.min() < found.max() else constant,
            )
            cells.take_as(labels, "what is counted")
        per = np.maximum(
            per, cells.map(labels, lambda label: parse_label(label).per or 100 * parse_label(label).has("percent"))
        )
        thousands |= cells.map(labels, lambda label: parse_label(label).has("thousands"))
        if labels.place == "header":
            rank = np.maximum(rank, cells.map(labels, _plainness).astype(np.int8))
            if any(parse_name(label) == "value" for label in labels.labels):
                cells.take_as(labels, "what is counted")
    measure = np.where(varying > 0, varying, constant)
    rank += 3 * (varying > 0).astype(np.int8)
    _apply_hints(cells, measure, rank)
    # A label of the TFR over rates by age says that they are its parts.
    summed = (measure == Measure.TFR) & by_age
    has_rates = np.isin(measure[by_age], (Measure.RATE, Measure.UNNAMED)).any()
    measure[summed] = Measure.OTHER if has_rates else Measure.RATE
    _name_the_rest(cells, measure, texts, sets)
    cells.frame = cells.frame.assign(measure=measure, per=per, thousands=thousands, summed=summed, rank=rank)
    _keep_wanted(cells, sets)


def _name_the_rest(cells: Cells, measure: np.ndarray, texts: Texts, sets: list[LabelSet]) -> None:
    """Values without a word of their own are what the others are, or what the title says; but women look like women."""
    by_age, unnamed = cells.by_age, measure == Measure.UNNAMED
    stated = set(np.unique(measure[by_age]).tolist()) & {Measure.BIRTHS, Measure.RATE}
    measure[unnamed] = max(stated, default=_MEASURES[texts.measure])
    if texts.measure == "women" and not stated:
        return
    of_women = any(
        parse_label(text).sequence == ("women",)
        for text in (*texts.titles, *(text for each in sets for text in each.labels))
    )
    header = next((each for each in reversed(cells.sets) if each.place == "header"), None)
    for label in cells.present(header, unnamed)[:10] if header and of_women and not cells.log.hints.per else ():
        marked = unnamed & cells.among(header, [label])  # type: ignore[arg-type]
        if (not label or parse_name(label) == "value") and _is_flat(cells, marked & by_age):
            measure[marked] = Measure.WOMEN
            cells.log.note("assumed", "the numbers of females were taken as the women who lived at each age")


def _is_flat(cells: Cells, marked: np.ndarray) -> bool:
    """Women are about as many at each age. A growing population thins out with age; deaths do the opposite."""
    rows = cells.frame[marked & (cells.frame["first"] >= 15) & (cells.frame["last"] <= 49)][:20_000]
    numbers = [parse_number(cells.table.texts[code], None) or np.nan for code in cells.table.values[rows["cell"]]]
    by_age = (
        (pd.Series(numbers, rows.index) / (rows["last"] - rows["first"] + 1)).groupby(rows["first"]).mean().dropna()
    )
    return len(by_age) > 3 and by_age.min() >= max(1, by_age.max() / (8 if by_age.index[by_age.argmax()] < 25 else 4))


def _keep_wanted(cells: Cells, sets: list[LabelSet]) -> None:
    """The rates, with the births by order beside them; or else the births and the women."""
    frame, by_age = cells.frame, cells.by_age
    measure, chosen = frame["measure"].to_numpy(), frame["chosen"].to_numpy()
    found = set(np.unique(measure[by_age]).tolist())
    if not found:
        raise OtherTableError("totals of all ages only")
    wanted = measure != Measure.OTHER
    if Measure.RATE in found and not (chosen.any() and Measure.RATE not in measure[chosen]):
        by_order = "order" in frame and frame["order"][measure == Measure.BIRTHS].any() and not cells.log.by_cohort
        wanted = np.isin(measure, (Measure.RATE, Measure.TFR, *[Measure.BIRTHS] * int(by_order)))
    elif Measure.RATE in found:
        wanted &= measure != Measure.RATE
    elif Measure.UNNAMED in found and found & {Measure.CONDITIONAL_RATE, Measure.PARITY_EXPOSURE}:
        wanted &= measure != Measure.UNNAMED
    if not (wanted & by_age).any():
        _refuse_other(cells, sets)
    for labels in (each for each in sets if len(cells.present(each, by_age)) > 1):
        left = set(cells.present(labels, by_age & ~wanted)) - set(cells.present(labels, by_age & wanted))
        if left and labels.place != "header":
            cells.log.note("assumed", f"the rows with {quoted(sorted(left))} in {describe(labels)} were left out")
        cells.log.read_as["rows"] += [f"{labels.name}!={label}" for label in sorted(left)[:50]]
    cells.keep(wanted)
    if "order" in cells.frame:  # 3+ beside 3 and 4+ is a subtotal
        last = (
            cells.frame["order"]
            .where(cells.frame["order"] < UNKNOWN_ORDER, 0)
            .groupby(cells.frame["measure"].to_numpy())
            .transform("max")
        )
        is_subtotal = (
            (cells.frame["open"] > 0)
            & (cells.frame["order"] < last)
            & (not any(each.role for each in cells.having("order")))
        )
        cells.keep(~is_subtotal.to_numpy())
    _keep_best_named(cells, sets)


def _keep_best_named(cells: Cells, sets: list[LabelSet]) -> None:
    """Of two columns for the same ages, the one that the user names counts, then the one that names itself."""
    rank, measure = cells.frame["rank"].to_numpy(), cells.frame["measure"].to_numpy()
    if rank.min() == rank.max():
        return
    beaten = cells.by_age & (rank < pd.Series(rank).groupby(cells.key()).transform("max").to_numpy())
    lost = np.isin(measure * 8 + rank, np.unique((measure * 8 + rank)[beaten]))
    if "order" in cells.frame:
        lost &= np.isin(cells.frame["order"], cells.frame["order"][beaten].unique())
    for labels in sets:
        left = [
            text for text in set(cells.present(labels, lost & cells.by_age)) - set(cells.present(labels, ~lost)) if text
        ]
        if left:
            what = "the column" + "s" * (len(left) > 1) if labels.place == "header" else f"in {describe(labels)},"
            cells.log.note("assumed", f"not used: {what} {quoted(sorted(left))}")
    cells.keep(~(lost & cells.by_age))


def _refuse_other(cells: Cells, sets: list[LabelSet]) -> None:
    others = [
        text for each in sets for text in cells.present(each) if text and not is_number(text) and not is_missing(text)
    ]
    if any(parse_label(text).has("cumulative") or re.match(r"(?i)c[pc]fr|cumasfr", text) for text in others):
        line = (cells.table.header_lines or (None,))[-1]
        raise UnsuitedError("it holds cumulative rates (CPFR or CCFR), not age-specific rates; use asfrRR", line)
    named = [text for text in others if _is_other(parse_label(text), is_header=False)]
    if named:
        raise OtherTableError(
            f"a table of something else, {quoted(named)}; if not, say {option('column', 'rate=values')}"
        )
    raise OtherTableError(f"another table (columns: {listed(cells.table.names)})")
