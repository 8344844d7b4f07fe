"""The private build database, and the ledger that says what each table in it was made from."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import duckdb
import pandas as pd

from warehouse.files import checksum, fingerprint, wal_of, write_whole
from warehouse.frames import conform, register, typed_select
from warehouse.home import Home
from warehouse.query import literal, read_through
from warehouse.schema import Table


@dataclass(frozen=True)
class Entry:
    """A table's line in the ledger."""

    recipe: str
    """A hash of the code and settings that made it."""
    inputs: dict[str, str]
    """The version of each parent that it was made from."""
    digests: dict[str, str]
    """For each population, a hash that changes whenever its rows may have."""
    checks: Literal["pending", "passed", "failed"] = "pending"
    outcomes: list[dict[str, Any]] = field(default_factory=list)

    @cached_property
    def version(self) -> str:
        return fingerprint(self.digests)


@dataclass(frozen=True)
class Built:
    """A table's rows with its line in the ledger: what passes from one asset to the next."""

    table: Table
    frame: pd.DataFrame
    entry: Entry


def abandon_transaction(connection: duckdb.DuckDBPyConnection) -> None:
    """End the transaction that a failed statement has left open, if there is one."""
    with suppress(duckdb.Error):
        connection.execute("ROLLBACK")


def _open(path: Path, *, trusted: bool) -> tuple[duckdb.DuckDBPyConnection, dict[str, Entry]]:
    connection = duckdb.connect(path, config={"checkpoint_threshold": "1GB"})
    try:
        connection.execute("SET enable_progress_bar = false")  # it draws one wherever Python seems interactive
        if not trusted:
            read_through(connection)
        connection.execute("CREATE TABLE IF NOT EXISTS ledger (table_name VARCHAR, entry VARCHAR)")
        rows = connection.execute("SELECT table_name, entry FROM ledger").fetchall()
        return connection, {name: Entry(**json.loads(entry)) for name, entry in rows}
    except BaseException:
        connection.close()
        raise


class Store:
    """Open it only while holding the home's lock. It holds nothing that cannot be computed again.

    Closing it records its checksum. One that no longer matches is discarded; one that a kill left open is read through.
    """

    def __init__(self, home: Home) -> None:
        self._path = home.work / "build.duckdb"
        self._seal = home.work / "build.sha256"
        self._frames: dict[str, pd.DataFrame] = {}
        sealed = self._seal.exists() and self._path.exists()
        if sealed and (self._seal.read_bytes() != checksum(self._path).encode() or wal_of(self._path).exists()):
            self._discard()
        self._seal.unlink(missing_ok=True)
        try:
            self.connection, self.ledger = _open(self._path, trusted=sealed)
        except (duckdb.Error, ValueError, TypeError):  # damaged, or held by someone who is looking at it
            self._discard()
            self.connection, self.ledger = _open(self._path, trusted=True)

    def _discard(self) -> None:
        for path in (wal_of(self._path), self._path):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        self.connection.close()
        with suppress(OSError):  # on a full disk it stays unsealed
            if not wal_of(self._path).exists():
                write_whole(self._seal, checksum(self._path))

    def read(self, table: Table) -> Built:
        if table.name not in self._frames:
            self._frames[table.name] = conform(table, self.connection.execute(f"FROM {table.name}").df())
        return Built(table, self._frames[table.name], self.ledger[table.name])

    def write(self, built: Built) -> None:
        """Replace a table and its line in the ledger together. Rows that are there already are left."""
        name, before = built.table.name, self.ledger.get(built.table.name)
        replacing = ""
        if before is None or (before.recipe, before.version) != (built.entry.recipe, built.entry.version):
            register(self.connection, "incoming", built.frame)
            replacing = f"CREATE OR REPLACE TABLE {name} AS {typed_select(built.table, 'incoming')};"
        self._commit(name, built.entry, replacing)
        self._frames[name] = built.frame

    def record(self, name: str, entry: Entry | None) -> None:
        """Change a table's line. Without one, nothing uses the table until it is made again."""
        self._commit(name, entry, "")

    def _commit(self, name: str, entry: Entry | None, statements: str) -> None:
        self.ledger.pop(name, None)
        statements += f"DELETE FROM ledger WHERE table_name = {literal(name)};"
        if entry:
            statements += f"INSERT INTO ledger VALUES ({literal(name)}, {literal(json.dumps(asdict(entry)))});"
        try:
            self.connection.execute(f"BEGIN; {statements} COMMIT")
        finally:
            abandon_transaction(self.connection)
        if entry:
            self.ledger[name] = entry
