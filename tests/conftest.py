import os
import pickle
from dataclasses import replace

import pytest
from filelock import FileLock
from hypothesis import settings

from benchmarks.browser import chromium, find_chromium
from quality.validator import Validator
from tests.driver import AWKWARD_NAMES, PLACES, Fertempo, simulated_release
from tests.real import shared

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test is a failed test."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def validator():
    with Validator() as started:
        yield started


@pytest.fixture(scope="session")
def homes(validator, tmp_path_factory):
    """Makes a `Fertempo` with a new home, or with a copy of another's."""
    return lambda like=None: Fertempo(tmp_path_factory.mktemp("run") / "home", validator, like)


@pytest.fixture
def fertempo(homes):
    return homes()


@pytest.fixture(scope="session")
def once(validator, tmp_path_factory):
    """Makes a home by a refresh from each list of files, once for all workers. `printed` holds what each said."""
    base = tmp_path_factory.getbasetemp()
    common = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base

    def make(name, *refreshes):
        made, record = Fertempo(common / name / "home", validator), common / f"{name}.pickle"
        with FileLock(common / f"{name}.lock"):
            if not record.exists():
                record.write_bytes(pickle.dumps([made.ok("refresh", *files) for files in refreshes]))
        made.printed = pickle.loads(record.read_bytes())
        return made

    return make


@pytest.fixture(scope="session")
def two_places(homes, tmp_path_factory):
    """A published home of two simulated populations. Tests that change it take `loaded`, a copy."""
    made = homes()
    made.files = [simulated_release(tmp_path_factory.mktemp("files") / "first", 2020)]
    made.ok("refresh", *made.files)
    return made


@pytest.fixture
def loaded(homes, two_places):
    return homes(two_places)


@pytest.fixture(scope="session")
def awkward_names(once, tmp_path_factory):
    places = [replace(PLACES[1], name=name, first_year=2005) for name in AWKWARD_NAMES]
    return once("awkward_names", [simulated_release(tmp_path_factory.mktemp("files") / "names", 2020, places)])


@pytest.fixture(scope="session")
def main_job(once):
    """The README's refresh, on real data."""
    return once("main_job", [shared("hfd/2025-07"), shared("hfd/nordic-2023")])


@pytest.fixture(scope="session")
def three_releases(once):
    """Real releases, loaded oldest first."""
    return once("three_releases", *([shared(f"hfd/{release}")] for release in ("2014-09", "2020-06", "2025-07")))


@pytest.fixture  # for one test at a time: Playwright runs an event loop, which Dagster's own must not meet
def browser():
    if not find_chromium():
        pytest.skip("needs Chromium on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture(autouse=True, scope="session")
def _no_account_or_home():
    """A developer's own HFD account and home must never be used by a test."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("HFD_EMAIL", "HFD_PASSWORD", "HFD_BASE_URL", "FERTEMPO_HOME"):
            patch.delenv(name, raising=False)
        patch.setenv("EUROSTAT_BASE_URL", "unset-in-tests")  # no address, so a download is refused before any request
        yield
