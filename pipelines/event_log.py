"""Dagster's SQLite event log with its connections kept open, for runs from the command line.

The stock class makes an engine, compiles its statement and checkpoints the database for every event, which takes
longer than all of a refresh's computing. This one writes the same files, which the UI reads with the stock class,
but without the events that only say that a table passed from one step to the next.
Dagster exports no storage class, so this is our only use of its internals, and why its minor version is pinned.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Self

import dagster as dg
import sqlalchemy as sa
from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.event_log.base import AssetEntry, AssetRecord
from dagster._core.storage.event_log.schema import SqlEventLogStorageTable

_BUSY_SECONDS = 60
_INPUT_OUTPUT_EVENTS = ("LOADED_INPUT", "STEP_INPUT", "STEP_OUTPUT", "HANDLED_OUTPUT")
_STEP_EVENTS = ("STEP_START", "STEP_SUCCESS")
_INSERT = SqlEventLogStorageTable.insert()


class KeptOpenEventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._engines: dict[str, sa.Engine] = {}
        self._schema_facts: dict[tuple[str, str], bool] = {}
        self._records: dict[dg.AssetKey, AssetRecord] = {}
        super().__init__(base_dir, inst_data)
        self._schema_facts.clear()  # it may just have made its tables

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> Self:
        return cls(inst_data=inst_data, **config_value)

    def _engine(self, shard: str) -> sa.Engine:
        if shard not in self._engines:
            options = {"timeout": _BUSY_SECONDS, "check_same_thread": False}
            engine = sa.create_engine(self.conn_string_for_shard(shard), connect_args=options)
            # With a write-ahead log, a power cut can then lose the last events but cannot damage the file.
            sa.event.listen(engine, "connect", lambda connection, _: connection.execute("PRAGMA synchronous = NORMAL"))
            try:
                with engine.connect() as connection:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                if shard != "index":  # which the stock class has made
                    self._initdb(engine)
            except BaseException:
                engine.dispose()  # Windows cannot move a damaged file aside while it is open
                raise
            self._engines[shard] = engine
        return self._engines[shard]

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sa.Connection]:
        with self._db_lock, self._engine(shard).begin() as connection:
            yield connection

    def store_event(self, event: dg.EventLogEntry) -> None:
        happened = event.dagster_event
        if (happened.event_type_value in _INPUT_OUTPUT_EVENTS) if happened else (event.level == logging.DEBUG):
            return
        if happened and happened.event_type_value in _STEP_EVENTS:  # the most frequent, with a statement made once
            with self.run_connection(event.run_id) as connection:
                connection.execute(_INSERT, self._event_to_row(event))
        else:
            super().store_event(event)

    def _store_asset_event(self, conn: sa.Connection, event: dg.EventLogEntry, event_id: int) -> None:
        super()._store_asset_event(conn, event, event_id)
        if event.dagster_event and (key := event.dagster_event.asset_key):
            self._records.pop(key, None)
            if event.asset_materialization:
                latest = dg.EventLogRecord(event_id, event)
                entry = AssetEntry(asset_key=key, last_materialization_record=latest, last_run_id=event.run_id)
                self._records[key] = AssetRecord(storage_id=event_id, asset_entry=entry)

    def get_asset_records(self, asset_keys: Sequence[dg.AssetKey] | None = None) -> Sequence[AssetRecord]:
        """Every step asks for those of its parents. They are remembered, as only this run holds the home's lock."""
        if asset_keys is None:
            return super().get_asset_records()
        if unknown := [key for key in asset_keys if key not in self._records]:
            self._records |= {record.asset_entry.asset_key: record for record in super().get_asset_records(unknown)}
        return [self._records[key] for key in asset_keys if key in self._records]

    def _fact(self, key: tuple[str, str], find: Callable[[], bool]) -> bool:
        if key not in self._schema_facts:
            self._schema_facts[key] = find()
        return self._schema_facts[key]

    def has_table(self, table_name: str) -> bool:
        return self._fact(("table", table_name), partial(super().has_table, table_name))

    def has_secondary_index(self, name: str) -> bool:
        return self._fact(("index", name), partial(super().has_secondary_index, name))

    def _has_asset_key_col_on_connection(self, conn: sa.Connection, column_name: str) -> bool:
        return self._fact(("column", column_name), partial(super()._has_asset_key_col_on_connection, conn, column_name))

    def dispose(self) -> None:
        for engine in self._engines.values():
            engine.dispose()
        super().dispose()
