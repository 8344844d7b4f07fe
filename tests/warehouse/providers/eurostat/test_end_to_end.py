"""One home, with downloads from a local server and the UN's file."""

import pytest
from python_calamine import CalamineWorkbook

from tests.eurostat_server import EurostatServer
from tests.provider_files import birth_cells, json_stat, rate_cells, tsv, un_csv

YEARS = range(2005, 2021)


@pytest.fixture(scope="module")
def downloaded(homes):
    """Downloaded twice with a revision between, in the same last year; Greece also comes as JSON-stat."""
    made, cells = homes(), rate_cells(("SE", "EL", "MT"), YEARS)
    cells.loc[(cells["geo"] == "SE") & (cells["time"] == 2012), "flag"] = "b"
    cells.loc[cells["geo"] == "MT", "value"] *= 1000
    revised = cells.assign(value=cells["value"].mask((cells["age"] == "Y30") & (cells["time"] == 2020), 0.1))
    tables = {"demo_frate": tsv(cells), "demo_fordagec": tsv(birth_cells(years=YEARS))}
    with EurostatServer(tables) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("EUROSTAT_BASE_URL", server.url)
        made.ok("download", "eurostat")
        tables["demo_frate"] = tsv(revised)
        made.ok("download", "eurostat")
        (made.home.inbox / "el.json").write_bytes(json_stat(cells[cells["geo"] == "EL"], updated="2022-01-01"))
        (made.home.inbox / "un.csv").write_bytes(un_csv(2024, 5))
        made.ok("refresh")
        for path in made.home.inbox.iterdir():
            path.unlink()
        made.ok("download", "eurostat")
    return made


def test_a_revised_table_is_a_release_and_an_unchanged_one_is_not(downloaded):
    counts = "SELECT population, count(*) FROM releases WHERE table_name = 'rates' AND population < 'w' GROUP BY 1"
    assert dict(downloaded.rows(counts)) == {"eurostat:EL": 3, "eurostat:SE": 2}
    assert downloaded.rows("SELECT DISTINCT year, age, new_asfr FROM revisions WHERE birth_order = 0") == [
        (2020, 30, 0.1)
    ]
    assert "up to date" in downloaded.ok("refresh").out


def test_the_check_against_eurostats_tfr_finds_the_revised_year(downloaded):
    failed = "SELECT DISTINCT year FROM quality_results WHERE check_name = 'tfr_matches_hfd' AND NOT passed"
    assert downloaded.rows(failed) == [(2020,)]


def test_births_split_the_rates(downloaded):
    first = "SELECT sum(asfr) FROM rates_by_order WHERE population = 'eurostat:SE' AND year = 2010 AND birth_order = 1"
    assert downloaded.one(first) == pytest.approx(0.45 * 1.602, abs=1e-4)


def test_a_break_lowers_the_grade(downloaded):
    around = (
        "SELECT year, tfr_star_grade FROM period_fertility WHERE population = 'eurostat:SE' AND year IN (2006, 2012)"
    )
    assert dict(downloaded.rows(around)) == {2006: "firm", 2012: "doubtful"}


@pytest.mark.parametrize(
    ("population", "due", "not_due"),
    [("eurostat:SE", "non-commercially", "United Nations"), ("wpp:CIV", "CC BY 3.0 IGO", "Source: Eurostat")],
)
def test_an_export_credits_only_the_providers_of_its_populations(downloaded, tmp_path, population, due, not_due):
    for form in ("csv", "xlsx"):
        chosen = "--table", "sources", "--table", "populations", "--population", population
        downloaded.ok("export", tmp_path, "--format", form, *chosen)
    sheet = str(CalamineWorkbook.from_path(tmp_path / "fertempo.xlsx").get_sheet_by_name("citation").to_python())
    for text in (sheet, *((tmp_path / name).read_text("utf-8") for name in ("CITATION.txt", "sources.csv"))):
        assert due in text
        assert not_due not in text
    assert ("Côte".encode() in (tmp_path / "populations.csv").read_bytes()) == (population == "wpp:CIV")


def test_an_export_suggests_the_providers_name_for_a_population(downloaded, tmp_path):
    assert "Did you mean eurostat:SE?" in downloaded.refused("export", tmp_path, "--population", "se")
