"""The private build database, and the ledger that says what each table in it was made from."""

import json
from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

import duckdb
import pandas as pd

from warehouse.files import fingerprint
from warehouse.storage._build_file import BuildFile, abandon_transaction
from warehouse.storage._draft import Draft
from warehouse.storage._home import Home
from warehouse.storage._sql import literal
from warehouse.tables._frames import conform, register, rows_of
from warehouse.tables._schema import Column, Table

__all__ = ["Built", "Entry", "Store", "abandon_transaction"]


@dataclass(frozen=True)
class Entry:
    """A table's line in the ledger."""

    recipe: str
    """A hash of the code, a hyphen, and a hash of the settings that made it."""
    inputs: dict[str, str]
    """The version of each parent that it was made from."""
    digests: dict[str, str]
    """For each population, a hash that changes whenever its rows may have."""
    checks: Literal["pending", "passed", "failed"] = "pending"
    outcomes: list[dict[str, Any]] = field(default_factory=list)
    sizes: dict[str, int] = field(default_factory=dict)
    """For each population, its number of rows."""
    patched: bool = False
    """Whether some populations' rows were replaced, so that the populations are stored out of order."""

    @cached_property
    def version(self) -> str:
        return fingerprint(self.digests)

    def is_like(self, other: "Entry") -> bool:
        """Whether both stand for the same rows."""
        return self.has_code_of(other.recipe) and self.digests == other.digests

    def has_code_of(self, recipe: str) -> bool:
        return self.recipe.partition("-")[0] == recipe.partition("-")[0]


@dataclass(frozen=True)
class Built:
    """A table's rows with its line in the ledger: what passes from one asset to the next."""

    table: Table
    frame: pd.DataFrame
    entry: Entry
    only: frozenset[str] | None = None
    """If given, `frame` has only these populations. The others' rows are stored, checked and unchanged."""

    @property
    def size(self) -> int:
        """The rows of the whole table."""
        return len(self.frame) if self.only is None else sum(self.entry.sizes.values())


def _stored_as(column: Column, rows: pd.DataFrame) -> str:
    """Declared codes are stored as an ENUM, which is quicker to write. Others stay text, for the checks to find."""
    if column.values and set(rows[column.name].astype("category").cat.categories) <= column.values.keys():
        return f"ENUM({', '.join(map(literal, sorted(column.values)))})"
    return column.type


def _among(populations: Collection[str]) -> str:
    return f"population IN ({', '.join(map(literal, populations)) or 'NULL'})"


class Store:
    """Open it only while holding the home's lock. It holds nothing that cannot be computed again.

    Writing goes on in the background, so the error of a write is raised by a later call, at the latest by `settle`.
    """

    def __init__(self, home: Home) -> None:
        self._latest: dict[str, Built] = {}
        self.ledger: dict[str, Entry] = {}
        self._published = home.published
        self._draft: Draft | None = None
        self._file = BuildFile(home, self._load_ledger)

    def _load_ledger(self, connection: duckdb.DuckDBPyConnection) -> None:
        if connection.execute("FROM duckdb_tables() WHERE table_name = 'ledger'").fetchall():
            raise ValueError("An earlier release, which has a ledger of its own, has changed the tables.")
        connection.execute("CREATE TABLE IF NOT EXISTS ledger_3 (table_name VARCHAR, entry VARCHAR)")
        rows = connection.execute("SELECT table_name, entry FROM ledger_3").fetchall()
        self.ledger = {name: Entry(**json.loads(entry)) for name, entry in rows}

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        return self._file.settled()

    def settle(self) -> None:
        self._file.settled()

    def draft(self, *tables: Table, empty: bool = False) -> Draft:
        """The next warehouse, with these tables on their way into it as they stand now."""
        self._draft = self._draft or Draft(self._published, self.connection)
        for table in tables:
            entry = None if empty else self.ledger[table.name]
            version = f"{entry.recipe} {entry.version}" if entry else None
            self._draft.add(table, version, patched=bool(entry and entry.patched), after=self._file.written())
        return self._draft

    def tidy(self) -> None:
        """Do in the background what closing would have to."""
        self._file.change(lambda connection: connection.execute("CHECKPOINT build"))

    def close(self) -> None:
        if self._draft:
            self._draft.close()
        self._file.close()

    def latest(self, table: Table) -> Built:
        """The table as it was written in this run, perhaps with only some populations; or else all of it."""
        if table.name not in self._latest:
            return self.read(table)
        return replace(self._latest[table.name], entry=self.ledger[table.name])

    def read(self, table: Table) -> Built:
        """All of the table."""
        if table.name not in self._latest or self._latest[table.name].only is not None:
            frame = conform(table, self.connection.execute(f"FROM {table.name}").df())
            self._latest[table.name] = Built(table, frame, self.ledger[table.name])
        return self.latest(table)

    def rows(self, built: Built, populations: Collection[str]) -> pd.DataFrame:
        """These populations' rows of a table."""
        if built.only is None or built.only >= built.entry.digests.keys() & set(populations):
            return rows_of(built.frame, populations)
        return conform(
            built.table, self.connection.execute(f"FROM {built.table.name} WHERE {_among(populations)}").df()
        )

    def write(self, built: Built) -> None:
        """Replace a table and its line in the ledger together. Populations whose rows are there already are left."""
        table, entry, before = built.table, built.entry, self.ledger.get(built.table.name)
        known = before.digests if before and before.has_code_of(entry.recipe) else {}
        changed = {name for name, _ in entry.digests.items() ^ known.items()}
        casts = (f'CAST("{each.name}" AS {_stored_as(each, built.frame)}) AS "{each.name}"' for each in table.columns)
        select = f"SELECT {', '.join(casts)} FROM incoming"
        if before and before.is_like(entry):
            self._commit(table.name, replace(entry, patched=before.patched))
        elif built.only is not None or len(changed) < len(known) / 2:
            statements = f"DELETE FROM {table.name} WHERE {_among(changed)}; INSERT INTO {table.name} {select};"
            self._commit(table.name, replace(entry, patched=True), statements, rows_of(built.frame, changed))
        else:
            self._commit(table.name, entry, f"CREATE OR REPLACE TABLE {table.name} AS {select};", built.frame)
        self._latest[table.name] = built

    def record(self, name: str, entry: Entry | None) -> None:
        """Change a table's line. Without one, nothing uses the table until it is made again."""
        self._commit(name, entry)

    def _commit(self, name: str, entry: Entry | None, statements: str = "", rows: pd.DataFrame | None = None) -> None:
        self.ledger.pop(name, None)
        statements += f"DELETE FROM ledger_3 WHERE table_name = {literal(name)};"
        if entry:
            line = json.dumps({each.name: getattr(entry, each.name) for each in fields(entry)})
            statements += f"INSERT INTO ledger_3 VALUES ({literal(name)}, {literal(line)});"
        incoming = None if rows is None else rows.copy(deep=False)  # a frame is not made to be shared by threads

        def commit(connection: duckdb.DuckDBPyConnection) -> None:
            if incoming is not None:
                register(connection, "incoming", incoming)
            connection.execute(f"BEGIN; {statements} COMMIT")

        self._file.change(commit)
        if entry:
            self.ledger[name] = entry
