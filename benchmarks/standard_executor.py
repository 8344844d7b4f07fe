"""The command line with a standard executor in place of `assets.runtime._ahead`, to time one against the other.

`python -m benchmarks.standard_executor queue|pool ARGUMENTS...`
"""

import multiprocessing
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from typing import Any

from pipelines.cli import main

EXECUTORS = {"queue": "every other task in the checking process's queue", "pool": "a pool of two more processes"}


def _replace_scheduler(kind: str) -> None:
    from assets.runtime import _ahead
    from assets.runtime._mapping import Work, map_in_order

    pool = ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), _ahead._load_measures)

    def standard_map(self: _ahead.Ahead, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        is_sent = cycle((True, False))  # or this process would only wait

        def submit(work: Work) -> Work:
            if kind == "pool":
                return pool.submit(work).result
            if not next(is_sent):
                return work
            future = self._validator.call("the measures", work)
            return lambda: work() if future.cancel() else future.result()

        return map_in_order(submit, _ahead._WINDOW, function, items)

    _ahead.Ahead.map = standard_map  # type: ignore[method-assign]


if __name__ == "__main__":
    from pipelines import refresh

    chosen, validator = sys.argv.pop(1), refresh.Validator

    def start_then_replace() -> Any:
        """The checking process starts before the slow imports, as it does in a real run."""
        started = validator()
        _replace_scheduler(chosen)
        return started

    refresh.Validator = start_then_replace  # type: ignore[misc,assignment]
    main()
