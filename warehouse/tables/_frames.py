"""Tables in memory: pandas frames with the declared columns and types, in key order."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import duckdb
import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from warehouse.tables._schema import Column, Table

Frames = Mapping[str, pd.DataFrame]
"""Frames by table name."""
Rows = tuple[pd.DataFrame, dict[str, str]]
"""A table's rows, and each population's digest."""

BATCH_SIZE = 100
"""The populations of a table that are computed, checked and stored together. Memory grows with it."""
_NULLABLE = (pd.arrays.IntegerArray, pd.arrays.BooleanArray)


def batches_of(populations: Iterable[str], size: int | None = None) -> list[list[str]]:
    """The populations in key order, a batch at a time; one empty batch if there are none."""
    names, size = sorted(populations), size or BATCH_SIZE
    return [names[start : start + size] for start in range(0, len(names), size)] or [[]]


def categorical(values: Any) -> "pd.Categorical[str]":
    """Categories keep millions of repeated codes small. Sorted ones make key order alphabetical."""
    if isinstance(values, pd.Categorical):
        codes, names = values.codes, values.categories.to_numpy(dtype=object, copy=True)
        names[np.bincount(codes + np.intp(1), minlength=len(names) + 1)[1:] == 0] = None  # those that no row has
    else:
        codes, names = pd.factorize(np.asarray(values, dtype=object))
    texts = [None if name is None else str(name) for name in names]
    place = {text: position for position, text in enumerate(sorted({text for text in texts if text is not None}))}
    recoded = np.array([*(-1 if text is None else place[text] for text in texts), -1])[codes]
    return pd.Categorical.from_codes(recoded, pd.Index(list(place), dtype="str"), validate=False)


def _typed(values: Any, column: Column) -> Any:
    if column.type == "VARCHAR":
        return categorical(values.array if isinstance(values, pd.Series) else values)
    if column.type in ("DOUBLE", "INTEGER") and isinstance(getattr(values, "dtype", None), np.dtype):
        numbers = np.asarray(values)  # the common case, without the cost of a Series
        if numbers.dtype.kind == "i" or (numbers.dtype.kind == "f" and column.type == "DOUBLE"):
            return numbers.astype(float if column.type == "DOUBLE" else np.int64, copy=False)
        if numbers.dtype.kind == "f" and np.isfinite(numbers).all():
            return numbers.astype(np.int64)
    series = pd.Series(values, copy=False)
    if column.type == "DOUBLE":
        return series.to_numpy(dtype=float, na_value=np.nan)
    if column.type in ("INTEGER", "BOOLEAN"):
        plain, nullable = ("int64", "Int64") if column.type == "INTEGER" else ("bool", "boolean")
        return series.astype(nullable).array if series.isna().any() else series.to_numpy(dtype=plain)  # type: ignore[call-overload]
    return pd.to_datetime(series).to_numpy(dtype="datetime64[us]")


def _key_numbers(values: Any) -> np.ndarray:
    """A key column as numbers in the same order."""
    values = values.array if isinstance(values, pd.Series) else values
    if isinstance(values, pd.Categorical):
        return values.codes
    return np.asarray(values.to_numpy(float, na_value=np.nan) if isinstance(values, _NULLABLE) else values)


def has_rising_keys(table: Table, columns: pd.DataFrame | Mapping[str, Any]) -> bool:
    """Whether each row's key is above that of the row before, so that the rows are in order and no key repeats."""
    rising = np.False_
    for key in (_key_numbers(columns[name]) for name in reversed(table.key_names)):
        rising = (key[1:] > key[:-1]) | ((key[1:] == key[:-1]) & rising)
    return bool(np.all(rising))


def _in_key_order(table: Table, columns: dict[str, Any]) -> dict[str, Any]:
    if has_rising_keys(table, columns):
        return columns
    order = np.lexsort([_narrowed(_key_numbers(columns[name])) for name in reversed(table.key_names)])
    return {name: values[order] for name, values in columns.items()}


def _narrowed(numbers: np.ndarray) -> np.ndarray:
    """Small whole numbers sort several times faster as such."""
    small = numbers.astype(np.int16) if numbers.dtype == np.int64 else numbers
    return small if (small == numbers).all() else numbers


def conform(table: Table, rows: pd.DataFrame | Mapping[str, Any] | list[dict[str, Any]]) -> pd.DataFrame:
    """`rows` as a frame of `table`. NaN and None are NULL."""
    whole_columns = isinstance(rows, Mapping) and all(
        isinstance(each, np.ndarray | pd.Categorical) for each in rows.values()
    )
    given = rows if isinstance(rows, Mapping) and rows and whole_columns else pd.DataFrame(rows, copy=False)
    if isinstance(given, pd.DataFrame) and given.empty:
        given = dict.fromkeys(table.column_names, np.empty(0))
    typed = {column.name: _typed(given[column.name], column) for column in table.columns}
    return pd.DataFrame(_in_key_order(table, typed))


def stack(table: Table, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several frames with the columns of `table` as one."""
    filled = [frame for frame in frames if len(frame)]
    return conform(table, pd.concat(filled, ignore_index=True) if filled else [])


def joined(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """As `stack`, but quickly, for frames of one table whose populations follow one another."""
    filled = [frame for frame in frames if len(frame)] or [frames[0]]
    if len(filled) == 1:
        return filled[0]
    columns = {
        name: union_categoricals([frame[name] for frame in filled], sort_categories=True)
        if kind == "category"
        else pd.concat([frame[name] for frame in filled], ignore_index=True)
        for name, kind in filled[0].dtypes.items()
    }
    return pd.DataFrame(columns, copy=False)


def slices(frame: pd.DataFrame) -> dict[str, slice]:
    """Where each population's rows lie in a frame that is in key order."""
    codes = frame["population"].cat.codes.to_numpy()
    starts = np.flatnonzero(np.append(len(codes) > 0, codes[1:] != codes[:-1]))
    names = frame["population"].cat.categories[codes[starts]]
    return {
        name: slice(start, stop) for name, start, stop in zip(names, starts, [*starts[1:], len(codes)], strict=False)
    }


def rows_of(frame: pd.DataFrame, populations: Collection[str]) -> pd.DataFrame:
    """These populations' rows, as a frame of their own."""
    if set(frame["population"].cat.categories) <= set(populations):
        return frame.copy(deep=False)
    wanted = frame["population"].cat.categories.isin(list(populations))
    at = np.flatnonzero(wanted[frame["population"].cat.codes.to_numpy()])
    is_one_run = len(at) and at[-1] - at[0] + 1 == len(at)  # which needs no copy
    return frame.iloc[slice(at[0], at[-1] + 1) if is_one_run else at].reset_index(drop=True)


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


@cache
def _in_memory() -> duckdb.DuckDBPyConnection:
    return duckdb.connect()


def scratch() -> duckdb.DuckDBPyConnection:
    """A connection for work on frames and files. They share one database, as starting one takes longer than a query."""
    connection = _in_memory().cursor()
    connection.execute("SET enable_progress_bar = false")  # it draws one wherever Python seems interactive
    return connection


def evaluate(view: Table, parents: Mapping[Table, pd.DataFrame]) -> pd.DataFrame:
    """The rows that a view has over these frames."""
    with scratch() as connection:
        for table, frame in parents.items():
            register(connection, f"{table.name}_frame", frame)
            connection.execute(f"CREATE TEMP VIEW {table.name} AS {typed_select(table, f'{table.name}_frame')}")
        return conform(view, connection.execute(view.query).df())
