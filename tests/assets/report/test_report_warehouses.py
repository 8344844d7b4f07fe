"""The report of warehouses that are edited to hold what a refresh of two simulated places does not."""

import json
import shutil
from types import SimpleNamespace

import duckdb
import pytest
from playwright.sync_api import expect

from assets.report.data import report_data
from assets.report.page import write_report
from tests.report_page import MAIN, charts, drawn, opened, trace_of
from warehouse.output._query import published
from warehouse.storage._home import Home


@pytest.fixture
def edited(two_places, tmp_path):
    def edit(statements):
        home = Home.find(tmp_path)
        shutil.copyfile(two_places.home.published, home.published)
        with duckdb.connect(home.published) as connection:
            connection.execute(statements)
        write_report(home, home.report)
        return SimpleNamespace(home=home)

    return edit


def test_providers_filter_link_and_credit_their_populations(browser, edited):
    made = edited("""
        update populations set country = 'SWE', simulated = false, provider = if(name = 'North', 'eurostat', 'wpp');
        insert into sources by name select provider as checksum, '' as member, 'rates' as content, 'f' as file,
            provider, false as simulated, 'Cite ' || provider || '.' as citation,
            'terms of ' || provider as licence from populations;
        update populations set last_year = 2018 where name = 'South';
        update releases set checksums = if(population = 'North', 'eurostat', 'wpp');
        insert into caveats select 'North', 'rates', 'estimated', unnest([2001, 2002, 2019]), '<b>guessed</b>';
    """)
    with opened(browser, made) as page:
        page.get_by_label("Provider", exact=True).select_option("UN WPP")
        assert page.locator("tbody td:first-child").filter(visible=True).all_inner_texts() == ["South"]
        page.get_by_role("link", name="South").first.click()
        expect(page.locator(".about")).to_contain_text("Cite wpp. Terms: terms of wpp.")
        expect(page.locator(".relatives")).to_contain_text("North (Eurostat), which runs to 2019")
        page.get_by_role("link", name="North (Eurostat)").click()
        expect(page.locator(".relatives")).not_to_contain_text("runs to")
        expect(page.locator(".about")).to_contain_text("2001–2002, 2019: <b>guessed</b>")
        expect(page.locator(".about")).not_to_contain_text("wpp")
        expect(page.locator(".findings")).to_contain_text("The source marks 2019 as estimated.")
        page.get_by_role("link", name="compare them").click()
        expect(page.get_by_label("Remove South")).to_be_in_viewport()


def test_each_grade_has_its_look_and_no_line_crosses_a_gap(browser, edited):
    made = edited("""
        update tfr_star set grade = if(year < 1990, 'firm', if(year < 2000, 'provisional', 'doubtful'));
        delete from tfr_star where year = 1980;
    """)
    with opened(browser, made, "#population/North") as page:
        chart = charts(page)[MAIN]
    firm, provisional, doubtful = (f"TFR*, {grade}" for grade in ("firm", "provisional", "doubtful"))
    assert len({str(trace_of(chart, name)["look"]) for name in (firm, provisional, doubtful)}) == 3
    assert trace_of(chart, firm)["x"] == [*range(1976, 1980), None, *range(1981, 1990), None]
    assert list(drawn(chart, provisional)) == list(range(1989, 2000))
    assert min(drawn(chart, doubtful)) == 1999


def test_a_warehouse_from_before_grades_and_parities_still_has_its_report(browser, edited):
    made = edited("""
        drop table period_parity; drop table cohort_parity; drop table caveats;
        create table old as select columns(lambda name: name not like '%grade') from period_fertility;
        drop view period_fertility; alter table old rename to period_fertility;
    """)
    with opened(browser, made, "#population/North") as page:
        expect(page.locator("header")).to_contain_text("An earlier version")
        expect(page.locator(".findings dd")).to_have_count(1)
        assert len(drawn(charts(page)[MAIN], "TFR†")) == 45


def test_the_packed_rows_are_the_plain_ones(browser, two_places):
    with published(two_places.home) as connection:
        data = report_data(connection)
    assert not data["outdated"]
    with opened(browser, two_places, "#sources") as page:
        unpacked = page.evaluate(
            """() => DATA.populations.map((population) => JSON.stringify(
                Object.fromEntries(Object.keys(DATA.parts).map((part) => [part, rowsOf(population, part)]))))"""
        )
    for population, parts in zip(data["populations"], map(json.loads, unpacked), strict=True):
        assert len(parts["rates"]) == 45 * 44
        for part, rows in parts.items():
            assert bool(rows) == bool(population[part])
            for name, values in (population[part] or {}).items():
                assert [row[name] for row in rows] == pytest.approx(values, abs=3e-6), (part, name)
