"""The per-population work on a real Dask scheduler with two workers."""

import pytest

from assets.runtime import _mapping as mapping
from benchmarks.browser import free_port
from benchmarks.cluster import cluster
from benchmarks.populations import regions
from tests.driver import PLACES, simulated_release
from warehouse.errors import FertempoError
from warehouse.loading._request import Request


def test_a_cluster_gives_the_serial_results_though_a_worker_is_killed(homes, tmp_path, monkeypatch):
    files = simulated_release(tmp_path / "files", 2020, [*PLACES, *regions(2)])
    serial, spread = homes(), homes()
    for fertempo in (serial, spread):
        fertempo.take_in(Request((files,)))
    expected = serial.ok("backtest").out  # which computes all that a refresh does, too
    with cluster() as (address, workers):
        result, waits = mapping._result, []

        def killing_one(client, future):
            waits.append(future)
            if len(waits) == 6:  # both workers have tasks in hand
                workers[0].kill()
            return result(client, future)

        monkeypatch.setattr(mapping, "_result", killing_one)
        monkeypatch.setattr("assets.runtime._compute._WORTH_SENDING", 1)  # or so few populations would stay here
        monkeypatch.setattr("assets.runtime._compute._TASK_SIZE", 2)
        assert spread.ok("backtest", "--scheduler", address).out == expected
        assert workers[0].poll() is not None
        assert len(waits) > 50
        assert spread.contents() == serial.contents()

        monkeypatch.setattr(mapping, "NO_WORKER_SECONDS", 1)
        with mapping.mapper(address) as mapper:
            workers[1].kill()
            with pytest.raises(FertempoError, match="no worker"):
                list(mapper(abs, range(4)))


def test_an_unreachable_scheduler_is_a_clear_error(loaded, tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    message = loaded.refused("refresh", simulated_release(tmp_path / "new", 2023), "--scheduler", address)
    assert f"No Dask scheduler answered at {address}" in message
