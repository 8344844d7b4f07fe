"""A download that is not wholly loaded fails the refresh, and `status` until it is mended or dismissed."""

import zipfile

import pytest

from tests.driver import LOGIN_PAGE, simulated_release
from tests.eurostat_server import EurostatServer
from tests.provider_files import birth_cells, rate_cells, tsv
from warehouse.errors import FertempoError
from warehouse.loading._request import Request
from warehouse.loading._unloaded import describe_unloaded, report_unusable
from warehouse.providers._registry import DOWNLOADS
from warehouse.storage._archive import read_manifest
from warehouse.storage._state import read_state

UNKNOWN_AGE = tsv(rate_cells().replace({"age": {"Y30": "Y30X"}}))


@pytest.fixture
def eurostat(monkeypatch):
    with EurostatServer({"demo_frate": UNKNOWN_AGE, "demo_fordagec": tsv(birth_cells())}) as server:
        monkeypatch.setenv("EUROSTAT_BASE_URL", server.url)
        yield server.content


def missing(fertempo):
    return " ".join(describe_unloaded(fertempo.home, read_state(fertempo.home), read_manifest(fertempo.home)))


def test_an_unknown_age_fails_the_refresh_after_the_rest_is_published(loaded, eurostat):
    loaded.ok("download", "eurostat")
    result = loaded("refresh")
    assert result.status == 1
    assert "Y30X" in result.err.partition("Error: The download from eurostat is not wholly loaded")[2]
    assert loaded.one("select count(*) from sources where provider = 'eurostat'") == 1
    assert "is unchanged" in loaded.ok("refresh").out
    for path in loaded.home.inbox.iterdir():
        path.unlink()
    status = loaded("status")
    assert (status.status, status.out[:34]) == (1, "FAILED: the download from eurostat")

    loaded.ok("download", "eurostat")  # a year later, and no better
    assert "Y30X" in loaded.refused("refresh")
    assert loaded.ok("dismiss").out == "Dismissed: the download from eurostat.\n"
    loaded.ok("status")
    loaded.ok("download", "eurostat")
    assert "Y30X" in loaded.refused("refresh")

    eurostat["demo_frate"] = tsv(rate_cells())
    loaded.ok("download", "eurostat")
    loaded.take_in(Request())
    assert (missing(loaded), report_unusable(loaded.home)) == ("", [])


def test_the_same_table_put_into_the_inbox_by_hand_counts_while_it_is_there(loaded):
    (loaded.home.inbox / "rates.tsv").write_bytes(UNKNOWN_AGE)
    assert "Y30X" in loaded.refused("refresh")
    loaded.ok("refresh")
    assert loaded("status").out.startswith("FAILED: not loaded: inbox/rates.tsv holds")
    (loaded.home.inbox / "rates.tsv").unlink()
    loaded.ok("status")


def test_a_country_that_can_no_longer_be_used_is_reported(fertempo, eurostat):
    cells = rate_cells()
    for scale in (1, 1000):
        eurostat["demo_frate"] = tsv(
            cells.assign(value=cells["value"].mask(cells["geo"] == "EL", cells["value"] * scale))
        )
        fertempo.ok("download", "eurostat")
        fertempo.take_in(Request())
    (failure,) = report_unusable(fertempo.home)
    assert "gives no eurostat:EL" in failure


@pytest.fixture
def download(fertempo, tmp_path, monkeypatch):
    """Downloads a zip of simulated files, with some members changed or, by None, left out."""

    def fetch(year, changes):
        files = {path.name: path.read_text() for path in simulated_release(tmp_path / str(year), year).iterdir()}

        def save(folder, *_, **__):
            with zipfile.ZipFile(folder / f"HFD-{year}-09-01.zip", "w") as packed:
                for name, text in (files | changes).items():
                    if text:
                        packed.writestr(name, text)
            return [folder / f"HFD-{year}-09-01.zip"]

        monkeypatch.setitem(DOWNLOADS, "hfd", save)
        fertempo.ok("download", "hfd")

    fertempo.home.root.mkdir()
    fetch(2020, {})
    fertempo.take_in(Request())
    return fetch


def test_a_download_that_lacks_a_table_of_the_one_before_is_loaded_and_reported(fertempo, download):
    download(2021, {"asfrRR.txt": None})
    fertempo.take_in(Request())
    assert len(read_manifest(fertempo.home).sources) == 2
    (failure,) = report_unusable(fertempo.home)
    assert "HFD-2021-09-01.zip gives no period rates, as the download before did" in failure
    assert "HFD-2021" in missing(fertempo)


def test_a_download_that_is_refused_blocks_no_other_file(fertempo, download, tmp_path):
    download(2021, {"asfrRR.txt": LOGIN_PAGE})
    simulated_release(fertempo.home.inbox / "by-hand", 2022)
    fertempo.take_in(Request())
    assert any("by-hand" in source.file for source in read_manifest(fertempo.home).sources)
    assert "HFD-2021" in report_unusable(fertempo.home)[0]


def test_a_download_without_any_table_fails(fertempo, download):
    download(2021, {"asfrRR.txt": None, "asfrRRbo.txt": None, "notes.pdf": "%PDF-1.7"})
    with pytest.raises(FertempoError, match=r"from hfd is not wholly loaded.*PDF"):
        fertempo.take_in(Request())
