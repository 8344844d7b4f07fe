import shutil
from pathlib import Path

import pytest

from assets.measures.base import Measure
from tests.driver import simulated_release
from tests.hfd_server import HfdServer


@pytest.fixture(scope="session")
def update(tmp_path_factory):
    """A newer release of the two places."""
    return simulated_release(tmp_path_factory.mktemp("files") / "update", 2023)


@pytest.fixture
def hfd(update, tmp_path, monkeypatch):
    """A local stand-in for the HFD that serves `update`, with its account in the environment."""
    with HfdServer(Path(shutil.make_archive(tmp_path / "HFD", "zip", update)).read_bytes()) as server:
        for name, value in server.environment.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture
def computed(monkeypatch):
    """The name of the table, each time that a population's rows of a measure are computed."""
    calls, rows = [], Measure.rows
    monkeypatch.setattr(Measure, "rows", lambda self, *given: calls.append(self.table.name) or rows(self, *given))
    return calls
