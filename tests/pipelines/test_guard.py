"""Lack of memory, a crash, a dead thread or process and a signal end a run with a message and a true status."""

import signal
import subprocess
import sys
from concurrent.futures import Future

import pytest

from quality.validator import Validator
from tests.driver import Fertempo
from warehouse.errors import FertempoError, explain
from warehouse.storage._background import BackgroundThread

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")
GUARDED = """
import os, pathlib, sys, time
from pipelines._guard import OWNS_PROCESS, guarded
from warehouse.storage._home import Home
OWNS_PROCESS.set()
home = Home(pathlib.Path(sys.argv[1]))
with home.writing(), guarded(home):
    try:
        print(flush=True)
        {work}
    finally:
        time.sleep(600)
"""


@posix
@pytest.mark.parametrize(
    ("work", "sent", "message"),
    [
        ("time.sleep(600)", signal.SIGTERM, "Error: The run was stopped before it ended."),
        ("os._exit(1)", None, "Error: The run was killed or crashed. The usual cause is lack of memory."),
    ],
    ids=["stuck after a signal", "ended by a library"],
)
def test_a_run_that_cannot_speak_for_itself_is_ended_and_told_of(loaded, work, sent, message):
    command = [sys.executable, "-c", GUARDED.format(work=work), loaded.home.root]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        if sent:
            process.send_signal(sent)
        assert process.communicate()[1].startswith(message)
    assert "FAILED: the last run failed" in loaded("status").out


@posix
@pytest.mark.parametrize(
    ("sent", "message"),
    [("SIGTERM", "The run was stopped before it ended."), ("SIGKILL", "The run was killed or crashed.")],
)
def test_the_command_itself_is_guarded(loaded, update, sent, message):
    with loaded.start("refresh", update) as process:
        assert any("[3/" in printed for printed in process.stderr)
        process.send_signal(getattr(signal, sent))
        assert process.stderr.read().splitlines()[-1].startswith(f"Error: {message}")
    assert "FAILED: the last run failed" in loaded("status").out


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to this limit")
def test_too_little_memory_to_start_is_told(loaded, update):
    import resource

    with loaded.start(
        "refresh", update, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
    ) as run:
        assert run.communicate()[1].startswith("Error: The machine ran out of memory")
    assert run.returncode == 1
    assert "ran out of memory" in loaded("status").out


def test_a_dead_checking_process_fails_the_run(loaded, update):
    with Validator() as validator:
        validator._process.kill()
        message = Fertempo(loaded.home.root, validator).refused("refresh", update)
    assert "ended early; it may have run out of memory" in message
    assert "ended early" in loaded("status").out


def test_waiting_for_a_dead_thread_is_an_error():
    thread = BackgroundThread("writes")
    assert thread.result(thread.submit(abs, -1)) == 1
    thread.shutdown()
    with pytest.raises(FertempoError, match="The thread that writes has died"):
        thread.result(Future())


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        RuntimeError("can't start new thread"),
        ImportError("_sqlite3.so: failed to map segment from shared object"),
        RuntimeError("Failed to commit: Failed to allocate block of 262144 bytes (bad allocation)"),
        OSError(12, "Cannot allocate memory"),
        RuntimeError("Could not run the checks of rates:\nTraceback\nnumpy._core._exceptions._ArrayMemoryError: 2 GiB"),
    ],
)
def test_each_way_of_running_out_of_memory_is_named(error):
    assert "ran out of memory" in str(explain(error))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to this limit")
@pytest.mark.parametrize(("spare", "printed"), [(1.01, "The machine ran out of memory"), (2, "in other words")])
def test_any_failure_at_the_limit_counts_as_lack_of_memory(spare, printed):
    script = f"""
import mmap, psutil, resource
from warehouse.errors import explain
held = mmap.mmap(-1, 2**29)
resource.setrlimit(resource.RLIMIT_AS, (int(psutil.Process().memory_info().vms * {spare}), -1))
print(explain(SystemError("in other words")))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.startswith(printed)
