"""The outcome of reading a source, as files: JSON that says how it was read, and Parquet with its tidy rows.

Tables with the same columns share one Parquet file. A column that is not of numbers is stored as positions in a list
of labels, which the JSON holds.
"""

import glob
import json
from collections import defaultdict
from dataclasses import asdict, fields
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from warehouse.files import checksum
from warehouse.reading.model import Credit, Note, Reading, Skipped, SourceTable
from warehouse.storage._sql import literal
from warehouse.tables._frames import scratch

_DRAFT = ".draft"


def _name_by_checksum(draft: Path, suffix: str) -> str:
    return draft.replace(draft.with_name(f"{checksum(draft)[:20]}{suffix}")).name


def _write_rows(folder: Path, frames: list[pd.DataFrame]) -> dict[str, Any]:
    """Write frames that have the same columns as one file, and describe it."""
    rows = pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]
    columns, labels = {}, {}
    for name, column in rows.items():
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "ifb":
            columns[name] = column.to_numpy()
        else:
            values = np.asarray(column.array, dtype=object)
            starts = np.flatnonzero(np.append(len(values) > 0, values[1:] != values[:-1]))  # labels come in long runs
            codes, found = pd.factorize(values[starts], use_na_sentinel=False)
            columns[name] = np.repeat(codes.astype(np.int32), np.diff(starts, append=len(values)))
            labels[name] = found.tolist()
    with scratch() as connection:
        connection.register("tidy_rows", pd.DataFrame(columns, copy=False))
        connection.execute(f"COPY tidy_rows TO {literal(folder / _DRAFT)} (FORMAT parquet)")
    types = {name: str(kind) for name, kind in frames[0].dtypes.items()}
    return {"file": _name_by_checksum(folder / _DRAFT, ".parquet"), "types": types, "labels": labels}


def _load_rows(path: Path, described: dict[str, Any]) -> pd.DataFrame:
    with scratch() as connection:
        query = "FROM read_parquet(?, hive_partitioning = false)"
        stored = connection.execute(query, [glob.escape(str(path))]).fetchnumpy()
    columns: dict[str, Any] = {}
    for name, kind in described["types"].items():
        values: Any = stored.pop(name)
        if name in described["labels"]:
            columns[name] = pd.Series(described["labels"][name], dtype=kind).array.take(values)
        else:
            columns[name] = values.filled(np.nan) if isinstance(values, np.ma.MaskedArray) else values
    return pd.DataFrame(columns, copy=False)


def _plain(value: Any) -> Any:
    """What `json` cannot write itself."""
    if isinstance(value, date):
        return value.isoformat()
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else asdict(value)


def write_reading(folder: Path, reading: Reading) -> tuple[str, ...]:
    """Write its files, each named by its checksum, and return their names. The JSON comes first."""
    folder.mkdir(exist_ok=True)
    layouts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    tables = []
    for table in reading.tables:
        layout = str([(name, str(kind)) for name, kind in table.rows.dtypes.items()])
        layouts[layout].append(table.rows)
        about = {each.name: getattr(table, each.name) for each in fields(table)}
        tables.append(about | {"rows": {"part": list(layouts).index(layout), "count": len(table.rows)}})
    parts = [_write_rows(folder, frames) for frames in layouts.values()]
    lists: dict[str, list[Any]] = {"tables": tables, "skipped": reading.skipped, "parts": parts}
    lines = {
        name: ",\n".join(json.dumps(each, ensure_ascii=False, default=_plain) for each in items)
        for name, items in lists.items()
    }
    text = ",\n".join(f'"{name}": [\n{own}\n]' for name, own in lines.items())  # a line for each table
    (folder / _DRAFT).write_bytes(f"{{\n{text}\n}}\n".encode(errors="backslashreplace"))
    return _name_by_checksum(folder / _DRAFT, ".json"), *(part["file"] for part in parts)


def load_reading(paths: list[Path]) -> Reading:
    """The reading in the files that `write_reading` named, in their order."""
    stored = json.loads(paths[0].read_bytes())
    parts = [_load_rows(path, described) for path, described in zip(paths[1:], stored["parts"], strict=True)]
    starts, tables = [0] * len(parts), []
    for table in stored["tables"]:
        part, count = table["rows"]["part"], table["rows"]["count"]
        parsed = {
            "rows": parts[part].iloc[starts[part] : starts[part] + count].reset_index(drop=True),
            "last_modified": table["last_modified"] and date.fromisoformat(table["last_modified"]),
            "notes": tuple(Note(**note | {"years": tuple(note["years"])}) for note in table["notes"]),
            "credit": Credit(**table["credit"]),
        }
        tables.append(SourceTable(**table | parsed))
        starts[part] += count
    return Reading(tables, [Skipped(**each) for each in stored["skipped"]])
