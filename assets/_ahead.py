"""Computing measures in the checking process, which is idle for most of a run, before their turn comes."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from importlib import import_module
from typing import Any

import pandas as pd

from quality.validator import Validator


def _load_measures() -> None:
    import_module("assets.compute")


class Ahead:
    """Work that may be done early. The worker takes one piece at a time, so that no check waits for long.

    It takes the piece that was offered last, as the run comes to the first ones first.
    """

    def __init__(self, validator: Validator) -> None:
        self._validator, self._lock = validator, threading.RLock()
        self._offered: dict[str, tuple[Callable[..., pd.DataFrame], tuple[Any, ...]]] = {}
        self._taken: dict[str, Future[pd.DataFrame]] = {}
        self._busy = False
        validator.call("the measures", _load_measures)  # while the run itself is still starting

    def offer(self, name: str, function: Callable[..., pd.DataFrame], *arguments: Any) -> None:
        with self._lock:
            self._offered[name] = function, arguments
            if not self._busy:
                self._take_next()

    def _take_next(self, _: object = None) -> None:
        with self._lock:
            self._busy = bool(self._offered)
            if self._busy:
                name, (function, arguments) = self._offered.popitem()
                self._taken[name] = self._validator.call(name, function, *arguments)
                self._taken[name].add_done_callback(self._take_next)

    def result(self, name: str) -> pd.DataFrame | None:
        """The result of that piece, unless it was not begun or has failed. Then it is the caller's to do."""
        with self._lock:
            self._offered.pop(name, None)
            taken = self._taken.pop(name, None)
        if taken is None or taken.cancel():
            return None
        while not taken.done() and self._do_one_here():
            pass
        return None if taken.exception() else taken.result()

    def _do_one_here(self) -> bool:
        """Rather than wait, do the piece that the run will need next."""
        with self._lock:
            if not self._offered:
                return False
            name = next(iter(self._offered))
            function, arguments = self._offered.pop(name)
            self._taken[name] = done = Future[pd.DataFrame]()
        try:
            done.set_result(function(*arguments))
        except Exception as error:  # its parents may be about to fail their checks
            done.set_exception(error)
        return True

    def close(self) -> None:
        with self._lock:
            self._offered.clear()
