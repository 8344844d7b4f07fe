"""Computing measures in the checking process, which is idle for most of a run, before their turn comes."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pandas as pd

from quality.validator import Validator

Work = Callable[[], pd.DataFrame]


@dataclass(eq=False)
class _Piece:
    name: str
    work: Work
    outcome: Future[pd.DataFrame] | None = None


def _load_measures() -> None:
    import_module("assets.runtime._compute")


class Ahead:
    """Work that may be done early. The worker takes one piece at a time, so that no check waits for long.

    It takes the piece that was offered last, as the run comes to the first ones first.
    """

    def __init__(self, validator: Validator) -> None:
        self._validator, self._lock = validator, threading.RLock()
        self._pieces: dict[str, list[_Piece]] = {}
        self._waiting: list[_Piece] = []
        self._busy = False
        validator.call("the measures", _load_measures)  # while the run itself is still starting

    def offer(self, name: str, pieces: Iterable[Work]) -> None:
        offered = [_Piece(name, work) for work in pieces]
        with self._lock:
            self._pieces[name] = offered
            self._waiting += offered
            if not self._busy:
                self._send_next()

    def _send_next(self, _: object = None) -> None:
        with self._lock:
            self._busy = bool(self._waiting)
            if self._busy:
                piece = self._waiting.pop()
                piece.outcome = self._validator.call(piece.name, piece.work)
                piece.outcome.add_done_callback(self._send_next)

    def results(self, name: str) -> list[pd.DataFrame]:
        """Those of the pieces offered under this name, if any. One that was not begun, or has failed, is done now."""
        return [self._result(piece) for piece in self._pieces.pop(name, [])]

    def _result(self, piece: _Piece) -> pd.DataFrame:
        with self._lock:
            if piece in self._waiting:
                self._waiting.remove(piece)
        if piece.outcome is None or piece.outcome.cancel():
            return piece.work()
        self.work_until(piece.outcome)
        return piece.work() if piece.outcome.exception() else piece.outcome.result()

    def work_until(self, awaited: Future[Any]) -> None:
        """Rather than wait for the worker, do the pieces that the run will need next."""
        while not awaited.done():
            with self._lock:
                if not self._waiting:
                    return
                piece = self._waiting.pop(0)
            piece.outcome = Future()
            try:
                piece.outcome.set_result(piece.work())
            except Exception as error:  # its parents may be about to fail their checks
                piece.outcome.set_exception(error)

    def close(self) -> None:
        with self._lock:
            self._waiting.clear()
