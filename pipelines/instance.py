"""The Dagster instance in a home, which keeps the history of runs."""

import shutil
from importlib.resources import files
from pathlib import Path

import dagster as dg

from warehouse.files import draft_of, write_whole
from warehouse.home import Home
from warehouse.state import INTERRUPTED

COMMAND_LINE = {"fertempo/started_from": "command line"}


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


def close_dead_runs(instance: dg.DagsterInstance, killed_run: str | None) -> None:
    """A run that died would otherwise show as running for ever. Call it while holding the home's lock.

    A run from the command line exists only while it holds that lock; one from the UI may be alive and waiting for it.
    """
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
    for run in instance.get_runs(dg.RunsFilter(statuses=unfinished)):
        if run.run_id == killed_run or COMMAND_LINE.items() <= run.tags.items():
            instance.report_run_failed(run, INTERRUPTED)
