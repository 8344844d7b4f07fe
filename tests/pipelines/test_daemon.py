"""The schedule and the sensors: each asked directly, and all through the real daemon that `fertempo ui` starts."""

import shutil
from datetime import UTC, datetime, timedelta

import dagster as dg
import pytest

from assets.runtime._io import build_database
from assets.runtime._run import open_run
from benchmarks.browser import running_ui
from pipelines.automation import health_sensor, inbox_sensor
from pipelines.definitions import definitions_for
from pipelines.jobs import ASSETS, refresh_job, with_sources
from tests.driver import Fertempo, wait_for
from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.files import checksum
from warehouse.loading._request import Request
from warehouse.providers._registry import DOWNLOADS
from warehouse.storage._archive import read_manifest
from warehouse.storage._state import read_state, record_failure, update_state


def ticking(make, fertempo):
    """A function that evaluates a sensor as the daemon would, each time from the cursor that it left."""
    sensor, instance, cursor = make(fertempo.home, fertempo.home.settings()), dg.DagsterInstance.ephemeral(), None

    def tick():
        nonlocal cursor
        found = sensor.evaluate_tick(dg.build_sensor_context(instance, cursor, definitions=definitions))
        cursor = found.cursor
        return found

    definitions = definitions_for(fertempo.home)
    return tick


def test_the_real_daemon_downloads_on_schedule_and_keeps_the_password(two_places, hfd, tmp_path):
    fertempo = Fertempo(tmp_path / "x [1]", None, like=two_places)
    fertempo.home.settings_file.write_text('cron = "* * * * *"\ntimezone = "Asia/Tokyo"\nsettle_seconds = 1')
    update_state(fertempo.home, succeeded_at=f"{datetime.now(UTC):%F %T}")
    with running_ui(fertempo.home.root), fertempo.instance() as instance:
        scheduled = dg.RunsFilter(tags={"dagster/schedule_name": "yearly_refresh"})
        run, *_ = wait_for(lambda: [run for run in instance.get_runs(scheduled) if run.is_finished])
        ticks = {
            state.instigator_name: instance.get_ticks(state.instigator_origin_id, state.selector_id)
            for state in instance.all_instigator_state()
        }
    assert run.is_success
    assert {name for name, own in ticks.items() if own} == {"yearly_refresh", "inbox", "refresh_health"}
    assert [tick.error for own in ticks.values() for tick in own if tick.error] == []
    assert fertempo.one("select max(year) from rates") == 2022
    files = (path for path in fertempo.home.root.rglob("*") if path.is_file())
    assert [path for path in files if hfd.password.encode() in path.read_bytes()] == []
    assert "telemetry" not in (fertempo.home.dagster / "ui.log").read_text().lower()


def test_a_missed_day_is_caught_up_once_and_shows_as_a_failed_check(loaded):
    missed = datetime.now(UTC) - timedelta(days=40)
    loaded.home.settings_file.write_text(f'cron = "0 6 {min(missed.day, 28)} {missed.month} *"')
    update_state(loaded.home, succeeded_at="2020-01-01 00:00:00", attempted_at="2020-01-01 00:00:00")
    assert loaded("status").out.startswith("OVERDUE")
    tick = ticking(health_sensor, loaded)
    late = tick()
    assert [request.run_config for request in late.run_requests] == [with_sources(unattended=True, download=True)]
    assert [(each.passed, each.metadata["status"].text[:7]) for each in late.asset_events] == [(False, "OVERDUE")]
    record_failure(loaded.home, FertempoError("The catch-up failed."))
    assert not tick().run_requests
    loaded.ok("refresh")
    assert [each.passed for each in tick().asset_events] == [True]
    assert not tick().asset_events


def test_the_inbox_waits_for_a_slow_copy_and_tries_a_blocked_file_again_after_forget(loaded, update):
    copy = shutil.copy(update / "asfrRR.txt", loaded.home.inbox / "new.txt")
    assert "stay unchanged" in ticking(inbox_sensor, loaded)().skip_message
    loaded.home.settings_file.write_text("settle_seconds = 0")
    tick = ticking(inbox_sensor, loaded)
    (first,) = tick().run_requests
    assert not tick().run_requests
    record_failure(loaded.home, RefusedSourcesError("They disagree.", [checksum(copy)]))
    assert not tick().run_requests
    loaded.take_in(Request(forget=(read_manifest(loaded.home).sources[0].checksum,), inbox=False))
    (second,) = tick().run_requests
    assert second.run_key != first.run_key


@pytest.mark.parametrize("other", ["works", "has no account"])
def test_a_scheduled_run_loads_what_it_could_download_and_then_fails(loaded, validator, hfd, monkeypatch, other):
    def failing(*_, **__):
        raise FertempoError("It is down.")

    monkeypatch.setitem(DOWNLOADS, "eurostat", failing)
    for name in hfd.environment if other != "works" else ():
        monkeypatch.delenv(name)
    loaded.home.settings_file.write_text('providers = ["eurostat", "hfd"]')
    with open_run(loaded.home, "scheduled", validator, say=print) as run:
        resources = {"run": dg.ResourceDefinition.hardcoded_resource(run), "io_manager": build_database}
        job = dg.Definitions(assets=ASSETS, jobs=[refresh_job], resources=resources).resolve_job_def("refresh")
        quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
        with pytest.raises(dg.Failure, match="eurostat: It is down"):
            job.execute_in_process(with_sources(download=True) | quiet)
    assert loaded.one("select max(year) from rates") == (2022 if other == "works" else 2019)
    assert read_state(loaded.home).failed_downloads == {"eurostat": "It is down."}
