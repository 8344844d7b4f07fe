"""The Dagster instance in a home, which keeps the history of runs."""

import shutil
from importlib.resources import files
from pathlib import Path

import dagster as dg

from warehouse.files import draft_of, write_whole
from warehouse.home import Home
from warehouse.state import INTERRUPTED


def _open(folder: Path) -> dg.DagsterInstance:
    config = {"base_dir": str(folder / "history" / "runs")}  # where the stock class keeps its files
    event_log = {"module": "pipelines.event_log", "class": "KeptOpenEventLog", "config": config}
    return dg.DagsterInstance.local_temp(str(folder), overrides={"event_log_storage": event_log})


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


def close_killed_run(instance: dg.DagsterInstance, run_id: str | None) -> None:
    """A killed run would otherwise show as running for ever."""
    run = instance.get_run_by_id(run_id) if run_id else None
    if run and not run.is_finished:
        instance.report_run_failed(run, INTERRUPTED)
