"""A home with a joined population: its update, its setting, its credits, and `forget`."""

import pytest
from playwright.sync_api import expect

from tests.hfd_files import simulated_rows, text_of
from tests.monthly_files import HEADER, MonthlyServer, monthly_rows, stff
from tests.provider_files import rate_cells, tsv
from tests.report_page import MAIN, charts, drawn, opened

_OF_THE_PAST = "period_fertility_history", "cohort_fertility_history", "cohort_paths_history", "sources"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Rates to 2015 in HFD's layout, Eurostat's to 2018, and monthly births to August 2020."""
    folder = tmp_path_factory.mktemp("joining")
    (folder / "asfrRR.txt").write_text(text_of(simulated_rows(["SWE"], range(2000, 2016))))
    (folder / "frate.tsv").write_bytes(tsv(rate_cells(["SE"], range(2005, 2019))))
    (folder / "stff.csv").write_bytes(stff(monthly_rows("SWE", dict.fromkeys(range(2015, 2021), 1.6), months=8)))
    (folder / "broken.csv").write_bytes(stff([], HEADER))
    return folder


@pytest.fixture(scope="module")
def joined(homes, files):
    made = homes()
    made.messages = made.ok("refresh", files).err
    return made


def test_every_year_names_its_source_and_every_source_is_cited(joined, tmp_path):
    assert "monthly births that cannot be used" in joined.messages
    spans = "SELECT source, basis, min(year), max(year) FROM series_years GROUP BY ALL ORDER BY 3"
    assert joined.rows(spans) == [
        ("SWE", "rates", 2000, 2015),
        ("eurostat:SE", "rates", 2016, 2018),
        ("stff", "tfrs", 2019, 2019),
        ("stff", "partial_year", 2020, 2020),
    ]
    assert joined.rows("SELECT population, name, territory FROM populations WHERE answers") == [
        ("latest:SWE", "Sweden", "SWE")
    ]
    assert joined.one("SELECT count(*) FROM monthly_births WHERE population = 'SWE'") == 68
    joined.ok("export", tmp_path, "--table", "series_years", "--population", "latest:SWE")
    cited = (tmp_path / "CITATION.txt").read_text("utf-8")
    assert all(each in cited for each in ("from the HFD:", "from Eurostat:", "Short-Term Fertility Fluctuations"))


def test_the_country_has_one_row_with_the_joined_figures(joined):
    figures = "tfr, tfr_lower_80, tfr_grade, adjusted_tfr, adjusted_upper_80, adjusted_grade"
    assert joined.rows(f"SELECT country, name, kind, population, last_year, {figures} FROM countries") == joined.rows(
        f"""SELECT 'SWE', 'Sweden', 'country', population, year, {figures} FROM period_fertility
        WHERE population = 'latest:SWE' AND year = 2020"""
    )
    assert joined.rows("SELECT forecast_year, forecast_tfr FROM countries") == joined.rows(
        "SELECT year, tfr FROM period_forecast WHERE population = 'latest:SWE' AND year = 2025"
    )


@pytest.mark.parametrize("name", ["Sweden", "sweden", "SWE", "SE", "eurostat:SE", "latest:SWE"])
def test_show_answers_from_the_joined_series_by_any_name(joined, name):
    lines = joined.ok("show", name).out.splitlines()
    stored = joined.rows("SELECT text FROM sentences WHERE population = 'latest:SWE' ORDER BY position")
    assert lines[0] == "Sweden (SWE)"
    assert [line for line in lines[1:-2] if line] == [text for (text,) in stored]
    assert lines[2].startswith("Going by the births of only part of the year")
    assert lines[-1].startswith("Source: HFD 2000-2015, Eurostat 2016-2018, HFD's monthly births 2019-2020")


def test_the_page_marks_the_changes_of_source_and_links_to_each(browser, joined):
    with opened(browser, joined, "#country/SWE") as page:
        chart = charts(page)[MAIN]
        marks = page.locator(".plot").first.evaluate("(plot) => plot.layout.shapes.map((shape) => shape.x0)")
        expect(page.locator(".about")).to_contain_text("2020: HFD's monthly births, from 8 months")
        page.get_by_role("link", name="Eurostat 2005–2018").click()
        expect(page.locator(".relatives")).to_contain_text("For the figures to quote, see Sweden, which runs to 2020")
    assert marks == [2015.5, 2018.5]
    assert list(drawn(chart, "TFR forecast")) == list(range(2021, 2026))


def test_an_update_equals_a_rebuild_and_forget_undoes_it(joined, fertempo, files, monkeypatch):
    fertempo.ok("refresh", files / "asfrRR.txt")
    alone = fertempo.contents(*_OF_THE_PAST)
    with MonthlyServer((files / "stff.csv").read_bytes()) as server:
        monkeypatch.setenv("HFD_BASE_URL", server.url)
        fertempo.ok("download", "stff")
    (downloaded,) = fertempo.home.inbox.glob("stff-*.csv")
    fertempo.ok("refresh", files / "frate.tsv", downloaded)
    assert fertempo.contents(*_OF_THE_PAST) == joined.contents(*_OF_THE_PAST)
    fertempo.ok("forget", "frate.tsv", downloaded.name)
    assert fertempo.contents(*_OF_THE_PAST) == alone
    assert fertempo.rows("SELECT DISTINCT population FROM period_fertility_history") == [("SWE",)]


def test_turning_joining_off_is_something_new(joined, homes):
    copy = homes(joined)
    copy.ok("refresh")
    assert not copy.would_run("refresh")
    copy.home.settings_file.write_text("join = false")
    copy.ok("refresh")
    assert copy.rows("SELECT population FROM populations WHERE answers") == [("eurostat:SE",)]
    assert copy.one("SELECT count(*) FROM series_years") == 0
