"""What HFD's titles say of a table, and a short way through a file just as HFD wrote it."""

import io
import re
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from warehouse.providers.hfd._layouts import AGE_LABELS, LAYOUTS
from warehouse.providers.hfd._names import code_of
from warehouse.providers.hfd._titles import (
    Title,
    is_date_line,
    is_hfds,
    is_untouched,
    is_usual_title,
    other_shape,
    title_in,
)
from warehouse.reading._errors import OtherTableError
from warehouse.reading._log import Log, listed
from warehouse.reading.conversions._convert import check_rows
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.language._names import parse_name
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._long_table import LongTable
from warehouse.reading.meaning._populations import Naming
from warehouse.reading.model import COHORT_KINDS, ORDERS, RefusalError, UnsuitedError


def find_title(lines: list[str]) -> Title | None:
    """HFD's title. Among a user's notes, the one that stands right above the date is HFD's."""
    dated = [line for line, following in pairwise(lines) if is_date_line(following)]
    return next(filter(None, map(title_in, dated + lines)), None)


def apply_title(table: LongTable, log: Log) -> LongTable:
    """Fill in what HFD's title says, and give the table without the lines that say nothing new.

    An office's "Live births by age of mother" only begins like HFD's title, and binds nothing.
    """
    lines, title = table.titles, find_title(table.titles)
    roles = {parse_name(name) for name in table.names}
    is_official = is_hfds(lines)
    if (
        title
        and title.kind is None
        and (is_official or not re.match("total births|rates by year and|crude", title.what))
    ):
        raise OtherTableError(title.what)
    if (
        not title
        and len(lines) > 1
        and is_date_line(lines[1])
        and not any(
            parse_label(text).has("rate", "births", "population", "exposure") for text in (lines[0], *table.names)
        )
    ):
        raise OtherTableError(f"a table titled '{lines[0][:100]}'")
    if not is_official and other_shape(" ".join(lines)) == "by Lexis triangle":
        raise UnsuitedError("its heading says that it is by Lexis triangle, not by Lexis square")
    name = title.name if title else ""
    if title and title.kind:
        log.title_name, log.simulated, layout = name, title.simulated, LAYOUTS[title.kind]
        if is_official or not (layout.by_age or "age" in roles) or not layout.value:
            log.kind, other = title.kind, {"Year": "cohort", "Cohort": "year"}[layout.time]
            if other in roles and layout.time.lower() not in roles:
                raise RefusalError(
                    f"the title says {layout.what}, but the table is by {other}; period and cohort tables must not be "
                    "taken for each other"
                )
    kept = [name if is_usual_title(line.replace(name, "", 1)) else line for line in lines if not is_date_line(line)]
    subjects = {"rates": "rates", "cohort_rates": "cohort rates", "births": "births", "exposures": "exposure"}
    subject = subjects.get(((title and title.kind) or "").removesuffix("_by_order"), "")
    is_total = subject == "rates" and log.kind and "order" not in str(log.kind) and table.names[-1:] == ["Total"]
    if is_total:
        raise RefusalError(
            f"the title says period rates, but there is no column ASFR (columns: {listed(table.names)})",
            table.header_lines[-1],
        )
    return replace(table, titles=[*kept, subject] if kept != lines else kept)


def check_kind(quantities: list[Quantity], log: Log) -> list[Quantity]:
    """The quantity that HFD's title announces."""
    if not log.kind:
        return quantities
    found = [each for each in quantities if each.kind.removesuffix("_by_order") == log.kind.removesuffix("_by_order")]
    if not found:
        layout = LAYOUTS[log.kind]
        raise RefusalError(f"the title says {layout.what}, but there is no column {layout.value or layout.orders[0]}")
    return found


def read_untouched(data: bytes, log: Log) -> tuple[Quantity, Naming, list[str]] | None:
    """The table and its titles, or None at the least doubt. There is nothing in such a file to guess or convert."""
    *titles, header = (line.decode(errors="replace").strip() for line in data[:2000].split(b"\n")[:3])
    names, title = header.split(), find_title(titles)
    if not (title and title.kind and names and is_untouched(titles, names, title.kind)) or b"\0" in data:
        return None
    layout = LAYOUTS[title.kind]
    columns = {"Code": "code", layout.time: "time", "Age": "age", layout.value: "value"} | dict(
        zip(layout.orders, ORDERS, strict=False)
    )
    if not set(columns) - {"Code", "Age", ""} <= set(names) or b'"' in data:
        return None
    try:
        types = {name: "S8" if name in ("Code", layout.time, "Age") else "float64" for name in names}
        cells = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+",
            skiprows=2,
            dtype=types,
            na_values=["."],
            keep_default_na=False,
            skip_blank_lines=False,
        )
        keys = {columns[name]: _factorize(cells[name]) for name in names if types[name] == "S8"}
    except ValueError:
        return None
    years, ages = keys["time"][1], keys["age"][1] if "age" in keys else []
    is_past = len(cells) and all(re.fullmatch(r"\d{4}", year) for year in years) and int(max(years)) < date.today().year
    numbers = {columns[name]: cells[name].to_numpy() for name in names if name in columns and types[name] != "S8"}
    if (
        not is_past
        or set(ages) not in AGE_LABELS
        or not isinstance(cells.index, pd.RangeIndex)
        or not _ends_whole(data, len(names))
    ):
        return None
    if any(np.isinf(each).any() for each in numbers.values()) or any(
        label.islower() for label in keys.get("code", (0, []))[1]
    ):
        return None
    index, labels = keys.get("code", (np.zeros(len(cells), np.int64), [str(code_of(title.name))]))
    log = replace(log, kind=title.kind, simulated=title.simulated, by_cohort=title.kind in COHORT_KINDS, labels=labels)
    log.read_as = {"header_lines": [3], "layout": "HFD's own"}
    rows = {"population_index": index} | {
        key: np.array([int(text.rstrip("+-")) for text in keys[key][1]])[keys[key][0]]
        for key in ("time", "age")
        if key in keys
    }
    frame = pd.DataFrame(
        rows | {"value": np.full(len(cells), np.nan)} | numbers, pd.RangeIndex(4, len(cells) + 4), copy=False
    )
    if ages:
        check_rows(title.kind, frame, log)
    return Quantity(title.kind, frame, log), Naming(names={labels[0]: title.name} if title.name else {}), titles


def _factorize(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Texts are read as eight bytes, which is faster. Raises ValueError if one fills them, or is not ASCII."""
    codes, distinct = pd.factorize(column.to_numpy().view(np.uint64))
    texts = np.char.decode(distinct.view("S8"), "ascii").tolist()
    if any(len(text) in (0, 8) for text in texts):
        raise ValueError("a text may be longer")
    return codes, texts


def _ends_whole(data: bytes, width: int) -> bool:
    """Whether the last row has all its fields and, if it lacks a line end, as many characters as the one before."""
    before, last = (line.split() for line in data[-2000:].rstrip(b"\n").split(b"\n")[-2:])
    return len(last) == width and (
        data.endswith(b"\n")
        or last[-1] == b"."
        or len(last[-1].partition(b".")[2]) == len(before[-1].partition(b".")[2]) > 0
    )
