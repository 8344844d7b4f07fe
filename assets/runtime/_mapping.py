"""Where the per-population work runs: in this process, or on a Dask cluster."""

import logging
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from assets.runtime._version import code_version
from warehouse.errors import FertempoError

if TYPE_CHECKING:
    from distributed import Client, Future

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""As the built-in `map`, which is the serial one: the results come in the order of the items."""

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 60
_LARGEST_BATCH = 8
"""Items in one task. Larger batches save Dask's overhead; smaller ones spread better and lose less with a worker."""


def _apply(function: Callable[[Any], Any], version: str, batch: list[Any]) -> list[Any]:
    if version != code_version():
        raise FertempoError("A Dask worker runs another version of fertempo. Install the same one on every worker.")
    return [function(item) for item in batch]


def _result(client: "Client", future: "Future[list[Any]]") -> list[Any]:
    """Wait for as long as the cluster has a worker. Dask itself moves a dead worker's tasks to the others."""
    last_seen = time.monotonic()
    while True:
        try:
            result: list[Any] = future.result(timeout=1)
        except TimeoutError:
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > NO_WORKER_SECONDS:
                raise FertempoError(f"The Dask cluster has had no worker for {NO_WORKER_SECONDS} s.") from None
        else:
            return result


def _on_cluster(client: "Client", function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    work = list(items)
    try:
        threads = max(sum(client.nthreads().values()), 1)
        size, rest = min(max(len(work) // (8 * threads), 1), _LARGEST_BATCH), iter(work)
        task = partial(_apply, function, code_version())
        # Dask balances by the time that earlier tasks of the same name took, so each map has a name of its own.
        name, numbers = f"fertempo_{uuid.uuid4().hex}", count()
        waiting: list[Future[list[Any]]] = []
        while batch := list(islice(rest, size)):
            # As a partial, the batch is opaque to Dask, which would otherwise search it for task keys.
            waiting.append(client.submit(partial(task, batch), key=(name, next(numbers))))
            if len(waiting) > 4 * threads:  # enough to keep every worker busy, without sending all the data at once
                yield from _result(client, waiting.pop(0))
        for future in waiting:
            yield from _result(client, future)
    except (OSError, CancelledError, KilledWorker) as error:
        raise FertempoError(f"The Dask cluster failed during the run: {error}") from error


def _check_installed(client: "Client") -> None:
    """A worker that cannot import our functions would leave their tasks hanging, so ask first."""
    try:
        versions = {*client.run(code_version).values(), client.run_on_scheduler(code_version)}
    except ImportError:
        versions = set()
    if versions != {code_version()}:
        raise FertempoError("The Dask scheduler and every worker need the same version of fertempo as this command.")


@contextmanager
def mapper(scheduler: str | None) -> Iterator[Mapper]:
    """The serial mapper, or one on the Dask scheduler at this address."""
    if not scheduler:
        yield map
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise FertempoError("--scheduler needs Dask: install fertempo with its `dask` extra.") from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FertempoError(f"No Dask scheduler answered at {scheduler} within {CONNECT_SECONDS} s.") from error
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # the rows of a population are its input
        try:
            client.wait_for_workers(1, timeout=2 * CONNECT_SECONDS)
        except TimeoutError as error:
            raise FertempoError(f"The Dask scheduler at {scheduler} has no workers.") from error
        _check_installed(client)
        yield partial(_on_cluster, client)
