"""The report of warehouses that are edited to hold what a refresh of two simulated places does not."""

import json
import shutil
from types import SimpleNamespace

import duckdb
import numpy as np
import pytest
from playwright.sync_api import expect

from assets.report.data import report_data
from assets.report.page import write_report
from tests.report_page import MAIN, charts, drawn, opened, saved_rows, trace_of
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


def test_the_overview_filters_by_provider(browser, edited):
    made = edited("update populations set simulated = false, provider = if(name = 'North', 'eurostat', 'wpp')")
    with opened(browser, made) as page:
        page.get_by_label("Provider", exact=True).select_option("UN WPP")
        assert page.locator("tbody td:first-child a").filter(visible=True).all_inner_texts() == ["South"]


def test_the_overview_has_no_column_of_childlessness_without_one_figure(browser, edited):
    for value, columns in (("0.2", 1), ("NULL", 0)):
        with opened(browser, edited(f"update countries set childless = {value}")) as page:
            assert page.get_by_role("button", name="Childless", exact=True).count() == columns


def test_without_a_fertility_table_the_split_by_order_stands_in(browser, edited, two_places):
    with opened(browser, edited("delete from parity_decomposition"), "#population/North") as page:
        page.get_by_label("From", exact=True).select_option("2000")
        page.get_by_label("To", exact=True).select_option("2010")
        orders = saved_rows(page, "Change by order, 2000–2010")
    changes = two_places.rows(
        """select sum(b.tfr_star_smoothed - a.tfr_star_smoothed), sum(b.tempo_effect - a.tempo_effect)
        from period_by_order a join period_by_order b using (population, birth_order)
        where population = 'North' and a.year = 2000 and b.year = 2010 and birth_order > 0
        group by rollup (birth_order) order by birth_order"""
    )
    shown = np.array([[row["quantum"], row["tempo"]] for row in orders], float)
    assert shown == pytest.approx(np.array(changes), abs=1e-5)


def test_a_countrys_sources_link_to_each_other_and_are_credited(browser, edited):
    made = edited("""
        update populations set country = 'SWE', simulated = false, provider = if(name = 'North', 'eurostat', 'wpp'),
            territory = 'SWE', answers = name = 'North';
        delete from countries where population = 'South';
        insert into sources by name select provider as checksum, '' as member, 'rates' as content, 'f' as file,
            provider, false as simulated, 'Cite ' || provider || '.' as citation,
            'terms of ' || provider as licence from populations;
        update populations set last_year = 2018 where name = 'South';
        update releases set checksums = if(population = 'North', 'eurostat', 'wpp');
        insert into caveats select 'North', 'rates', 'estimated', unnest([2001, 2002, 2019]), '<b>guessed</b>';
    """)
    with opened(browser, made) as page:
        assert page.locator("tbody td:first-child").all_inner_texts() == ["North\nEurostat"]
        page.get_by_role("link", name="North").first.click()
        page.get_by_role("link", name="South, UN WPP 1975–2018").click()
        expect(page.locator(".about")).to_contain_text("Cite wpp. Terms: terms of wpp.")
        expect(page.locator(".relatives")).to_contain_text("see North, which runs to 2019")
        page.get_by_role("link", name="North", exact=True).click()
        expect(page.locator(".relatives")).not_to_contain_text("runs to")
        expect(page.locator(".about")).to_contain_text("2001–2002, 2019: <b>guessed</b>")
        expect(page.locator(".about")).not_to_contain_text("wpp")
        page.get_by_role("link", name="compare the sources").click()
        expect(page.get_by_label("Remove South")).to_be_in_viewport()


def test_each_grade_has_its_look_and_no_line_crosses_a_gap(browser, edited):
    made = edited("""
        update tfr_star set grade = if(year < 1990, 'firm', if(year < 2000, 'provisional', 'doubtful'));
        delete from tfr_star where year = 1980;
    """)
    with opened(browser, made, "#population/North") as page:
        page.get_by_label("TFR*", exact=True).check()
        chart = charts(page)[MAIN]
    firm, provisional, doubtful = (f"TFR*, {grade}" for grade in ("firm", "provisional", "doubtful"))
    assert len({str(trace_of(chart, name)["look"]) for name in (firm, provisional, doubtful)}) == 3
    assert trace_of(chart, firm)["x"] == [*range(1976, 1980), None, *range(1981, 1990), None]
    assert list(drawn(chart, provisional)) == list(range(1989, 2000))
    assert min(drawn(chart, doubtful)) == 1999


def test_a_warehouse_from_before_grades_and_parities_still_has_its_report(browser, edited):
    made = edited("""
        drop table period_parity; drop table cohort_parity; drop table caveats;
        create table old as select columns(lambda name: name not like '%grade' and name not like 'adjusted%')
            from period_fertility;
        drop view period_fertility; alter table old rename to period_fertility;
        drop table sentences; drop table countries; drop table adjusted_fertility; drop table period_forecast;
    """)
    with opened(browser, made, "#population/North") as page:
        expect(page.locator("header")).to_contain_text("An earlier version")
        expect(page.locator(".findings")).to_have_text("Run fertempo refresh for the sentences.")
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
