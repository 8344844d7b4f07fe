"""Whatever ends a run, even before it has begun, leaves a clear message and a true `fertempo status`."""

import ctypes
import mmap
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path

from pipelines._watchdog import ENDED, OWNS_PROCESS, STOP_SIGNALS
from warehouse.errors import FertempoError, explain
from warehouse.storage._home import Home
from warehouse.storage._state import INTERRUPTED, STARTING, read_state, record_failure, update_state

_LEAST_BYTES = 600_000_000
"""What the libraries take to load. Some of them crash or hang if they cannot get it."""
_M_ARENA_MAX = -8


def _limit_arenas() -> None:
    """glibc reserves 64 MB for each thread, which counts against `ulimit -v`."""
    with suppress(AttributeError):  # another C library
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


@contextmanager
def _watched() -> Iterator[None]:
    """Turn signals into KeyboardInterrupt, and tell them to the watchdog, which needs no help from Python for that."""
    script = str(Path(__file__).with_name("_watchdog.py"))
    command = [sys.executable, "-I", "-S", script, str(os.getpid()), INTERRUPTED]
    _limit_arenas()
    with ExitStack() as stack:
        watchdog = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True))
        pipe = watchdog.stdin.fileno()  # type: ignore[union-attr]
        stack.callback(_report_end, pipe)
        os.set_blocking(pipe, False)
        stack.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(pipe))
        for number in STOP_SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield


def _report_end(pipe: int) -> None:
    with suppress(OSError):
        os.write(pipe, ENDED)


def _require_memory() -> None:
    try:
        mmap.mmap(-1, _LEAST_BYTES, access=mmap.ACCESS_COPY).close()
    except OSError as error:
        raise MemoryError from error


@contextmanager
def guarded(home: Home) -> Iterator[None]:
    """Enclose a run and the imports before it. Call it while holding the home's lock."""
    earlier = read_state(home)
    update_state(home, running=earlier.running or STARTING, failure=INTERRUPTED if earlier.running else earlier.failure)
    can_watch = OWNS_PROCESS.is_set() and os.name == "posix" and threading.current_thread() is threading.main_thread()
    try:
        with _watched() if can_watch else nullcontext():
            _require_memory()
            yield
    except FertempoError:
        raise
    except BaseException as error:
        failure = explain(error) if isinstance(error, Exception) else FertempoError(INTERRUPTED)
        if read_state(home).running:  # or else the run has recorded how it ended
            record_failure(home, failure)
        if failure is error:
            raise
        raise failure from None
    finally:
        if read_state(home).running == STARTING:
            with suppress(OSError):
                update_state(home, running=None)
