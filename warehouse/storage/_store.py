"""The private build database, and the ledger that says what each table in it was made from."""

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

import duckdb
import pandas as pd

from warehouse.files import fingerprint
from warehouse.storage._batch_cache import BatchCache
from warehouse.storage._build_file import BuildFile, abandon_transaction
from warehouse.storage._draft import Draft
from warehouse.storage._home import Home
from warehouse.storage._sql import literal, population_in
from warehouse.tables._frames import batches_of, conform, register, rows_of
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
    """If given, `frame` has only these populations. The others' rows are stored already."""

    @property
    def size(self) -> int:
        """The rows of the whole table."""
        return len(self.frame) if self.only is None else sum(self.entry.sizes.values())


def _digests_of(entry: Entry, populations: Iterable[str]) -> dict[str, str]:
    return {population: entry.digests[population] for population in populations}


def _enum(codes: Iterable[str]) -> str:
    return f"ENUM({', '.join(map(literal, sorted(codes)))})"


def _stored_as(column: Column, rows: pd.DataFrame) -> str:
    """Declared codes are stored as an ENUM, which is quicker to write. Others stay text, for the checks to find."""
    if column.values and set(rows[column.name].astype("category").cat.categories) <= column.values.keys():
        return _enum(column.values)
    return column.type


def _replacing(table: Table, rows: pd.DataFrame, removed: Collection[str] | None) -> str:
    """SQL that puts the frame `incoming` in place of the `removed` populations, or of the whole table if None."""
    types = [(column, _stored_as(column, rows)) for column in table.columns]
    casts = ", ".join(f'CAST("{column.name}" AS {kind}) AS "{column.name}"' for column, kind in types)
    if removed is None:
        return f"CREATE OR REPLACE TABLE {table.name} AS SELECT {casts} FROM incoming;"
    undeclared = (column.name for column, kind in types if column.values and kind == column.type)
    statements = [f'ALTER TABLE {table.name} ALTER "{name}" TYPE VARCHAR;' for name in undeclared]
    statements += [f"DELETE FROM {table.name} WHERE {population_in(removed)};"] if removed else []
    return "".join(statements) + f"INSERT INTO {table.name} SELECT {casts} FROM incoming;"


class Store:
    """Open it only while holding the home's lock. It holds nothing that cannot be computed again.

    Writing goes on in the background, so the error of a write is raised by a later call, at the latest by `flush`.
    """

    def __init__(self, home: Home) -> None:
        self._latest: dict[str, Built] = {}
        self.ledger: dict[str, Entry] = {}
        self._unfinished: dict[str, Entry] = {}
        """What each table holds while it is written in batches, and so has no line in the ledger."""
        self._batches = BatchCache(home.work)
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
        return self._file.flush()

    def flush(self) -> None:
        self._file.flush()

    def draft(self, *tables: Table, empty: bool = False) -> Draft:
        """The next warehouse, with these tables on their way into it as they stand now."""
        self._draft = self._draft or Draft(self._published, self.connection)
        for table in tables:
            entry = None if empty else self.ledger[table.name]
            version = f"{entry.recipe} {entry.version}" if entry else None
            self._draft.add(table, version, patched=bool(entry and entry.patched), after=self._file.write_barrier())
        return self._draft

    def checkpoint(self) -> None:
        """Write the log into the file in the background, so that closing is quick."""
        self._file.change(lambda connection: connection.execute("CHECKPOINT build"))

    settle, tidy = flush, checkpoint  # their released names

    def close(self) -> None:
        self._batches.close()
        if self._draft:
            self._draft.close()
        self._file.close()

    def latest(self, table: Table) -> Built:
        """The table's rows that are in memory: those last written, or all of a table of one batch."""
        entry = self.ledger[table.name]
        if table.name in self._latest:
            return replace(self._latest[table.name], entry=entry)
        is_small = len(batches_of(entry.digests)) == 1
        return self.read(table) if is_small else Built(table, conform(table, []), entry, frozenset())

    def read(self, table: Table) -> Built:
        """All of the table, however large."""
        if table.name in self._latest and self._latest[table.name].only is None:
            return self.latest(table)
        built = Built(
            table, conform(table, self.connection.execute(f"FROM {table.name}").df()), self.ledger[table.name]
        )
        if len(batches_of(built.entry.digests)) == 1:
            self._latest[table.name] = built
        return built

    def rows(self, built: Built, populations: Collection[str]) -> pd.DataFrame:
        """These populations' rows of a table."""
        wanted = built.entry.digests.keys() & set(populations)
        if built.only is None or built.only >= wanted:
            return rows_of(built.frame, wanted)
        if (cached := self._batches.rows(built.table.name, _digests_of(built.entry, wanted))) is not None:
            return cached
        columns = f"* REPLACE (population::{_enum(wanted)} AS population)"  # or each row gets a string of its own
        query = f"SELECT {columns} FROM (FROM {built.table.name} WHERE {population_in(wanted)})"
        return conform(built.table, self.connection.execute(query).df())

    def write(self, built: Built) -> None:
        """Replace a table and its line in the ledger together. Populations whose rows are there already are left."""
        before = self._stored(built.table, built.entry.recipe)
        known, digests = before.digests if before else {}, built.entry.digests
        changed = {population for population, _ in digests.items() ^ known.items()}
        if before and not changed:
            self._commit(built.table.name, replace(built.entry, patched=before.patched))
        elif not before or (built.only is None and len(changed) >= len(known) / 2):
            self._commit(built.table.name, built.entry, _replacing(built.table, built.frame, None), built.frame)
        else:
            self._patch(built.table, built.frame, before, changed, built.entry)
        self._latest[built.table.name] = built
        if built.only and built.table.name in self._batches:
            self._batches.add(built.table.name, built.frame, _digests_of(built.entry, built.only))

    def write_batch(self, table: Table, rows: pd.DataFrame, digests: dict[str, str], recipe: str) -> None:
        """Store a batch that is not the table's last. Nothing uses the table until `write` has stored that one."""
        self.flush()  # so that batches do not pile up in memory
        self._latest.pop(table.name, None)
        self._batches.add(table.name, rows, digests)
        if before := self._stored(table, recipe):
            changed = {population for population, _ in digests.items() - before.digests.items()}
            patched = self._patch(table, rows, before, changed, None)
            self._unfinished[table.name] = Entry(recipe, {}, before.digests | digests, patched=patched)
        else:
            self._commit(table.name, None, _replacing(table, rows, None), rows)
            self._unfinished[table.name] = Entry(recipe, {}, digests)

    def _stored(self, table: Table, recipe: str) -> Entry | None:
        """What the table holds now, unless other code wrote it."""
        before = self._unfinished.pop(table.name, None) or self.ledger.get(table.name)
        return before if before and before.has_code_of(recipe) else None

    def _patch(self, table: Table, rows: pd.DataFrame, before: Entry, changed: set[str], entry: Entry | None) -> bool:
        """Replace the changed populations' rows, and return whether the table is out of order now."""
        patched = before.patched or (bool(changed) and min(changed) <= max(before.digests, default=""))
        statements = _replacing(table, rows, changed & before.digests.keys()) if changed else ""
        self._commit(table.name, entry and replace(entry, patched=patched), statements, rows_of(rows, changed))
        return patched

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
