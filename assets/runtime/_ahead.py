"""Sharing work between this process and the checking process, which is idle for most of a run.

A standard executor works first in, first out, so this process would idle while it waits for a task or a check.
`python -m benchmarks.speed scheduler` compares the two; the gain shows on hundreds of populations.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

from assets.runtime._mapping import Work, map_in_order
from quality.validator import Validator
from warehouse.errors import FertempoError

_WINDOW = 4
_Result = TypeVar("_Result")


@dataclass(eq=False)
class _Task:
    work: Work
    outcome: Future[Any] | None = None


def _load_measures() -> None:
    import_module("assets.runtime._compute")


class Ahead:
    """The checking process takes the newest task, one at a time, and this process takes the oldest."""

    def __init__(self, validator: Validator) -> None:
        self._validator, self._lock = validator, threading.RLock()
        self._waiting: list[_Task] = []
        self._busy = False
        validator.call("the measures", _load_measures)  # while the run itself is still starting

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """A `Mapper`. An item that fails in the other process is done again in this one."""
        return map_in_order(self._submit, _WINDOW, function, items)

    def _submit(self, work: Work) -> Work:
        task = _Task(work)
        with self._lock:
            self._waiting.append(task)
            if not self._busy:
                self._send_next()
        return partial(self._result, task)

    def _send_next(self, _: object = None) -> None:
        with self._lock:
            self._busy = bool(self._waiting)
            if self._busy:
                task = self._waiting.pop()
                task.outcome = self._validator.call("the measures", task.work)
                task.outcome.add_done_callback(self._send_next)

    def _result(self, task: _Task) -> Any:
        with self._lock:
            if task in self._waiting:
                self._waiting.remove(task)
        if task.outcome is None or task.outcome.cancel():
            return task.work()
        try:
            return self.wait_for(task.outcome)
        except FertempoError:  # the checking process is gone, so the run cannot end well
            raise
        except Exception:
            return task.work()

    def wait_for(self, awaited: Future[_Result]) -> _Result:
        """The result of a call to the checking process. Waiting tasks are done in this process meanwhile."""
        while not awaited.done():
            with self._lock:
                if not self._waiting:
                    break
                task = self._waiting.pop(0)
            task.outcome = Future()
            try:
                task.outcome.set_result(task.work())
            except Exception as error:  # its parents may be about to fail their checks
                task.outcome.set_exception(error)
        return self._validator._result(awaited)

    def close(self) -> None:
        with self._lock:
            self._waiting.clear()
