"""Parquet files, through DuckDB."""

import tempfile
from pathlib import Path

import duckdb
import pandas as pd

from warehouse.reading.files import _limits as limits
from warehouse.reading.files._data_table import DataTable, check_cell_count, widen_floats
from warehouse.reading.model import RefusalError

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "1GB",
    "temp_directory": "",
    "threads": 1,
}
_NUMBERS = ("int", "float", "double", "decimal")


def read_parquet(data: bytes) -> list[DataTable]:
    """DuckDB reads from a path, so the bytes go to a temporary file."""
    with tempfile.TemporaryDirectory() as folder, duckdb.connect(config=_SETTINGS) as connection:
        path = Path(folder, "table.parquet")
        path.write_bytes(data)
        try:
            return [DataTable(_read_frame(connection, str(path)))]
        except duckdb.OutOfMemoryException:
            raise RefusalError("too large: a part of it unpacks to over 1 GB") from None
        except duckdb.Error as error:
            raise ValueError(str(error).replace(f" '{path}'", "").replace(str(path), "")) from None


def _read_frame(connection: duckdb.DuckDBPyConnection, path: str) -> pd.DataFrame:
    table = connection.read_parquet(path, hive_partitioning=False)
    groups = "SELECT max(row_group_num_rows) AS n, sum(total_uncompressed_size) AS size FROM parquet_metadata(?)"
    sizes = connection.execute(f"{groups} GROUP BY row_group_id", [path]).fetchall()
    check_cell_count(sum(rows for rows, _ in sizes) * len(table.columns))
    _check_bytes(sum(size for _, size in sizes))
    types = [each.id for each in table.types]
    is_number = [each.endswith(_NUMBERS) or each.endswith("integer") for each in types]
    casts = [f"#{at}::{'DOUBLE' if number else 'VARCHAR'}" for at, number in enumerate(is_number, 1)]
    if texts := [f"coalesce(sum(strlen({cast})), 0)" for cast in casts if cast.endswith("VARCHAR")]:
        _check_bytes(sum(table.aggregate(", ".join(texts)).fetchall()[0]))  # one stored text can fill many rows
    frame = table.project(", ".join(f"{cast} AS c{at}" for at, cast in enumerate(casts))).df()
    for name, kind in zip(frame.columns, types, strict=True):
        if kind == "float":
            frame[name] = widen_floats(frame[name])
    return frame.set_axis(["" if name == "__index_level_0__" else name for name in table.columns], axis=1)


def _check_bytes(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise RefusalError(
            f"too large: it unpacks to {size / limits.MEGABYTE:,.0f} MB, and the limit for one file is "
            f"{limits.MAX_FILE_BYTES / limits.MEGABYTE:,.0f} MB"
        )
