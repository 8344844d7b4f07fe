"""The command line with a standard executor in place of `assets.runtime._ahead`, to time one against the other.

`python -m benchmarks.standard_executor queue|pool ARGUMENTS...`
"""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from pipelines.cli import main

EXECUTORS = {"queue": "the checking process's own queue", "pool": "a pool of two more processes"}


def _replace_scheduler(kind: str) -> None:
    from assets.runtime import _ahead

    pool = ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), _ahead._load_measures)

    def to_queue(self: _ahead.Ahead, work: Any) -> Any:
        future = self._validator.call("the measures", work)
        return lambda: work() if future.cancel() else future.result()

    def to_pool(_: _ahead.Ahead, work: Any) -> Any:
        return pool.submit(work).result

    _ahead.Ahead._submit = {"queue": to_queue, "pool": to_pool}[kind]  # type: ignore[assignment,method-assign]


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
