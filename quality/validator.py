"""Great Expectations in a process of its own, so that its slow import and its work overlap with ours."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TYPE_CHECKING, Self, TypeVar, cast

from quality.worker import check
from warehouse.errors import FertempoError
from warehouse.storage._background import BackgroundThread

if TYPE_CHECKING:
    from quality.model import Outcome
    from warehouse.tables._frames import Frames

_Result = TypeVar("_Result")
_START = "import fertempo_paths, quality.worker as worker, os; worker.serve(); os._exit(0)"
"""`fertempo_paths` comes first, so that no module of the user's is taken for one of ours."""


class Validator:
    """Starts loading at once. The worker ends with its pipe, so it cannot outlive a killed run."""

    def __init__(self) -> None:
        self._turns = BackgroundThread("talks to the checking process")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "GX_ANALYTICS_ENABLED": "false", "MALLOC_ARENA_MAX": "2"},
            start_new_session=True,  # Ctrl-C is for the run, which then closes the worker
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
        )

    def submit(self, table: str, frames: "Frames") -> "Future[list[Outcome]]":
        """Run a table's suite on these frames."""
        return self.call(f"the checks of {table}", check, table, frames)

    def call(self, what: str, function: Callable[..., _Result], *arguments: object) -> Future[_Result]:
        """Run a module's function in the worker, in its turn. `what` names the work in messages."""
        return self._turns.submit(self._ask, what, function, arguments)

    def _result(self, future: Future[_Result]) -> _Result:
        return self._turns.result(future)

    def _ask(self, what: str, function: Callable[..., _Result], arguments: tuple[object, ...]) -> _Result:
        requests, replies = self._process.stdin, self._process.stdout
        try:
            if requests is None or replies is None:
                raise EOFError
            # In one piece, as each write to the pipe has to win the interpreter back from the main thread.
            requests.write(pickle.dumps((function, arguments), protocol=pickle.HIGHEST_PROTOCOL))
            requests.flush()
            result, fault = pickle.load(replies)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise FertempoError(f"The process that runs {what} ended early; it may have run out of memory.") from error
        if fault:
            raise RuntimeError(f"Could not run {what}:\n{fault}")
        return cast(_Result, result)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._turns.shutdown(cancel_futures=True)
        with suppress(OSError):
            self._process.__exit__(None, None, None)
