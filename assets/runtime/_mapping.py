"""Where the per-population work runs: in this process, or on a Dask cluster."""

import logging
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from assets.runtime._version import code_version
from warehouse.errors import FertempoError

if TYPE_CHECKING:
    from distributed import Client, Future

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""As the built-in `map`, which is the serial one: the results come in the order of the items."""
Work = Callable[[], Any]

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 60


def map_in_order(
    submit: Callable[[Work], Work], window: int, function: Callable[[Any], Any], items: Iterable[Any]
) -> Iterator[Any]:
    """Start the first `window` items now, and one more as each result is taken, so that memory stays bounded.

    `submit` starts a piece of work, and returns the function that waits for its result.
    """
    submitted = (submit(partial(function, item)) for item in items)
    pending = deque(islice(submitted, window))

    def results() -> Iterator[Any]:
        while pending:
            pending.extend(islice(submitted, 1))
            yield pending.popleft()()

    return results()


def _on_worker(version: str, work: Work) -> Any:
    if version != code_version():
        raise FertempoError("A Dask worker runs another version of fertempo. Install the same one on every worker.")
    return work()


@contextmanager
def _cluster_faults() -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (OSError, CancelledError, KilledWorker) as error:
        raise FertempoError(f"The Dask cluster failed during the run: {error}") from error


def _result(client: "Client", future: "Future[Any]") -> Any:
    """Wait for as long as the cluster has a worker. Dask itself moves a dead worker's tasks to the others."""
    last_seen = time.monotonic()
    with _cluster_faults():
        while time.monotonic() - last_seen <= NO_WORKER_SECONDS:
            with suppress(TimeoutError):
                return future.result(timeout=1)
            if client.nthreads():
                last_seen = time.monotonic()
    raise FertempoError(f"The Dask cluster has had no worker for {NO_WORKER_SECONDS} s.")


def _on_cluster(client: "Client", function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    # Dask balances by the time that earlier tasks of the same name took, so each map has a name of its own.
    name, numbers = f"fertempo_{uuid.uuid4().hex}", count()

    def submit(work: Work) -> Work:
        with _cluster_faults():
            # As a partial, the work is opaque to Dask, which would otherwise search it for task keys.
            future = client.submit(partial(_on_worker, code_version(), work), key=(name, next(numbers)))
        return partial(_result, client, future)

    with _cluster_faults():
        threads = max(sum(client.nthreads().values()), 1)
    return map_in_order(submit, 3 * threads, function, items)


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
