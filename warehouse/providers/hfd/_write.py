"""Write a table as HFD writes its text files."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from warehouse.providers.hfd._layouts import LAYOUTS, ORDERS
from warehouse.providers.hfd._names import name_of
from warehouse.reading.model import SourceTable

_OPEN_AGES = {12: "12-", 55: "55+"}


def write_table(table: SourceTable, path: Path, *, per_country: bool = False, decimals: int | None = None) -> None:
    """Write `table` with a `Code` column or, `per_country`, with its one population's name in the title.

    Values are rounded as HFD rounds them, unless `decimals` is given.
    """
    layout, rows = LAYOUTS[table.kind], table.rows
    places = layout.decimals if decimals is None else decimals
    title = layout.title + (" [simulated data]" if table.simulated else "")
    columns = []
    if per_country:
        populations = rows["population"].unique()
        if len(populations) != 1:
            raise ValueError(f"A per-country file holds one population, not {len(populations)}.")
        title = f"{table.names.get(populations[0], name_of(populations[0]))}, {title}"
    else:
        columns.append(_column("Code", rows["population"], _quoted, "<7"))
    columns.append(_column(layout.time, rows["time"], str, "<6"))
    if layout.by_age:
        marked = {} if table.kind.endswith("exposures") else _OPEN_AGES
        columns.append(_column("Age", rows["age"], lambda age: marked.get(age, str(age)), "<4"))
    values = {"value": layout.value} if layout.value else {}
    orders = [order for order in ORDERS if layout.orders and order in rows]
    values |= dict(zip(orders, layout.orders, strict=False))
    if 0 < len(orders) < len(ORDERS):  # the last one is open
        values[orders[-1]] = re.sub(r"(\d)", r"\1p", values[orders[-1]])
    for name, heading in values.items():
        columns.append(_column(heading, rows[name], lambda x: "." if np.isnan(x) else f"{x:.{places}f}", ">11"))

    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"{title}\n")
        if table.last_modified:
            file.write(f"Last modified: {table.last_modified.isoformat()}\n")
        file.writelines(" ".join(cells) + "\n" for cells in zip(*columns, strict=True))


def _column(heading: str, values: pd.Series, spell: Callable[[Any], str], alignment: str) -> list[str]:
    """The heading and cells of a column; each distinct value is spelled once."""
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    cells = np.array([format(spell(value), alignment) for value in distinct], dtype=object)
    return [format(heading, alignment), *cells[codes]]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search(r'[\s",;|#]', name) else name
