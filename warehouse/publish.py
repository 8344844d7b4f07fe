"""Publishing: the ledger's guard, then one rename that readers see whole or not at all."""

import stat
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb

from warehouse.errors import FertempoError
from warehouse.files import draft_of, move_into_place, wal_of
from warehouse.home import Home
from warehouse.query import literal
from warehouse.schema import Table
from warehouse.store import Entry, abandon_transaction


def _objection(name: str, recipe: str, ledger: Mapping[str, Entry]) -> str | None:
    entry = ledger.get(name)
    if entry is None:
        return "has not been built"
    if entry.checks != "passed":
        return "failed a blocking check" if entry.checks == "failed" else "has not been checked"
    if entry.recipe != recipe:
        return "was built with other code or settings"
    for parent, version in entry.inputs.items():
        if parent not in ledger or ledger[parent].version != version:
            return f"is stale: {parent} has changed since"
    return None


def publishable(recipes: Mapping[str, str], ledger: Mapping[str, Entry], optional: Collection[str] = ()) -> set[str]:
    """The tables whose rows may be published. A missing, failed or stale one is an error unless it is optional."""
    objections = {name: why for name, recipe in recipes.items() if (why := _objection(name, recipe, ledger))}
    if faults := [f"{name} {why}" for name, why in objections.items() if name not in optional]:
        more = f"; and {len(faults) - 5} more" if len(faults) > 5 else ""
        raise FertempoError(f"Nothing was published: {'; '.join(faults[:5])}{more}. Run the whole refresh.")
    return set(recipes) - set(objections)


def _create(connection: duckdb.DuckDBPyConnection, table: Table, rows_from: str | None) -> None:
    if table.query:
        statements = [f"CREATE VIEW {table.name} AS {table.query}"]
    else:
        columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
        statements = [f"CREATE TABLE {table.name} ({columns})"]
        statements += [f"INSERT INTO {table.name} FROM {rows_from}"] if rows_from else []
    statements.append(f"COMMENT ON {'VIEW' if table.query else 'TABLE'} {table.name} IS {literal(table.comment)}")
    statements += [f'COMMENT ON COLUMN {table.name}."{each.name}" IS {literal(each.comment)}' for each in table.columns]
    connection.execute(";\n".join(statements))


def _remove(database: Path) -> None:
    database.unlink(missing_ok=True)
    wal_of(database).unlink(missing_ok=True)


@contextmanager
def publishing(
    home: Home,
    build: duckdb.DuckDBPyConnection,
    tables: Sequence[Table],
    filled: Collection[str],
    patched: Collection[str] = (),
) -> Iterator[None]:
    """Write the next warehouse beside the present one, run the body, then put it in the present one's place.

    Tables that are not in `filled` are published empty, and those that are `patched` are put back in key order.
    The file has the storage format of DuckDB 1.0.
    """
    draft = draft_of(home.published)
    _remove(draft)
    try:
        with build.cursor() as connection:
            connection.execute(f"ATTACH {literal(draft)} AS fertility (STORAGE_VERSION 'v1.0.0')")
            try:
                connection.execute("USE fertility; BEGIN")
                for table in tables:
                    order = " ORDER BY population, rowid" * (table.name in patched)
                    _create(connection, table, f"build.{table.name}{order}" if table.name in filled else None)
                connection.execute("COMMIT; CHECKPOINT fertility")
            finally:
                abandon_transaction(connection)
                connection.execute("USE build; DETACH fertility")
        yield
        # A log left by someone who opened the old file for writing would be replayed against the new one.
        wal_of(home.published).unlink(missing_ok=True)
        move_into_place(draft, home.published)
        home.published.chmod(stat.S_IMODE(home.published.stat().st_mode) & ~0o222)
    finally:
        _remove(draft)
