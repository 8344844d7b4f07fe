"""Work that the checking process does early is done once, and never costs a result."""

from concurrent.futures import Future

import pytest

from assets._ahead import Ahead


class Worker:
    """Begins each piece at once, and ends it when the test says so."""

    def __init__(self):
        self.pieces = {}

    def call(self, name, function, *arguments):
        self.pieces[name] = Future()
        self.pieces[name].set_running_or_notify_cancel()
        return self.pieces[name]


@pytest.fixture
def busy():
    """A worker at `first`, while `second` and `third` wait. Doing `second` here lets it end."""
    worker = Worker()
    ahead = Ahead(worker)
    worker.pieces.clear()
    ahead.offer("first", str)
    ahead.offer("second", lambda: worker.pieces["first"].set_result("there") or "here")
    ahead.offer("third", str)
    return worker, ahead


def test_the_worker_takes_one_piece_at_a_time_and_the_last_offered_first(busy):
    worker, ahead = busy
    assert list(worker.pieces) == ["first"]
    worker.pieces["first"].set_result("there")
    assert list(worker.pieces) == ["first", "third"]
    assert (ahead.result("first"), ahead.result("second")) == ("there", None)


def test_the_run_does_the_next_piece_rather_than_wait(busy):
    worker, ahead = busy
    assert (ahead.result("first"), ahead.result("second")) == ("there", "here")
    assert "second" not in worker.pieces


def test_a_failed_piece_is_left_to_the_run_and_none_begins_after_its_end(busy):
    worker, ahead = busy
    ahead.close()
    worker.pieces["first"].set_exception(MemoryError())
    assert (ahead.result("first"), list(worker.pieces)) == (None, ["first"])
