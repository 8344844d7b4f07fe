"""Telling whether two warehouses hold the same results."""

from warehouse.output._query import published
from warehouse.storage._home import Home

_TIMES_OF_DAY = {"loaded_at", "kept_at", "published_at"}
_COLUMNS = """
    SELECT table_name, list(column_name ORDER BY column_index) FROM duckdb_columns()
    WHERE NOT internal AND table_name <> 'quality_results' GROUP BY ALL ORDER BY ALL
"""


def checksums(home: Home) -> dict[str, tuple[int, int | None]]:
    """The count and a hash of the rows of each table and view, without what tells of the run and not of the data."""
    found = {}
    with published(home) as connection:
        for table, columns in connection.execute(_COLUMNS).fetchall():
            hashed = ", ".join(name for name in columns if name not in _TIMES_OF_DAY)
            (found[table],) = connection.execute(f"SELECT count(*), sum(hash({hashed})) FROM {table}").fetchall()
    return found
