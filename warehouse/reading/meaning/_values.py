"""The values as numbers, and as one quantity for each measure."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.reading._errors import OtherTableError
from warehouse.reading._log import Log
from warehouse.reading.conversions._gaps import read_dashes_as_nil
from warehouse.reading.conversions._orders import KEYS, close_orders, pivot_orders
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.conversions._schedules import infer_groups
from warehouse.reading.conversions._units import guess_measure, sum_to_totals
from warehouse.reading.language._numbers import find_decimal_mark, is_nil, parse_number, split_flag
from warehouse.reading.language._words import parse_label
from warehouse.reading.meaning._cells import Cells
from warehouse.reading.meaning._series import Measure
from warehouse.reading.meaning._texts import Texts
from warehouse.reading.model import ORDERS, RefusalError, UnsuitedError

_MOST_DAMAGED = 0.002
"""The share of cells that may be typing errors. More are a sign that the table is something else."""
_NAMES = {
    Measure.WOMEN: "women",
    Measure.BIRTHS: "births",
    Measure.RATE: "rate",
    Measure.PARITY_EXPOSURE: "parity_exposures",
    Measure.CONDITIONAL_RATE: "conditional_rates",
}


def _decimal_mark(cells: Cells, frame: pd.DataFrame, log: Log, *, counts: bool) -> str | None:
    """Where all are like 1,234, the mark groups thousands in counts, and beside numbers in the hundreds."""
    separator = cells.table.separator
    if log.hints.decimal or not separator:
        return "," if log.hints.decimal == "comma" else "."
    texts = [cells.table.texts[code] for code in pd.unique(cells.table.values[frame["cell"].to_numpy()])]
    if mark := find_decimal_mark(texts):
        return mark
    bare = [split_flag(text)[0] for text in texts]
    marked = next((text for text in bare if re.search(r"\d[,.]" if separator in ";\t" else r"\d,", text)), None)
    if marked and (counts or any(re.fullmatch(r"\d{3}", text) for text in bare)):
        log.note("assumed", f"the mark in '{marked}' was taken to separate thousands; if not, say --decimal")
        return "." if "," in marked else ","
    return None


def read_numbers(
    cells: Cells, frame: pd.DataFrame, log: Log | None, mark: str | None = None, *, counts: bool = False
) -> np.ndarray:
    """`mark` is the decimal one. What is no number is missing; a `log` has that noted if rare, else refused."""
    own, distinct = pd.factorize(cells.table.values[frame["cell"].to_numpy()])
    texts = [cells.table.texts[code] for code in distinct]
    mark = mark or _decimal_mark(cells, frame, replace(cells.log, notes=[]), counts=counts)
    numbers = [parse_number(text, mark) for text in texts]
    if not counts and not cells.log.hints.decimal:  # rates may have either mark
        numbers = [
            parse_number(text, None) if number is None else number for text, number in zip(texts, numbers, strict=True)
        ]
    damaged = np.array([number is None for number in numbers], bool)[own]
    if log and damaged.any():
        cause, line = f"'{texts[own[damaged][0]][:40]}' is not a number", int(frame.index[damaged][0])
        if log.kind or damaged.mean() > _MOST_DAMAGED or not log.is_file:
            raise RefusalError(cause, line)
        more = f", as were {damaged.sum() - 1} more" if damaged.sum() > 1 else ""
        log.note("assumed", f"in line {line}, {cause}, and was taken as missing{more}", frame[damaged])
    return np.array(numbers, float)[own]


def find_quantities(cells: Cells, texts: Texts) -> Iterator[Quantity]:
    frame, by_age = cells.frame, cells.by_age
    measures = [Measure(code) for code in np.unique(frame["measure"][by_age])[::-1]]
    for measure in measures:
        own = (frame["measure"] == measure).to_numpy()
        totals = frame[
            ~by_age & (own | ((frame["measure"] == Measure.TFR) & (measure in (Measure.RATE, Measure.UNNAMED))))
        ]
        try:
            yield _quantity(cells, frame if (own & by_age).all() else frame[own & by_age], totals, texts, measures)
        except OtherTableError:
            if measure != Measure.UNNAMED or len(measures) == 1:
                raise


def _quantity(
    cells: Cells, frame: pd.DataFrame, totals: pd.DataFrame, texts: Texts, measures: list[Measure]
) -> Quantity:
    measure, is_alone = Measure(frame["measure"].iloc[0]), len(measures) == 1
    log = replace(cells.log, notes=list(cells.log.notes), read_as=dict(cells.log.read_as))
    thousands = bool(frame["thousands"].all()) or (is_alone and texts.in_thousands and not texts.per)
    counts = measure in (Measure.BIRTHS, Measure.WOMEN, Measure.PARITY_EXPOSURE) and not thousands
    mark, is_chosen = _decimal_mark(cells, frame, log, counts=counts), bool(frame["chosen"].any())
    rows = frame.filter([*KEYS, "reached", "order"]).assign(value=read_numbers(cells, frame, log, mark, counts=counts))
    totals = totals[:0] if totals["partial"].any() else totals[totals["order"] == 0] if "order" in totals else totals
    stated = totals[["population_index", "time"]].assign(
        value=read_numbers(cells, totals, None, mark, counts=counts), is_tfr=totals["measure"] == Measure.TFR
    )
    name, per = _NAMES.get(measure), _per(frame, texts)
    if name is None:
        header = [text for each in cells.sets if each.place == "header" for text in cells.present(each)]
        is_total = any(parse_label(text).has("total", "count") for text in header) or sum_to_totals(
            rows, stated["value"].to_numpy()
        )
        name = guess_measure(rows, log, is_total=is_total, beside_women=Measure.WOMEN in measures)
    elif name == "births" and is_alone and per and np.nansum(rows["value"] % 1) and not (is_chosen or log.kind):
        name = "rate"
    dashes = np.array([is_nil(text) for text in cells.table.texts])[cells.table.values[frame["cell"].to_numpy()]]
    if dashes.any() and name != "women":
        rows = read_dashes_as_nil(rows, {"value": dashes}, log, counts=name == "births")
    rows = _sum_sexes(rows) if frame["partial"].any() else rows
    rows = rows if log.kind else _drop_empty_years(rows, by_cohort=log.by_cohort)
    if thousands and name != "rate":
        log.note("assumed", f"the {name} were taken as thousands")
        rows, stated = (each.assign(value=each["value"] * 1000) for each in (rows, stated))
    if "order" in rows:
        is_open, is_spare = bool((frame["open"] > 0).any()) or is_chosen, Measure.RATE in measures and name == "births"
        rows = _with_order_columns(rows, name, log, is_open=is_open, is_spare=is_spare)
    rows = rows if log.kind else infer_groups(rows, log)
    is_summed = bool(frame["summed"].any()) or any(
        words.has("tfr") and not words.has("rate") for words in map(parse_label, texts.titles)
    )
    return Quantity(
        name, rows, log, stated.dropna(), per or (1000 if thousands else None), measure == Measure.UNNAMED, is_summed
    )


def _drop_empty_years(rows: pd.DataFrame, *, by_cohort: bool) -> pd.DataFrame:
    """A year that stands for all populations may be empty for one."""
    seen = rows["value"].notna()
    if not seen.any():
        raise OtherTableError("a table without values")
    if by_cohort or seen.all():
        return rows
    return rows[
        seen.groupby([rows["population_index"].to_numpy(), rows["time"].to_numpy()]).transform("any").to_numpy()
    ]


def _per(frame: pd.DataFrame, texts: Texts) -> int | None:
    stated = sorted(set(frame["per"].unique().tolist()) - {0})
    if len(stated) > 1:
        raise UnsuitedError(
            f"its rates are in several units (per {' and per '.join(map(str, stated))}); choose one with --where"
        )
    return stated[0] if stated else texts.per


def _sum_sexes(rows: pd.DataFrame) -> pd.DataFrame:
    """If the births of one sex are missing, so is the sum."""
    keys = [name for name in rows if name != "value"]
    sums = rows.groupby(keys, sort=False)["value"].sum(skipna=False)
    return rows[~rows.duplicated(keys)].assign(value=sums.to_numpy())


def _with_order_columns(rows: pd.DataFrame, name: str, log: Log, *, is_open: bool, is_spare: bool) -> pd.DataFrame:
    """Women and all-order rates may be repeated beside the births of each order."""
    if not rows["order"].any():
        return rows.drop(columns="order")
    once = rows.dropna(subset="value").drop_duplicates([*KEYS, "value"])
    if name in ("rate", "women") and rows["order"].nunique() > 1 and len(once) and not once.duplicated(KEYS).any():
        return once.drop(columns="order")
    if name == "women":
        if rows["order"].nunique() > 1:
            raise UnsuitedError("the women differ by birth order; give all women of each age, whatever their parity")
        return rows.drop(columns="order")
    rows = pivot_orders(rows, log)
    if name in ("parity_exposures", "conditional_rates") and not set(ORDERS) <= set(rows):
        raise OtherTableError(f"{name.replace('_', ' ')} of some birth orders only")
    if name in ("parity_exposures", "conditional_rates") or (
        log.kind and len(rows.filter(like="order_").columns) == 5 and "order_5" in rows
    ):
        return rows
    return close_orders(rows, log, rates=name == "rate", last_is_open=is_open, spare=is_spare)
