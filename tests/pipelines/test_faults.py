"""Whatever goes wrong, the published file is the whole old one or the whole new one, and the next run succeeds."""

import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import duckdb
import pytest

from tests.driver import PLACES, simulated_release
from warehouse import migrations


@pytest.fixture(scope="module")
def update(tmp_path_factory):
    return simulated_release(tmp_path_factory.mktemp("files") / "update", 2023)


@pytest.fixture(scope="module")
def old_and_new(homes, two_places, update):
    after = homes(two_places)
    after.ok("refresh", update)
    return two_places.contents(), after.contents()


def recovers(fertempo, update, old_and_new):
    assert fertempo.contents() in old_and_new
    fertempo.ok("refresh", update)
    assert fertempo.contents() == old_and_new[1]
    assert "2023-07-01" in fertempo.home.report.read_text()
    fertempo.ok("status")
    assert all(run.is_finished for run in fertempo.runs())


KILL_POINTS = [
    *((f"[{step}/", 0.03) for step in (1, 2, 5, 9, 13, 17, 21, 25, 29, 33, 36, 38)),
    *(("] warehouse", delay) for delay in (0, 0.1, 0.2, 0.35, 0.5, 0.7)),
    *(("] report", delay) for delay in (0, 0.15)),
]


def test_kill_9_at_twenty_points(loaded, update, old_and_new):
    """Each run starts from what the kill before it left, and must get further."""
    for line, delay in KILL_POINTS:
        loaded.home.report.unlink(missing_ok=True)  # so that there is work to do even after a late kill
        with loaded.start("refresh", update) as process:
            assert any(line in printed for printed in process.stderr)
            time.sleep(delay)
            process.kill()
        assert loaded.contents() in old_and_new
        if not line.startswith("]"):
            assert "stopped before it ended" in loaded("status").out
    recovers(loaded, update, old_and_new)


def test_ctrl_c_ends_a_run_without_a_traceback(loaded, update, old_and_new):
    with loaded.start("refresh", update, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        assert any("[9/" in printed for printed in process.stderr)
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert "Traceback" not in rest
    assert (process.returncode, rest.splitlines()[-1]) == (1, "Error: The run was stopped before it ended.")
    assert loaded.contents() == old_and_new[0]


@pytest.mark.parametrize("renamed", ["sources", "manifest.json"])
def test_dying_between_the_renames_of_publishing(loaded, update, old_and_new, renamed):
    script = f"""
import os, pathlib, sys
from pipelines.cli import main
rename = pathlib.Path.replace
def fatal(draft, path):
    rename(draft, path)
    if {renamed!r} in (path.name, path.parent.name):
        os._exit(137)
pathlib.Path.replace = fatal
main()
"""
    died = subprocess.run([sys.executable, "-c", script, *loaded.command("refresh", update)[1:]], capture_output=True)
    assert died.returncode == 137
    recovers(loaded, update, old_and_new)


@pytest.mark.parametrize("most_bytes", [20_000, 600_000, 4_500_000])
def test_a_full_disk(loaded, update, old_and_new, most_bytes):
    """A limit on the size of files makes writes fail as a full disk does, early or late in the run."""
    with loaded.start(
        "refresh", update, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes,) * 2)
    ) as process:
        _, message = process.communicate()
    assert process.returncode == 1
    assert "Traceback" not in message
    assert "disk" in message.splitlines()[-1]
    assert loaded("status").status == 1
    recovers(loaded, update, old_and_new)


def test_two_refreshes_at_once_both_count(loaded, tmp_path):
    north, south = (simulated_release(tmp_path / place.name, 2023, [place]) for place in PLACES)
    with loaded.start("refresh", north) as first, loaded.start("refresh", south) as second:
        messages = [process.communicate()[1] for process in (first, second)]
    assert (first.returncode, second.returncode) == (0, 0), messages
    assert sum("Waiting for another run" in message for message in messages) == 1
    assert loaded.rows("select last_year from populations") == [(2022,), (2022,)]


@pytest.mark.parametrize("read_only", [True, False])
def test_an_open_connection_blocks_nothing_and_keeps_its_view(loaded, update, old_and_new, read_only):
    loaded.home.published.chmod(0o644)
    with duckdb.connect(loaded.home.published, read_only=read_only) as analyst:
        if not read_only:
            analyst.execute("create table notes as select 1 as note")  # leaves a write-ahead log beside the file
        with loaded.start("refresh", update) as process:
            _, message = process.communicate()
        assert process.returncode == 0, message
        assert analyst.execute("select max(year) from rates").fetchone() == (2019,)
    assert loaded.contents() == old_and_new[1]


def test_a_damaged_build_database_or_warehouse_is_made_again(loaded, old_and_new):
    for path in (loaded.home.work / "build.duckdb", loaded.home.published):
        path.chmod(0o644)
        path.write_bytes(b"not a database" * 1000)
    assert loaded("status").out.startswith("DAMAGED")
    loaded.ok("refresh")
    assert loaded.contents() == old_and_new[0]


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
    for command in (
        ("refresh", update),
        ("sql", "select 1"),
        ("status",),
        ("forget", "x"),
        ("ui",),
        ("demo",),
        ("report",),
    ):
        assert "newer fertempo" in loaded.refused(*command)
    assert snapshot() == before
