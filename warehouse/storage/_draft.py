"""The next warehouse while it is being written, beside the present one."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb

from warehouse.files import draft_of, wal_of
from warehouse.storage._background import BackgroundThread
from warehouse.storage._build_file import abandon_transaction
from warehouse.storage._sql import literal
from warehouse.tables._schema import Table

_MOST_RUNS = 8
_CHECKPOINT_EVERY = 15
"""Tables. Small ones are compressed only at a checkpoint, which would otherwise all be left for the end."""


def _statements(table: Table, rows_from: Sequence[str]) -> str:
    if table.query:
        statements = [f"CREATE OR REPLACE VIEW {table.name} AS {table.query}"]
    else:
        columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
        statements = [f"CREATE OR REPLACE TABLE {table.name} ({columns})"]
        statements += [f"INSERT INTO {table.name} FROM {each}" for each in rows_from]
    statements.append(f"COMMENT ON {'VIEW' if table.query else 'TABLE'} {table.name} IS {literal(table.comment)}")
    statements += [f'COMMENT ON COLUMN {table.name}."{each.name}" IS {literal(each.comment)}' for each in table.columns]
    return ";\n".join(statements)


class Draft:
    """Tables are copied into it from the build database in the background. It has the storage format of DuckDB 1.0."""

    def __init__(self, published: Path, build: duckdb.DuckDBPyConnection) -> None:
        self.path, self._connection = draft_of(published), build.cursor()
        self._copier = BackgroundThread("writes the warehouse")
        self._versions: dict[str, str | None] = {}
        self._remove()
        options = "STORAGE_VERSION 'v1.0.0', RECOVERY_MODE no_wal_writes"  # after a kill it is thrown away
        attach = f"ATTACH {literal(self.path)} AS fertility ({options}); USE fertility"
        self._steps: list[Future[Any]] = [self._copier.submit(self._connection.execute, attach)]

    def _remove(self) -> None:
        self.path.unlink(missing_ok=True)
        wal_of(self.path).unlink(missing_ok=True)

    def _in_order(self, name: str) -> list[str]:
        """A patched table as runs of rows to copy in turn, or sorted if there are many."""
        places = f"SELECT min(rowid), max(rowid) FROM build.{name} GROUP BY population ORDER BY population"
        spans = self._connection.execute(places).fetchall()
        runs, following = [list(span) for span in spans[:1]], dict(pairwise(sorted(spans)))
        for before, span in pairwise(spans):
            if following.get(before) == span:
                runs[-1][1] = span[1]
            else:
                runs.append(list(span))
        if len(runs) > _MOST_RUNS:
            return [f"build.{name} ORDER BY population, rowid"]
        return [f"build.{name} WHERE rowid BETWEEN {first} AND {last}" for first, last in runs]

    def _copy(
        self, table: Table, filled: bool, patched: bool, checkpoint: bool, after: Callable[[], None] | None
    ) -> None:
        if after:
            after()
        try:
            has_rows = filled and not table.query
            rows = (self._in_order(table.name) if patched else [f"build.{table.name}"]) if has_rows else []
            self._connection.execute(
                f"BEGIN; {_statements(table, rows)}; COMMIT{'; CHECKPOINT fertility' * checkpoint}"
            )
        except BaseException:
            abandon_transaction(self._connection)
            raise

    def add(
        self, table: Table, version: str | None, *, patched: bool = False, after: Callable[[], None] | None = None
    ) -> None:
        """Copy a table once `after` has returned, unless this version is there. Without a version, it stays empty.

        A table that was `patched` is put back in key order.
        """
        if table.name not in self._versions or self._versions[table.name] != version:
            self._versions[table.name] = version
            checkpoint = len(self._steps) % _CHECKPOINT_EVERY == 0
            self._steps.append(self._copier.submit(self._copy, table, bool(version), patched, checkpoint, after))

    def finish(self) -> None:
        """Wait for every table, and leave a whole file at `path`."""
        for step in self._steps:
            self._copier.result(step)
        self._connection.execute("CHECKPOINT fertility; USE build; DETACH fertility")

    def close(self) -> None:
        """Remove the file, unless it has been moved into place."""
        self._copier.shutdown(cancel_futures=True)
        with suppress(duckdb.Error):  # closed already, or after a fault of the disk
            self._connection.execute("USE build; DETACH DATABASE IF EXISTS fertility")
        self._connection.close()
        self._remove()
