"""The errors that users see as a message, without a traceback."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path


class FertempoError(Exception):
    """Something that the user can put right. The message names the file, the place and the cause."""


class RefusedSourcesError(FertempoError):
    """A fault that lies in known source files, so that the inbox can pass over them next time."""

    def __init__(self, message: str, checksums: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.checksums = frozenset(checksums)


_DISK_FULL = ("No space left", "File too large", "disk is full", "quota exceeded")
_NO_MEMORY = (
    "MemoryError",
    "OutOfMemory",
    "bad_alloc",
    "ailed to allocate",
    "annot allocate memory",
    "failed to map segment",
    "cannot map zero-fill pages",
    "start new thread",
    "Resource temporarily unavailable",
    "out of memory",
)
"""How Python, the loader, DuckDB and SQLite say it, also within a traceback from the checking process."""
_OUT_OF_MEMORY = "The machine ran out of memory, or the run reached a limit such as `ulimit -v`."


def _reached_memory_limit() -> bool:
    """Whether this process has come within 5% of `ulimit -v`, where a library may fail with any words. Linux only."""
    try:
        facts = Path("/proc/self/limits").read_bytes() + Path("/proc/self/status").read_bytes()
    except OSError:
        return False
    found = re.search(rb"Max address space +(\d+).*VmPeak:\s+(\d+) kB", facts, re.DOTALL)
    return found is not None and int(found[2]) * 1024 > 0.95 * int(found[1])


def explain(error: BaseException) -> BaseException:
    """A fault of the machine, in whatever library it was met, as a message for the user; any other error as it is."""
    duckdb = sys.modules.get("duckdb")  # importing it could fail for the very same reason
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, FertempoError):
        text = str(cause).partition("\n")[0]
        if any(sign in text for sign in _DISK_FULL):
            return FertempoError(f"The disk is full: {text}. Free some space and run again.")
        if "disk I/O error" in text:
            return FertempoError(f"The history of runs could not be written; the disk may be full: {text}")
        if isinstance(cause, MemoryError) or any(sign in f"{type(cause).__name__} {cause}" for sign in _NO_MEMORY):
            return FertempoError(_OUT_OF_MEMORY)
        if isinstance(cause, (OSError, getattr(duckdb, "IOException", OSError))):
            return FertempoError(f"A file could not be read or written: {text}")
        cause = cause.__cause__
    if cause is None and isinstance(error, Exception) and _reached_memory_limit():
        return FertempoError(_OUT_OF_MEMORY)
    return cause or error
