"""Work that is shared with the checking process is done once, and never costs a result."""

from concurrent.futures import Future

import pytest

from assets.runtime._ahead import Ahead


class Worker:
    """Begins each task at once, and ends it when the test says so."""

    def __init__(self):
        self.tasks = []

    def call(self, _, work):
        self.tasks.append(Future())
        self.tasks[-1].set_running_or_notify_cancel()
        return self.tasks[-1]

    def _result(self, future):
        return future.result()


@pytest.fixture
def busy():
    """A worker at the first of three maps. Doing the second here lets it end."""
    worker = Worker()
    ahead = Ahead(worker)
    worker.tasks.clear()
    first = ahead.map(str, ["again"])
    second = ahead.map(lambda text: worker.tasks[0].set_result("there") or text, ["here"])
    return worker, ahead, (first, second, ahead.map(str, ["one", "two"]))


def test_the_worker_takes_one_task_at_a_time_from_the_end(busy):
    worker, ahead, (_, _, third) = busy
    assert len(worker.tasks) == 1
    worker.tasks[0].set_result("there")
    ahead.close()
    worker.tasks[1].set_result("two, there")
    assert list(third) == ["one", "two, there"]


def test_the_run_does_the_next_task_rather_than_wait(busy):
    _, _, (first, second, _) = busy
    assert (list(first), list(second)) == (["there"], ["here"])


def test_a_failed_task_is_done_again_and_none_begins_after_the_end(busy):
    worker, ahead, (first, _, _) = busy
    ahead.close()
    worker.tasks[0].set_exception(MemoryError())
    assert (list(first), len(worker.tasks)) == (["again"], 1)
