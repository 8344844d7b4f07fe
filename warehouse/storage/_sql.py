"""Small pieces of SQL that the build database and the published file both need."""

from collections.abc import Collection

import duckdb


def read_through(connection: duckdb.DuckDBPyConnection) -> None:
    """Read every table whole, so that DuckDB checks each block against its checksum."""
    for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall():
        connection.execute(f'SELECT max(hash(*COLUMNS(*))) FROM "{name}"').fetchall()


def literal(text: object) -> str:
    """Text as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def population_in(populations: Collection[str]) -> str:
    """The condition that a row is of one of these populations."""
    if not populations:
        return "false"
    first, last = literal(min(populations)), literal(max(populations))  # by which DuckDB skips most of the table
    return f"population BETWEEN {first} AND {last} AND population IN ({', '.join(map(literal, populations))})"
