"""The build database's file: opened only if it is sound, and written in the background."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import duckdb

from warehouse.files import checksum, wal_of, write_whole
from warehouse.storage._background import BackgroundThread
from warehouse.storage._home import Home
from warehouse.storage._sql import read_through

_CONFIG: dict[str, Any] = {
    "checkpoint_threshold": "1GB",
    "memory_limit": "512MB",  # or it would hold a second and a third copy of every table
    "storage_compatibility_version": "v1.0.0",  # whose quick dictionary compression halves the file
    "threads": 1,  # more would only take the cores from the run and its checks
}
_SETTINGS = """
    SET enable_progress_bar = false;  -- it draws one wherever Python seems interactive
    SET disabled_compression_methods = 'alp,alprd,dict_fsst,fsst,zstd';  -- slow, and they save little here
"""


def abandon_transaction(connection: duckdb.DuckDBPyConnection) -> None:
    """End the transaction that a failed statement has left open, if there is one."""
    with suppress(duckdb.Error):
        connection.execute("ROLLBACK")


class BuildFile:
    """Closing it records its checksum. One that no longer matches is discarded; one left open is read through.

    `load` reads what the caller needs at once. If that fails too, the file is discarded and `load` gets a new one.
    """

    def __init__(self, home: Home, load: Callable[[duckdb.DuckDBPyConnection], None]) -> None:
        self._path, self._seal = home.work / "build.duckdb", home.work / "build.sha256"
        self._writer = BackgroundThread("writes the build database")
        self._failure: Exception | None = None
        sealed = self._seal.exists() and self._path.exists()
        if sealed and (self._seal.read_bytes() != checksum(self._path).encode() or wal_of(self._path).exists()):
            self._discard()
        self._seal.unlink(missing_ok=True)
        try:
            self._connection = self._open(load, trusted=sealed)
        except (duckdb.Error, ValueError, TypeError):  # damaged, or held by someone who is looking at it
            self._discard()
            self._connection = self._open(load, trusted=True)

    def _open(self, load: Callable[[duckdb.DuckDBPyConnection], None], *, trusted: bool) -> duckdb.DuckDBPyConnection:
        connection = duckdb.connect(self._path, config=_CONFIG)
        try:
            connection.execute(_SETTINGS)
            if not trusted:
                read_through(connection)
            load(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _discard(self) -> None:
        for path in (wal_of(self._path), self._path):
            path.unlink(missing_ok=True)

    def _apply(self, change: Callable[[duckdb.DuckDBPyConnection], object]) -> None:
        try:
            if self._failure is None:
                change(self._connection)
        except Exception as error:
            self._failure = error
            abandon_transaction(self._connection)

    def _raise_failure(self) -> None:
        if self._failure:
            raise self._failure

    def change(self, change: Callable[[duckdb.DuckDBPyConnection], object]) -> None:
        """Make a change after those before it. Once one has failed none is made, and every call raises its error."""
        self._raise_failure()
        self._writer.submit(self._apply, change)

    def write_barrier(self) -> Callable[[], None]:
        """A function that waits until the changes so far are made."""
        return partial(self._writer.result, self._writer.submit(self._raise_failure))

    def flush(self) -> duckdb.DuckDBPyConnection:
        """The connection, once every change is made."""
        self.write_barrier()()
        return self._connection

    def close(self) -> None:
        self._writer.shutdown()
        self._connection.close()
        with suppress(OSError):  # on a full disk it stays unsealed
            if not wal_of(self._path).exists():
                write_whole(self._seal, checksum(self._path))
