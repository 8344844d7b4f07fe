"""Tables in memory: pandas frames with the declared columns and types, in key order."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from warehouse.schema import Column, Table

Frames = Mapping[str, pd.DataFrame]
"""Frames by table name."""


def _typed(values: pd.Series, column: Column) -> pd.Series:
    if column.type == "VARCHAR":
        # Categories keep millions of repeated codes small. Sorted ones make key order alphabetical.
        coded = values.astype("category").cat.remove_unused_categories()
        coded = coded.cat.set_categories(coded.cat.categories.astype("str"), rename=True)
        return coded.cat.reorder_categories(coded.cat.categories.sort_values())
    if column.type == "DOUBLE":
        return values.astype("float64")
    if column.type == "INTEGER":
        return values.astype("Int64" if values.isna().any() else "int64")
    if column.type == "BOOLEAN":
        return values.astype("boolean" if values.isna().any() else "bool")
    return pd.to_datetime(values).astype("datetime64[us]")


def conform(table: Table, rows: pd.DataFrame | Mapping[str, Any] | list[dict[str, Any]]) -> pd.DataFrame:
    """`rows` as a frame of `table`. NaN and None are NULL."""
    frame = pd.DataFrame(rows, copy=False)
    if frame.empty:
        frame = pd.DataFrame(columns=table.column_names)
    typed = pd.DataFrame({column.name: _typed(frame[column.name], column) for column in table.columns}, copy=False)
    return typed.sort_values(table.key_names, kind="stable", ignore_index=True)


def stack(table: Table, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several frames with the columns of `table` as one."""
    filled = [frame for frame in frames if len(frame)]
    return conform(table, pd.concat(filled, ignore_index=True) if filled else [])


def slices(frame: pd.DataFrame) -> dict[str, slice]:
    """Where each population's rows lie in a frame that is in key order."""
    codes = frame["population"].cat.codes.to_numpy()
    starts = np.flatnonzero(np.diff(codes, prepend=-2))
    names = frame["population"].cat.categories[codes[starts]]
    return {
        name: slice(start, stop) for name, start, stop in zip(names, starts, [*starts[1:], len(codes)], strict=False)
    }


def rows_of(frame: pd.DataFrame, populations: Collection[str]) -> pd.DataFrame:
    """These populations' rows, as a frame of their own."""
    if set(frame["population"].cat.categories) <= set(populations):
        return frame.copy(deep=False)
    wanted = frame["population"].cat.categories.isin(list(populations))
    return frame[wanted[frame["population"].cat.codes.to_numpy()]].reset_index(drop=True)


def content_digests(frame: pd.DataFrame) -> dict[str, str]:
    """A hash of each population's rows; of all rows, under '', if the table is not keyed by population."""
    hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()
    parts = slices(frame) if frame.columns[0] == "population" else {"": slice(None)}
    return {name: hashlib.sha256(hashes[rows].tobytes()).hexdigest()[:20] for name, rows in parts.items()}


def typed_select(table: Table, source: str) -> str:
    """SQL that reads a registered frame with the declared types."""
    columns = ", ".join(f'CAST("{column.name}" AS {column.type}) AS "{column.name}"' for column in table.columns)
    return f"SELECT {columns} FROM {source}"


def register(connection: duckdb.DuckDBPyConnection, name: str, frame: pd.DataFrame) -> None:
    """Make a frame readable by SQL. DuckDB reads categories as an ENUM, which cannot be empty."""
    no_codes = [key for key, kind in frame.dtypes.items() if kind == "category" and frame[key].cat.categories.empty]
    connection.register(name, frame.astype(dict.fromkeys(no_codes, "object")))


def evaluate(view: Table, parents: Mapping[Table, pd.DataFrame]) -> pd.DataFrame:
    """The rows that a view has over these frames."""
    with duckdb.connect() as connection:
        for table, frame in parents.items():
            register(connection, f"{table.name}_frame", frame)
            connection.execute(f"CREATE VIEW {table.name} AS {typed_select(table, f'{table.name}_frame')}")
        return conform(view, connection.execute(view.query).df())
