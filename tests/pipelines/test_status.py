"""`fertempo status` never says OK over stale or lost data."""

import threading
from datetime import UTC, datetime
from pathlib import Path

import pytest

from pipelines.status import health
from tests.driver import LOGIN_PAGE, wait_for
from tests.hfd_server import ZIP
from warehouse.errors import FertempoError
from warehouse.loading._request import InputFile, Request
from warehouse.loading._unloaded import clear_resolved_failures, describe_unloaded, mark_pending
from warehouse.providers._registry import DOWNLOADS
from warehouse.storage._archive import read_manifest, write_manifest
from warehouse.storage._settings import Settings
from warehouse.storage._state import read_state, update_state


def problem(fertempo):
    result = fertempo("status")
    assert result.status == 1
    return result.out


def test_status_of_a_home_that_does_not_exist_makes_none(fertempo):
    assert problem(fertempo).startswith("MISSING")
    assert "HFD_EMAIL" in fertempo.refused("download")
    assert fertempo.ok("dismiss").out == "Nothing to dismiss.\n"
    assert not fertempo.home.root.exists()


def test_a_refused_file_outlasts_a_refresh_with_nothing_new_until_it_is_dismissed(loaded, tmp_path):
    (tmp_path / "HFD.zip").write_text(LOGIN_PAGE)
    cause = loaded.refused("refresh", tmp_path / "HFD.zip").removeprefix("Error: ").strip()
    again = loaded.ok("refresh")
    assert "up to date" not in again.out
    assert "not loaded: HFD.zip" in again.err
    assert problem(loaded).startswith("FAILED: not loaded: HFD.zip")
    assert cause in problem(loaded)
    assert loaded.ok("dismiss").out == "Dismissed: HFD.zip.\n"
    loaded.ok("status")


def test_a_refused_file_counts_for_as_long_as_it_is_in_the_inbox(loaded):
    (loaded.home.inbox / "HFD.zip").write_text(LOGIN_PAGE)
    loaded.refused("refresh")
    assert "passed over" in loaded.ok("refresh").err
    assert problem(loaded).startswith("FAILED: not loaded: inbox/HFD.zip")
    (loaded.home.inbox / "HFD.zip").unlink()
    loaded.ok("status")


def test_a_refresh_that_dies_before_its_run_starts_leaves_a_trace(loaded, update):
    assert loaded.would_run("refresh", update)
    loaded.ok("refresh")
    assert "not loaded: update/asfrRR.txt" in problem(loaded)


@pytest.mark.parametrize(
    ("populations", "providers", "left"),
    [
        ([], [], ["hfd", "eurostat-regions", "sweden.txt", "unread.zip"]),
        (["Mine"], ["own"], ["hfd", "eurostat-regions", "sweden.txt"]),
        (["SWE"], ["hfd"], ["eurostat-regions"]),
    ],
)
def test_only_new_data_of_the_same_kind_mends_a_failure(loaded, populations, providers, left):
    home, manifest = loaded.home, read_manifest(loaded.home)
    mark_pending(home, [InputFile(Path(), "sweden.txt", "1"), InputFile(Path(), "unread.zip", "2")], {"1": ["SWE"]})
    update_state(home, failed_downloads={"hfd": "No.", "eurostat-regions": "No."})
    clear_resolved_failures(home, manifest, populations, providers)
    told = " ".join(describe_unloaded(home, read_state(home), manifest))
    assert [name for name in ("hfd", "eurostat-regions", "sweden.txt", "unread.zip") if name in told] == left


def test_a_failed_download_outlasts_a_refresh_until_one_succeeds(loaded, hfd, monkeypatch):
    monkeypatch.setenv("HFD_PASSWORD", "not-the-one")
    message = loaded.refused("download")
    assert "password" in message
    assert "not-the-one" not in message
    loaded.ok("refresh")
    assert problem(loaded).startswith("FAILED: the last download from hfd failed.")

    monkeypatch.setenv("HFD_PASSWORD", hfd.password)
    fetched = Path(loaded.ok("download").out.strip())
    assert problem(loaded).startswith(f"STALE: waiting in the inbox: inbox/{fetched.name}")
    fetched.unlink()
    loaded.ok("status")

    for name in hfd.environment:  # as when cron loses its environment
        monkeypatch.delenv(name)
    loaded.refused("download")
    assert "HFD_EMAIL" in problem(loaded)


def test_a_killed_download_is_a_failure_and_a_running_one_is_not(loaded, hfd):
    asked = threading.Event()
    hfd.faults["GET", ZIP] = [lambda _: (asked.set(), hfd.closing.wait())]
    with loaded.start("download") as process:
        wait_for(asked.is_set)
        assert "under way" in loaded.ok("status").out
        process.kill()
    loaded.ok("refresh")
    assert "hfd failed. The run was stopped" in problem(loaded)


def test_one_providers_failure_does_not_cost_the_others(loaded, hfd, monkeypatch):
    def failing(*_, **__):
        raise FertempoError("It is down.")

    monkeypatch.setitem(DOWNLOADS, "eurostat", failing)
    result = loaded("download", "eurostat", "HFD")
    assert (result.status, result.err.splitlines()[-1]) == (1, "Error: eurostat: It is down.")
    assert Path(result.out.strip()).parent == loaded.home.inbox
    assert list(read_state(loaded.home).failed_downloads) == ["eurostat"]
    by_hand = loaded("download", "wpp")
    assert (by_hand.status, "browser" in by_hand.err) == (2, True)


def test_results_from_other_settings_or_sources_are_stale(loaded):
    loaded.home.settings_file.write_text("break_years = { north = 1995 }")
    told = problem(loaded)
    assert told.startswith("STALE: the results are from before the change to break_years")
    assert "no effect on 'north': no such population is loaded. Did you mean North?" in told
    loaded.home.settings_file.write_text("grace_hours = 30")
    loaded.ok("status")
    manifest = read_manifest(loaded.home)
    write_manifest(loaded.home, manifest.with_sources(manifest.sources[1:]))
    assert problem(loaded).startswith("STALE: the warehouse was made from other files")


def test_without_a_record_or_with_a_wrong_clock_the_state_is_unknown(loaded):
    update_state(loaded.home, succeeded_at="2999-01-01 00:00:00")
    assert problem(loaded).startswith("UNKNOWN")
    (loaded.home.root / "state.json").write_text('{"succeeded_at": "2026-13-45", "refused": 7}')
    assert problem(loaded).startswith("UNKNOWN")


@pytest.mark.parametrize(
    ("settings", "succeeded_at", "overdue"),
    [
        (Settings(), "2030-09-01 04:00:20", False),  # 06:00 in Berlin
        (Settings(), "2030-08-31 16:00:20", False),  # and in Kiribati
        (Settings(), "2030-08-30 06:00:00", True),
        (Settings(grace_hours=0), "2030-09-01 04:00:20", True),
        (Settings(cron="0 6 * * *"), "2030-11-29 06:00:20", True),  # the day before the last one due
    ],
)
def test_a_refresh_by_a_clock_east_of_the_settings_is_not_overdue(loaded, settings, succeeded_at, overdue):
    update_state(loaded.home, succeeded_at=succeeded_at)
    assert health(loaded.home, settings, datetime(2030, 12, 1, 12, tzinfo=UTC)).overdue is overdue


def test_a_file_in_the_inbox_with_nothing_to_load_is_pointed_out(loaded):
    (loaded.home.inbox / "paper.pdf").write_bytes(b"%PDF-1.7 and so on")
    assert "holds a PDF" in loaded.take_in(Request())
    assert "nothing in inbox/paper.pdf" in loaded.ok("status").out
