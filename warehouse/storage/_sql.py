"""Small pieces of SQL that the build database and the published file both need."""

import duckdb


def read_through(connection: duckdb.DuckDBPyConnection) -> None:
    """Read every table whole, so that DuckDB checks each block against its checksum."""
    for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall():
        connection.execute(f'SELECT max(hash(*COLUMNS(*))) FROM "{name}"').fetchall()


def literal(text: object) -> str:
    """Text as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"
