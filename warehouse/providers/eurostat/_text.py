"""Eurostat's tables as text: the bulk TSV with a column for each year, and SDMX-CSV or R's with a row for each cell."""

import csv
import io
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial

import numpy as np
import pandas as pd

from warehouse.providers.eurostat._cube import Cube, code_in, flag_in, recoded, year_in
from warehouse.reading.model import CUT_OFF, RefusalError

_TIME, _VALUE, _FLAG = ("time_period", "time"), ("obs_value", "values"), ("obs_flag", "flags")
_DATASET = ("dataflow", "structure_id")
_NO_DIMENSIONS = {"", "structure", "structure_name", "action", "last update", "conf_status", "obs_status"}
_OWN_DIMENSIONS = {"agedef", "ord_brth", "indic_de"}
_CELL = re.compile(r"(?:(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|:|NA|NaN|) *([a-z]*(?:[@|]\w*)?)")


@dataclass(frozen=True)
class Layout:
    separator: str
    columns: list[str]
    """Their names in lower case, without a label; that of a column of labels is empty."""
    first_year: int | None
    """In a table with a column for each year, the position of the first."""

    def position(self, *names: str) -> int | None:
        return next((self.columns.index(name) for name in names if name in self.columns), None)


def layout_of(head: str) -> Layout | None:
    """The layout of a text that is Eurostat's, from its first lines."""
    lines = head.split("\n", 50)[:50]
    separator = next((each for each in "\t;," if each in lines[0]), ",")
    try:
        header, *rows = csv.reader(_split_keys(lines) if separator == "\t" else lines, delimiter=separator)
    except csv.Error:
        return None
    names = [name.partition(":")[0].strip().lower() for name in header]
    for at, name in enumerate(names):
        if last := re.fullmatch(r"(\w+)[\\.]time(_period)?", name):
            names[at] = last[1]
            return Layout(separator, names, at + 1) if "geo" in names else None
    if "structure_name" in names:  # a label follows each code, and may have a code's name: Time
        start = names.index("structure_name") + 1
        start += names[start : start + 1] == ["action"]
        names[start + 1 :: 2] = [""] * len(names[start + 1 :: 2])
    else:
        names = ["" if re.search(r"(?<!last) ", name) or name.endswith("_label") else name for name in names]
    layout = Layout(separator, names, None)
    if None in (layout.position("geo"), layout.position(*_TIME), layout.position(*_VALUE)):
        return None
    age = layout.position("age")
    ages = [row[age] for row in rows if age is not None and len(row) > age]
    coded = bool(ages) and all(re.match(r"Y[\d_]|TOTAL|UNK", text) for text in ages[:-1] or ages)
    return layout if coded or "ESTAT:" in head or _OWN_DIMENSIONS & set(names) else None


def _split_keys(lines: list[str]) -> list[str]:
    """The first field of a bulk TSV joins the dimensions with commas."""
    if "\\" not in lines[0].partition("\t")[0]:
        return lines
    parts = (line.partition("\t") for line in lines)
    return [key.strip('"').replace(",", "\t") + tab + rest for key, tab, rest in parts]


def read_text(text: str, layout: Layout) -> Cube:
    fields = _fields(text, layout)
    if layout.first_year is None:
        return _read_long(fields, layout)
    years = [year_in(name.upper(), 1) for name in layout.columns[layout.first_year :]]
    cells = pd.Series(fields.iloc[:, layout.first_year :].to_numpy().ravel(), fields.index.repeat(len(years)), object)
    value, flag = _values(cells, layout)
    known = np.flatnonzero(~np.isnan(value))
    keys = _dimensions(fields, layout.columns[: layout.first_year]).iloc[known // len(years)]
    return Cube(keys.assign(time=np.array(years)[known % len(years)], value=value[known], flag=flag[known]))


def _fields(text: str, layout: Layout) -> pd.DataFrame:
    """The rows under the header, by line number."""
    lines = io.StringIO(text) if layout.separator != "\t" else _split_keys(text.split("\n"))
    reader, rows = csv.reader(lines, delimiter=layout.separator), {}
    try:
        next(reader)
        for row in reader:
            if len(row) == len(layout.columns):
                rows[reader.line_num] = row
            elif any(row):
                raise RefusalError(
                    f"the row has {len(row)} fields and the header {len(layout.columns)}; if the file is cut off, "
                    f"{CUT_OFF}",
                    reader.line_num,
                )
    except csv.Error as error:
        raise RefusalError(f"the text is damaged ({error}); {CUT_OFF}", reader.line_num) from None
    return pd.DataFrame(list(rows.values()), pd.Index(rows, dtype=np.int64), range(len(layout.columns)), object)


def _read_long(fields: pd.DataFrame, layout: Layout) -> Cube:
    def column(*names: str) -> "pd.Series[str]":
        at = layout.position(*names)
        return pd.Series("", fields.index, object) if at is None else fields[at]

    value, flag = _values(column(*_VALUE), layout)
    if layout.position(*_FLAG) is not None:
        flag = recoded(column(*_FLAG), lambda text: flag_in(text.partition(":")[0]))
    times = column(*_TIME)
    first = times.drop_duplicates()
    years = {text: year_in(text.partition(": ")[0], line) for line, text in zip(first.index, first, strict=True)}
    cells = _dimensions(fields, layout.columns).assign(time=times.map(years).astype(np.int64), value=value, flag=flag)

    geo = layout.columns.index("geo")
    labelled = "structure_name" in layout.columns
    labels = fields[geo + 1] if labelled else fields[geo].str.partition(":", expand=False).str[2]
    names = {code: label.strip() for code, label in dict(zip(cells["geo"], labels, strict=True)).items() if label}
    dataset = re.search(r"ESTAT:(\w+)", "".join(column(*_DATASET)[:1]))
    updated = max(filter(None, map(_parse_date, column("last update").unique())), default=None)
    return Cube(cells[~np.isnan(value)], dataset[1].lower() if dataset else "", updated, names)


def _dimensions(fields: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    others = {*_NO_DIMENSIONS, *_TIME, *_VALUE, *_FLAG, *_DATASET}
    return pd.DataFrame(
        {name: recoded(fields[at], partial(code_in, name)) for at, name in enumerate(names) if name not in others},
        fields.index,
    )


def _values(cells: "pd.Series[str]", layout: Layout) -> tuple[np.ndarray, pd.Categorical]:
    """Each cell's number, and the flags that follow it."""
    codes, texts = pd.factorize(cells)
    numbers, flags = [], []
    for at, text in enumerate(texts):
        found = _CELL.fullmatch((text.replace(",", ".") if layout.separator == ";" else text).strip())
        if not found:
            raise RefusalError(f"{text!r} is neither a number nor ':'", int(cells.index[codes == at][0]))
        numbers.append(float(found[1]) if found[1] else math.nan)
        flags.append(found[2])
    return np.array(numbers)[codes], recoded(np.array(flags), flag_in)[codes]


def _parse_date(text: str) -> date | None:
    with suppress(ValueError):
        return datetime.strptime(text.partition(" ")[0], "%d/%m/%y").date()
    return None
