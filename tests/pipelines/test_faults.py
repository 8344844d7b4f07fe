"""Whatever goes wrong, the published file is the whole old one or the whole new one, and the next run succeeds.

`python -m benchmarks.faults` kills real processes at every step.
"""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.driver import PLACES, simulated_release
from warehouse.storage import _migrations as migrations


@pytest.fixture(scope="module")
def watched(homes, two_places, update):
    """One refresh, with copies of its home as a kill would leave it: at some steps, and after each kind of rename."""
    running, left, rename = homes(two_places), {}, Path.replace

    def renaming(draft, path):
        renamed = rename(draft, path)
        if (name := path.parent.name if path.parent.parent.name == "archive" else path.name) != "state.json":
            left[name] = left.get(name) or homes(running)
        return renamed

    @contextmanager
    def progress(_):
        def advance(step):
            if step in ("sources", "rates", "tfr_dagger", "period_fertility_history", "warehouse", "report"):
                left[f"before {step}"] = homes(running)

        yield advance

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", renaming)
        patch.setattr("pipelines.execute.progress", progress)
        running.ok("refresh", update)
    return SimpleNamespace(old=two_places.contents(), new=running.contents(), left=left)


def recovered(fertempo, watched):
    assert fertempo.contents() == watched.new
    assert "2023-07-01" in fertempo.home.report.read_text(encoding="utf-8")
    fertempo.ok("status")
    assert all(run.is_finished for run in fertempo.runs())


def test_a_kill_at_any_moment_leaves_a_whole_warehouse_and_is_told(watched):
    assert {"sources", "results", "manifest.json", "fertility.duckdb", "report.html"} < set(watched.left)
    published = False
    for moment, fertempo in watched.left.items():
        published |= moment == "fertility.duckdb"
        assert fertempo.contents() == (watched.new if published else watched.old), moment
        if moment != "build.sha256":  # by then the run has ended
            assert "stopped before it ended" in fertempo("status").out, moment


@pytest.mark.parametrize("moment", ["results", "manifest.json"])
def test_a_refresh_recovers_from_a_kill_between_the_renames_of_publishing(homes, watched, update, moment):
    fertempo = homes(watched.left[moment])
    fertempo.ok("refresh", *([update] if moment == "results" else []))  # the manifest commits the new files
    recovered(fertempo, watched)


def test_a_kill_ctrl_c_and_a_full_disk_in_turn_and_then_a_run_beside_an_open_connection(loaded, update, watched):
    """Each run starts from what the fault before it left."""
    resource = pytest.importorskip("resource")
    with loaded.start("refresh", update) as process:
        assert any("[9/" in printed for printed in process.stderr)
        process.kill()
    assert "stopped before it ended" in loaded("status").out

    with loaded.start("refresh", update, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        assert any("[3/" in printed for printed in process.stderr)
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert "Traceback" not in rest
    assert (process.returncode, rest.splitlines()[-1]) == (1, "Error: The run was stopped before it ended.")

    # A limit on the size of files makes writes fail as a full disk does, early or late in the run.
    for most in (20_000, loaded.home.published.stat().st_size * 2 // 3):
        limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))  # noqa: B023, E731
        with loaded.start("refresh", update, preexec_fn=limit) as process:
            _, message = process.communicate()
        assert (process.returncode, "Traceback" in message) == (1, False)
        assert "disk" in message.splitlines()[-1]
        assert (loaded("status").status, loaded.contents()) == (1, watched.old)

    loaded.home.published.chmod(0o644)
    with analyst(loaded, "create table notes as select 1 as note") as last_year:  # leaves a write-ahead log
        loaded.ok("refresh", update)
        assert last_year() == 2019
    recovered(loaded, watched)


@contextmanager
def analyst(fertempo, change=""):
    """Another process with the warehouse open, for writing if it makes a change."""
    script = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=not sys.argv[2])
connection.execute(sys.argv[2] or "select 1")
print(flush=True)
input()
print(connection.execute("select max(year) from rates").fetchone()[0])
"""
    command = [sys.executable, "-c", script, fertempo.home.published, change]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        yield lambda: int(process.communicate("\n")[0])


def test_two_refreshes_at_once_both_count_and_a_reader_keeps_its_view(loaded, tmp_path):
    north, south = (simulated_release(tmp_path / place.name, 2023, [place]) for place in PLACES)
    with analyst(loaded) as last_year, loaded.start("refresh", north) as first:
        assert any("[1/" in printed for printed in first.stderr)
        assert "Waiting for another run" in loaded.ok("refresh", south).err
        _, message = first.communicate()
        assert first.returncode == 0, message
        assert last_year() == 2019
    assert loaded.rows("select last_year from populations") == [(2022,), (2022,)]


def test_duckdb_1_reads_every_table_and_view(two_places):
    old = Path(sys.prefix) / "duckdb-1"
    if not old.exists():
        pytest.skip("needs the DuckDB 1.x that `make test` installs")
    script = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
print(duckdb.__version__[0], {name: len(connection.execute(f"from {name}").fetchall()) for name in sys.argv[2:]})
"""
    counts = {name: count for name, (count, _) in two_places.contents().items()}
    command = [sys.executable, "-c", script, two_places.home.published, *counts]
    printed = subprocess.run(command, env={**os.environ, "PYTHONPATH": str(old)}, capture_output=True, text=True)
    assert printed.stdout.strip() == f"1 {counts}", printed.stderr


def test_a_home_from_a_newer_format_is_refused_untouched(loaded, update):
    (loaded.home.archive / "FORMAT").write_text(f"{migrations.FORMAT_VERSION + 1}\n")

    def snapshot():
        return {path: path.stat().st_mtime_ns for path in loaded.home.root.rglob("*")}

    before = snapshot()
    for command in ("refresh", "sql select", "status", "forget x", "dismiss", "download", "ui", "demo", "report"):
        assert "newer fertempo" in loaded.refused(*command.split())
    assert snapshot() == before
