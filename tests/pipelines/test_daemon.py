"""The schedule and the sensors, through the real daemon that `fertempo ui` starts."""

import shutil
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import dagster as dg
import pytest

from benchmarks.browser import running_ui
from tests.driver import simulated_release, wait_for
from tests.hfd_server import HfdServer
from warehouse.state import update_state


@pytest.fixture
def hfd(tmp_path):
    packed = shutil.make_archive(tmp_path / "HFD", "zip", simulated_release(tmp_path / "release", 2023))
    with HfdServer(Path(packed).read_bytes()) as server:
        yield server


def finished(fertempo, started_by):
    return [run for run in fertempo.runs() if run.is_finished and started_by in run.tags.values()]


def ticks(fertempo, name):
    with fertempo.instance() as instance:
        states = [state for state in instance.all_instigator_state() if state.instigator_name == name]
        return [tick for state in states for tick in instance.get_ticks(state.instigator_origin_id, state.selector_id)]


def health_checks(fertempo):
    key = dg.AssetCheckKey(dg.AssetKey("report"), "refresh_is_healthy")
    with fertempo.instance() as instance:
        history = instance.event_log_storage.get_asset_check_execution_history(key, limit=20)
    return [record.evaluation for record in history[::-1] if record.evaluation]


def test_the_schedule_downloads_and_refreshes_and_keeps_the_password(loaded, hfd):
    loaded.home.settings_file.write_text('cron = "* * * * *"\ntimezone = "Asia/Tokyo"\nsettle_seconds = 1')
    update_state(loaded.home, succeeded_at=f"{datetime.now(UTC):%F %T}")
    with running_ui(loaded.home.root, hfd.environment):
        run, *_ = wait_for(lambda: finished(loaded, "yearly_refresh"))
    assert run.is_success
    assert loaded.one("select max(year) from rates") == 2022
    assert [
        path for path in loaded.home.root.rglob("*") if path.is_file() and hfd.password.encode() in path.read_bytes()
    ] == []


def test_a_missed_day_is_caught_up_once_and_the_inbox_waits_for_a_slow_copy(loaded, tmp_path):
    missed = datetime.now(UTC) - timedelta(days=40)
    loaded.home.settings_file.write_text(f'cron = "0 6 {min(missed.day, 28)} {missed.month} *"\nsettle_seconds = 8')
    update_state(loaded.home, succeeded_at="2020-01-01 00:00:00", attempted_at="2020-01-01 00:00:00")
    status = loaded("status")
    assert (status.status, status.out[:7]) == (1, "OVERDUE")

    content = (simulated_release(tmp_path / "release", 2023) / "asfrRR.txt").read_bytes()
    with running_ui(loaded.home.root):
        assert wait_for(lambda: finished(loaded, "refresh_health"))[0].is_success
        loaded.ok("status")
        with (loaded.home.inbox / "asfrRR.txt").open("wb", buffering=0) as copy:

            def seen_copying():
                copy.write(content[copy.tell() : copy.tell() + 7])
                return sum("stay unchanged" in (tick.skip_reason or "") for tick in ticks(loaded, "inbox")) >= 2

            wait_for(seen_copying)
            assert finished(loaded, "inbox") == []
            copy.write(content[copy.tell() :])
        assert wait_for(lambda: finished(loaded, "inbox"))[0].is_success
        settled = time.time()
        for sensor in ("inbox", "refresh_health"):
            wait_for(lambda: any(tick.timestamp > settled and tick.end_timestamp for tick in ticks(loaded, sensor)))  # noqa: B023
    assert len(loaded.runs()) == 3  # the first load, one catch-up, one for the inbox
    assert loaded.one("select max(year) from rates") == 2022
    overdue = [check for check in health_checks(loaded) if not check.passed]
    assert "OVERDUE" in overdue[0].metadata["status"].text
    assert health_checks(loaded)[-1].passed


def test_download_fills_the_inbox_and_a_wrong_password_is_said_so(loaded, hfd, monkeypatch):
    for name, value in hfd.environment.items():
        monkeypatch.setenv(name, value)
    assert Path(loaded.ok("download").out.strip()).parent == loaded.home.inbox
    assert "New: rates of 2023-07-01" in loaded.ok("refresh").out
    monkeypatch.setenv("HFD_PASSWORD", "not-the-one")
    message = loaded.refused("download")
    assert "password" in message
    assert "not-the-one" not in message
    assert loaded("status").out.startswith("FAILED")
