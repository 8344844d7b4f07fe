"""Great Expectations in a process of its own, so that its slow import and its work overlap with ours."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from warehouse.errors import FertempoError

if TYPE_CHECKING:
    from quality.model import Outcome
    from warehouse.frames import Frames


class Validator:
    """Starts loading at once. The worker ends with its pipe, so it cannot outlive a killed run."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "quality.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "GX_ANALYTICS_ENABLED": "false"},
            start_new_session=True,  # Ctrl-C is for the run, which then closes the worker
        )
        self._turns = ThreadPoolExecutor(max_workers=1)

    def submit(self, table: str, frames: "Frames") -> "Future[list[Outcome]]":
        """Run a table's suite on these frames."""
        return self._turns.submit(self._ask, table, frames)

    def _ask(self, table: str, frames: "Frames") -> "list[Outcome]":
        requests, replies = self._process.stdin, self._process.stdout
        try:
            if requests is None or replies is None:
                raise EOFError
            pickle.dump((table, frames), requests, protocol=pickle.HIGHEST_PROTOCOL)
            requests.flush()
            reply: list[Outcome] | str = pickle.load(replies)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError) as error:
            raise FertempoError(
                f"The process that checks {table} ended early; it may have run out of memory."
            ) from error
        if isinstance(reply, str):
            raise RuntimeError(f"The checks of {table} could not be run:\n{reply}")
        return reply

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._turns.shutdown(cancel_futures=True)
        with suppress(BrokenPipeError):
            self._process.__exit__(None, None, None)
