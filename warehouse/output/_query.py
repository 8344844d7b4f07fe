"""Read-only queries on the published warehouse."""

import difflib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import duckdb

from warehouse.errors import FertempoError
from warehouse.storage._home import Home
from warehouse.storage._sql import literal

Answer = tuple[list[str], Iterator[tuple[Any, ...]]]
"""Column names, and rows as they are fetched."""

_MADE_AGAIN = "`fertempo refresh` makes it again."
_LOCK_DOWN = """
    SET enable_external_access = false;  -- read-only alone would still let COPY write over the file
    SET autoinstall_known_extensions = false;
    SET autoload_known_extensions = false;
    SET lock_configuration = true;
"""


def _is_damage(error: duckdb.Error) -> bool:
    cut_or_altered = re.search("Corrupt database|Could not read enough bytes", str(error))
    return isinstance(error, duckdb.SerializationException) or bool(cut_or_altered)


@contextmanager
def published(home: Home, *, locked_down: bool = True) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection. It sees one whole warehouse for as long as it is open, and blocks no refresh."""
    if not home.published.exists():
        raise FertempoError(
            f"There is no warehouse in {home.root} yet. Run `fertempo refresh PATH`, or name another --home."
        )
    # Connections to one path share an instance: a notebook's would impose its settings and its older file.
    with duckdb.connect() as connection:
        try:
            connection.execute(f"ATTACH {literal(home.published)} AS fertility (TYPE duckdb, READ_ONLY); USE fertility")
        except (duckdb.Error, UnicodeDecodeError) as error:  # DuckDB's message may quote damaged bytes
            raise FertempoError(f"{home.published} cannot be opened: {error}\n{_MADE_AGAIN}") from error
        if locked_down:
            connection.execute(_LOCK_DOWN)
        try:
            yield connection
        except duckdb.Error as error:
            if _is_damage(error):
                raise FertempoError(f"{home.published} is damaged: {error}\n{_MADE_AGAIN}") from error
            raise


def _fetched(result: duckdb.DuckDBPyConnection) -> Answer:
    batches = iter(lambda: result.fetchmany(10_000), [])
    return [column[0] for column in result.description], (row for batch in batches for row in batch)


def rows_of(connection: duckdb.DuckDBPyConnection, query: str) -> Answer:
    return _fetched(connection.execute(query))


def records(connection: duckdb.DuckDBPyConnection, query: str) -> list[dict[str, Any]]:
    names, rows = rows_of(connection, query)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _suggestion(connection: duckdb.DuckDBPyConnection, query: str, message: str) -> str:
    """For an unknown column, the closest names in the warehouse; those of the tables in the query come first."""
    unknown = re.search(r'(?:[Rr]eferenced column|[Cc]olumn named) "([^"]+)"', message)
    if not unknown:
        return ""
    listed = "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal ORDER BY table_name"
    columns = connection.execute(listed).fetchall()
    words = set(re.findall(r"\w+", query.lower()))
    own = {column for table, column in columns if table in words}
    if close := difflib.get_close_matches(unknown[1].lower(), own, n=2):
        return f"\nDid you mean {' or '.join(close)}?"
    if close := difflib.get_close_matches(unknown[1].lower(), {column for _, column in columns}, n=1):
        return f"\nDid you mean {close[0]}? It is in {', '.join(table for table, each in columns if each == close[0])}."
    return ""


def _only_reads(connection: duckdb.DuckDBPyConnection, query: str) -> bool:
    """A pivot is several statements to DuckDB. Whatever else it holds, the connection cannot write."""
    kinds = [statement.type.name for statement in connection.extract_statements(query)]
    if kinds != ["MULTI"]:
        return kinds in (["SELECT"], ["EXPLAIN"])
    text = query.encode()
    words = (text[start:].lower() for start, kind in duckdb.tokenize(query) if kind.name == "keyword")
    return next(words, b"").startswith(
        (b"pivot", b"unpivot", b"select", b"from", b"with", b"explain", b"summarize", b"describe")
    )


@contextmanager
def executed(home: Home, query: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """The result of a user's query, to fetch from."""
    if any("\ud800" <= char <= "\udfff" for char in query):
        raise FertempoError("The query is not valid UTF-8.")
    with published(home) as connection:
        try:
            if not _only_reads(connection, query):
                raise FertempoError("`fertempo sql` takes one query that only reads; it cannot change the warehouse.")
            yield connection.execute(query)
        except duckdb.Error as error:
            if _is_damage(error):
                raise
            raise FertempoError(f"{error}{_suggestion(connection, query, str(error))}") from error


@contextmanager
def answer(home: Home, query: str) -> Iterator[Answer]:
    """The answer to a user's query."""
    with executed(home, query) as result:
        yield _fetched(result)
