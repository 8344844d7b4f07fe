"""Work that the checking process does early is done once, and never costs a result."""

from concurrent.futures import Future
from dataclasses import replace

import pandas as pd
import pytest

from assets.measures.registry import MEASURES
from assets.runtime import _building
from assets.runtime._ahead import Ahead
from assets.runtime._tabulate import Tabulation
from tests.driver import PLACES
from warehouse.releases._vintages import Series, Vintage
from warehouse.storage._settings import MethodSettings
from warehouse.tables._frames import joined


class Worker:
    """Begins each piece at once, and ends it when the test says so."""

    def __init__(self):
        self.pieces = {}

    def call(self, name, work):
        self.pieces[name] = Future()
        self.pieces[name].set_running_or_notify_cancel()
        return self.pieces[name]


@pytest.fixture
def busy():
    """A worker at `first`, while `second` and `third` wait. Doing `second` here lets it end."""
    worker = Worker()
    ahead = Ahead(worker)
    worker.pieces.clear()
    ahead.offer("first", [lambda: "again"])
    ahead.offer("second", [lambda: worker.pieces["first"].set_result("there") or "here"])
    ahead.offer("third", [lambda: "one", lambda: "two"])
    return worker, ahead


def test_the_worker_takes_one_piece_at_a_time_from_the_end(busy):
    worker, ahead = busy
    assert list(worker.pieces) == ["first"]
    worker.pieces["first"].set_result("there")
    ahead.close()
    worker.pieces["third"].set_result("two, there")
    assert (ahead.results("third"), ahead.results("unknown")) == (["one", "two, there"], [])


def test_the_run_does_the_next_piece_rather_than_wait(busy):
    worker, ahead = busy
    assert (ahead.results("first"), ahead.results("second")) == (["there"], ["here"])
    assert "second" not in worker.pieces


def test_a_failed_piece_is_done_again_and_none_begins_after_the_end(busy):
    worker, ahead = busy
    ahead.close()
    worker.pieces["first"].set_exception(MemoryError())
    assert (ahead.results("first"), list(worker.pieces)) == (["again"], ["first"])


@pytest.mark.parametrize("name", ["period_shifts", "gompertz_fits", "fertility_tables"])
def test_a_measure_in_pieces_equals_it_whole(monkeypatch, name):
    monkeypatch.setattr(_building, "_PIECE", 2)
    vintages = {}
    for seed, code in enumerate(["b", "A", "é", "Z", "a"]):
        rows = replace(PLACES[0], first_year=2000 - 10 * seed, last_year=2015, seed=seed).rows()
        kinds = ["rates", "rates_by_order"] if code in "Aé" else ["rates"]
        vintages[code] = Vintage({kind: Series(kind, code, None, rows, ()) for kind in kinds})
    settings = dict.fromkeys(sorted(vintages), MethodSettings())
    tables = Tabulation(vintages, settings)
    pieces = list(_building._pieces(name, {parent: tables[parent] for parent in MEASURES[name].parents}, settings))
    assert len(pieces) == 3
    pd.testing.assert_frame_equal(joined([work() for work in pieces]), tables[name])
