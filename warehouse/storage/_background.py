"""A thread for work in the background, whose death is an error and not an endless wait."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from threading import Thread, current_thread
from typing import TypeVar

from warehouse.errors import FertempoError

_Result = TypeVar("_Result")


class BackgroundThread(ThreadPoolExecutor):
    """Does its tasks one at a time, in order. `what` names the work in messages."""

    def __init__(self, what: str) -> None:
        super().__init__(max_workers=1)
        self._what = what
        self._thread: Thread = self.submit(current_thread).result()

    def result(self, future: Future[_Result]) -> _Result:
        """As `future.result()`, which would wait for ever if the thread died."""
        while not future.done():
            if not self._thread.is_alive() and not future.done():
                raise FertempoError(f"The thread that {self._what} has died; the machine may have run out of memory.")
            with suppress(TimeoutError):
                future.exception(timeout=0.5)
        return future.result()
