"""The Dagster instance in a home, which keeps the history of runs."""

import atexit
import re
import shutil
import sqlite3
import tempfile
from contextlib import closing
from importlib.resources import files
from pathlib import Path
from typing import Any

import dagster as dg

from warehouse.errors import FertempoError, explain
from warehouse.files import draft_of, write_whole
from warehouse.storage._home import Home
from warehouse.storage._state import INTERRUPTED

COMMAND_LINE = {"fertempo/started_from": "command line"}

_DATABASES = ("history/runs.db", "history/runs/index.db", "schedules/schedules.db")
# Dagster finds its dagster.yaml by a glob, and so misses it in a folder such as `x [1]`.
_SETTINGS: dict[str, Any] = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    "compute_logs": {"module": "dagster.core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
}


def _url_safe_path(folder: Path) -> Path:
    """Dagster puts the path into a URL as it is. One with an escape, such as `%20`, gets a temporary link."""
    if not re.search("%[0-9A-Fa-f]{2}", str(folder)):
        return folder
    link = Path(tempfile.mkdtemp(prefix="fertempo-"), "dagster")
    atexit.register(shutil.rmtree, link.parent, ignore_errors=True)
    link.symlink_to(folder.resolve(), target_is_directory=True)
    return link


def _open(folder: Path) -> dg.DagsterInstance:
    folder = _url_safe_path(folder)
    config = {"base_dir": str(folder / "history" / "runs")}  # where the stock class keeps its files
    event_log = {"module": "pipelines.event_log", "class": "KeptOpenEventLog", "config": config}
    return dg.DagsterInstance.local_temp(str(folder), overrides=_SETTINGS | {"event_log_storage": event_log})


def open_instance(home: Home) -> dg.DagsterInstance:
    """The home's instance, made if there is none. Call it while holding the home's lock."""
    config = (files("pipelines") / "dagster.yaml").read_text(encoding="utf-8")
    if not home.dagster.exists():
        # A kill in the middle of creating its tables would leave an instance that never opens.
        draft = draft_of(home.dagster)
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        write_whole(draft / "dagster.yaml", config)
        with _open(draft) as instance:
            instance.get_runs_count()
        draft.rename(home.dagster)
    write_whole(home.dagster / "dagster.yaml", config)
    return _open(home.dagster)


def is_history_fault(error: Exception) -> bool:
    """Whether an error that arose in Dagster itself may come from damage to what it has stored."""
    of_the_moment = isinstance(explain(error), FertempoError) or "database is locked" in str(error)
    return not of_the_moment and not isinstance(error, dg.DagsterInvalidConfigError)


def set_history_aside(home: Home) -> str:
    """Start a new history, and return the warning. Call it while holding the home's lock."""
    aside = home.dagster / "damaged"
    shutil.rmtree(aside, ignore_errors=True)
    aside.mkdir()
    for name in ("history", "schedules"):
        if (home.dagster / name).exists():
            (home.dagster / name).rename(aside / name)
    return f"Warning: the history of runs was damaged. It is now in {aside}, and a new one begins. No data is lost."


def served_instance(home: Home) -> str:
    """The instance as Dagster's servers take it. It is read first, as they would only log its damage."""
    for name in _DATABASES:
        with closing(sqlite3.connect(home.dagster / name)) as database:
            if (found := database.execute("PRAGMA quick_check").fetchall()) != [("ok",)]:
                raise sqlite3.DatabaseError(found)
    with dg.DagsterInstance.local_temp(str(_url_safe_path(home.dagster)), overrides=_SETTINGS) as instance:
        instance.get_runs()
        instance.get_asset_records()
        instance.all_instigator_state()
        return dg.serialize_value(instance.get_ref())


def close_dead_runs(instance: dg.DagsterInstance, killed_run: str | None) -> None:
    """A run that died would otherwise show as running for ever. Call it while holding the home's lock.

    A run from the command line exists only while it holds that lock; one from the UI may be alive and waiting for it.
    """
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
    for run in instance.get_runs(dg.RunsFilter(statuses=unfinished)):
        if run.run_id == killed_run or COMMAND_LINE.items() <= run.tags.items():
            instance.report_run_failed(run, INTERRUPTED)
