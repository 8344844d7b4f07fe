"""The process that `Validator` starts. It answers requests on standard input until that closes."""

import gc
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

from quality._deferred import defer

if TYPE_CHECKING:
    from quality.model import Outcome
    from warehouse.tables._frames import Frames


def check(table: str, frames: "Frames") -> "list[Outcome]":
    from quality.run import run_checks
    from quality.suites import suite
    from warehouse.tables.registry import TABLES

    return run_checks(suite(TABLES[table]), frames)


def _answer(function: Callable[..., object], arguments: tuple[object, ...]) -> tuple[object, str | None]:
    """The function's result, or else its traceback."""
    try:
        return function(*arguments), None
    except Exception:
        return None, traceback.format_exc()


def serve() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's print must not land among the replies
    gc.disable()  # collecting during the imports finds nothing, and costs a second
    defer("scipy.stats", "altair")  # half of Great Expectations' import, for expectations that we do not use
    sys.modules["sqlalchemy"] = None  # type: ignore[assignment]  # optional for it, and slow to import
    with suppress(Exception):  # a check imports them again, and then its reply tells the run what is wrong
        import_module("quality.run")
        import_module("quality.suites")
    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    while True:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
            reply = _answer(function, arguments)
            del arguments
            pickle.dump(reply, replies, protocol=pickle.HIGHEST_PROTOCOL)
            replies.flush()
            del reply
        except (EOFError, pickle.UnpicklingError, BrokenPipeError, MemoryError):
            return


if __name__ == "__main__":
    serve()
    os._exit(0)
