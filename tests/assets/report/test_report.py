"""The report's pages and charts."""

import re
from collections import defaultdict

import numpy as np
import pytest
from playwright.sync_api import expect

from assets.report.measures import STYLES
from estimators.curves.gompertz import Gompertz
from estimators.curves.hadwiger import Hadwiger
from tests.driver import AWKWARD_NAMES
from tests.report_page import MAIN, charts, drawn, opened, saved, saved_rows, trace_of

NO_ORDERS = "they need rates by birth order"


def overlap(one, other):
    sides = (("left", "right"), ("top", "bottom"))
    return all(min(one[end], other[end]) - max(one[start], other[start]) > 2 for start, end in sides)


def test_the_report_is_small_enough_to_send(main_job):
    """15 MB for 40 populations."""
    assert main_job.home.report.stat().st_size < 15e6 * main_job.one("select count(*) from populations") / 40


@pytest.mark.parametrize("width", [1300, 390])
def test_every_page_draws_labelled_charts_that_fit_the_screen(browser, main_job, width):
    colours = defaultdict(set)
    with opened(browser, main_job, width=width) as page:
        pages = {
            "#overview": 2,
            "#population/SWE": 16,
            "#population/HRV": 9,  # too short for recuperation
            "#changes": 0,
            "#quality": 0,
            "#sources": 0,
        }
        for address, count in pages.items():
            page.evaluate("(address) => { history.replaceState(null, '', address); showPage(); }", address)
            found = charts(page)
            assert len(found) == count
            for chart in found.values():
                assert all(chart["axes"])
                assert len(chart["how"]) > 30
                labels = chart["labels"]
                assert not any(overlap(one, other) for at, one in enumerate(labels) for other in labels[:at])
                assert all(label["right"] <= width for label in labels)
                for trace in (trace for trace in chart["traces"] if trace["meta"]):
                    colours[trace["meta"]].add(trace["colour"])
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert not re.search("undefined|NaN|null|None|object", page.locator("main").inner_text())
    assert colours == {measure: {STYLES[measure]["colour"]} for measure in colours}


def test_a_populations_charts_show_the_warehouses_numbers(browser, main_job):
    with opened(browser, main_job, "#population/SWE") as page:
        expect(page.locator(".findings")).to_contain_text("was 1.43 children per woman in 2024")
        opening = {label["text"] for label in charts(page)[MAIN]["labels"]}
        for measure in ("TFR†", "TFR*", "ACF"):
            page.get_by_label(measure, exact=True).check()
        page.get_by_label("Cohort", exact=True).select_option("1985")
        found, rows = charts(page), saved_rows(page)
        box = page.locator(".plot").first.locator(".nsewdrag")
        box.drag_to(box, source_position={"x": 700, "y": 99}, target_position={"x": 900, "y": 99}, force=True, steps=3)
        zoomed = charts(page)[MAIN]
        assert 2005 < zoomed["span"][0] < zoomed["span"][1] < 2029
        assert max(label["right"] for label in zoomed["labels"]) > 1150
        page.locator("figure").first.get_by_role("button", name="All years").click()
        assert charts(page)[MAIN]["span"] == pytest.approx([1891, 2029], abs=1.2)
    adjusted = found[MAIN]
    assert adjusted["span"] == pytest.approx([1980, 2029], abs=0.5)
    assert {text.split(" to")[0] for text in opening} == {"TFR", "Adjusted TFR", "TFR forecast"}
    assert "TFR* to 2021" in {label["text"] for label in adjusted["labels"]}
    period = "select year, {} from period_fertility where population = 'SWE'"
    assert drawn(adjusted, "TFR") == pytest.approx(dict(main_job.rows(period.format("tfr"))), abs=1e-6)
    headline = dict(main_job.rows(period.format("adjusted_tfr")))
    assert drawn(adjusted, "Adjusted TFR") == pytest.approx(headline, abs=1e-6)
    fan = [[float(row[name]) for name in ("year", "value", "lower_95")] for row in rows if row["year"] > "2024"]
    forecast = main_job.rows("select year, tfr, lower_95 from period_forecast where population = 'SWE' order by year")
    assert np.array(fan) == pytest.approx(np.array(forecast), abs=1e-6)
    dagger = dict(main_job.rows(period.format("coalesce(tfr_dagger_nowcast, tfr_dagger)")))
    assert drawn(adjusted, "TFR†") == pytest.approx(dagger, abs=1e-6)
    (last,) = (row for row in rows if (row["series"], row["year"]) == ("TFR† nowcast", "2024"))
    columns = "tfr_dagger_nowcast, nowcast_lower_80, nowcast_upper_80, nowcast_grade"
    assert (2024, *(float(last[name]) for name in ("value", "lower_80", "upper_80")), last["grade"]) == pytest.approx(
        main_job.rows(period.format(columns))[-1], abs=1e-6
    )
    assert min(int(row["year"]) for row in rows) == 1891
    assert drawn(found["Completed cohort fertility"], "Completed")[1990] == pytest.approx(
        main_job.one("select completed from cohort_fertility where population = 'SWE' and cohort = 1990"), abs=1e-6
    )
    cohort, own = found["The women born in 1985"], "where population = 'SWE' and cohort = 1985 and basis = 'rr'"
    rates = main_job.rows("select age, asfr from rates where population = 'SWE' and year - age = 1985")
    assert drawn(cohort, "Observed") == pytest.approx(dict(rates), abs=1e-9)
    for name, curve, query in (
        ("Gompertz", Gompertz(), f"select k, modal_age, b from gompertz_fits {own} and method = 'gompertz'"),
        (
            "With infertility",
            Gompertz((33, 45)),
            f"select k, modal_age, b from gompertz_fits {own} and method <> 'gompertz'",
        ),
        ("Hadwiger", Hadwiger(), f"select k, mean_age, b from hadwiger_fits {own}"),
    ):
        points = drawn(cohort, name)
        expected = curve.evaluate(np.array(main_job.rows(query)), np.array(list(points)) + 0.5)[0][0]
        assert list(points.values()) == pytest.approx(expected, abs=1e-5)


def test_the_splits_and_parities_show_the_warehouses_numbers(browser, main_job):
    with opened(browser, main_job, "#population/FIN") as page:
        page.get_by_label("From", exact=True).select_option("2011")
        page.get_by_label("To", exact=True).select_option("2018")
        found, orders = charts(page), saved_rows(page, "Change by order and age, 2011–2018")
        record_rows = saved_rows(page, "The forecasts of")
        sentences = page.locator(".findings").inner_text()
    changes = main_job.rows(
        """select sum(contribution), sum(contribution) filter (age < 25) from parity_decomposition
        where population = 'FIN' and year between 2012 and 2018
        group by rollup (birth_order) order by birth_order"""
    )
    assert np.array([[row["change"], row["under_25"]] for row in orders], float) == pytest.approx(
        np.array(changes), abs=1e-5
    )
    assert "fell by 0.42. First births make 74% of that" in found["Change by order and age, 2011–2018"]["how"]
    made_up = main_job.one("select recuperated from cohort_recuperation where population = 'FIN' and cohort = 1975")
    assert drawn(found["Births postponed, and made up"], "Made up")[1975] == pytest.approx(made_up, abs=1e-5)
    effects = "select year, tempo_effect from adjusted_fertility where population = 'FIN' and year >= 2010"
    effect = dict(main_job.rows(effects))
    assert drawn(found["Tempo and quantum since 2010 (Adjusted TFR)"], "Tempo") == pytest.approx(
        {year: value - effect[2010] for year, value in effect.items()}, abs=1e-5
    )
    childless = 100 * main_job.one("select childless from cohort_parity where population = 'FIN' and cohort = 1989")
    assert drawn(found["How many children women end with"], "Childless")[1989] == pytest.approx(childless, abs=1e-3)
    assert f"born in 1989, {childless:.0f}% are expected to stay childless" in sentences
    assert "assumes no migration" in sentences
    assert "assumes no migration" in found["How many children women end with"]["how"]
    (title,) = (title for title in found if title.startswith("The forecasts of 2023-09-06"))
    misses = "select cohort, -error, inside_80 from forecast_record where population = 'FIN' and last_age < 40"
    record = main_job.rows(misses)
    assert drawn(found[title], "What happened") == pytest.approx({row[0]: row[1] for row in record}, abs=1e-5)
    assert [row["inside_80"] for row in record_rows] == [str(row[2]).lower() for row in sorted(record)]
    assert f"Of {len(record)} cohorts, {sum(row[2] for row in record)} came within" in found[title]["how"]


def test_every_chart_is_on_paper_without_scrolling(browser, main_job):
    count = """() => addEventListener("beforeprint", () => {
        window.onPaper = [...document.querySelectorAll(".plot")]
            .map((plot) => plot.querySelector("svg")?.width.baseVal.value);
    })"""
    with opened(browser, main_job) as page:
        assert page.locator(".spark:has(path[stroke='#111111'])").count() == main_job.one(
            "select count(*) from populations"
        )
        page.evaluate(count)
        page.evaluate("() => { history.replaceState(null, '', '#population/SWE'); showPage(); }")
        page.pdf()
        assert page.evaluate("onPaper") == [680] + [334] * 15
        page.wait_for_timeout(100)
        assert charts(page)[MAIN]["width"] > 1000


def test_the_overview_sorts_searches_compares_and_links(browser, main_job):
    with opened(browser, main_job) as page:
        page.get_by_role("button", name="TFR", exact=True).click()
        lowest = main_job.rows("select name, tfr, adjusted_tfr, kind from countries order by tfr")
        names = page.locator("tbody td:first-child a").filter(visible=True)
        assert names.all_inner_texts() == [row[0] for row in lowest]
        ranking = charts(page)["The latest TFR, and the TFR without timing"]
        whole = np.array([row[1:3] for row in lowest if row[3] == "country"])
        dots = np.array([trace_of(ranking, name)["y"] for name in ("TFR", "Adjusted TFR")]).T
        assert dots == pytest.approx(whole, abs=1e-6)
        for _ in range(2):
            page.get_by_role("button", name="Family size", exact=True).click()
        largest = main_job.rows("select name from countries order by completed desc limit 5")
        assert names.all_inner_texts()[:5] == [name for (name,) in largest]
        page.get_by_label("Add a population").select_option(label="Japan")
        before = charts(page)["TFR compared"]
        page.get_by_label("Remove Denmark").click()
        page.get_by_label("Measure", exact=True).select_option(label="TFR†")
        after = charts(page)["TFR† compared"]
        colours = {label["text"]: trace_of(after, label["text"])["colour"] for label in after["labels"]}
        assert colours == {name: trace_of(before, name)["colour"] for name in ("Finland", "Sweden", "Japan")}
        assert len(set(colours.values())) == 3
        assert {row["population"] for row in saved_rows(page, "TFR† compared")} == {"FIN", "SWE", "JPN"}
        page.get_by_label("Search populations").fill("gérmany ST")
        assert sorted(names.all_inner_texts()) == ["East Germany", "West Germany"]
        expect(page.locator(".spark").filter(visible=True)).to_have_count(2)
        page.get_by_label("Search populations").fill("jpn")
        page.keyboard.press("Enter")
        expect(page.get_by_text(NO_ORDERS)).to_be_visible()
        page.get_by_role("link", name="Changes").click()
        expect(page.get_by_role("row", name=re.compile("Finland rates 2025-07-24 2023-09-06 2 93"))).to_be_visible()
        expect(page.locator("footer")).to_contain_text("Max Planck Institute")


def test_names_stay_text_in_the_page_and_in_what_is_saved(browser, awkward_names):
    with opened(browser, awkward_names) as page:
        expect(page.locator("header")).to_contain_text("simulated")
        assert [label["text"] for label in charts(page)["TFR compared"]["labels"]] == sorted(AWKWARD_NAMES)[:3]
        for name in AWKWARD_NAMES:
            page.get_by_label("Go to a population").select_option(label=name)
            expect(page.locator("h1")).to_have_text(name)
            assert page.locator("b, i").count() == 0
            assert {row["name"] for row in saved_rows(page)} == {f"'{name}" if name[0] == "=" else name}
        expect(page.get_by_text(NO_ORDERS)).to_be_visible()
        assert saved(page, "PNG").startswith(b"\x89PNG")
        picture = saved(page, "SVG").decode()
    assert all(words in picture for words in ("<svg", "Hara [bold]: The TFR", "simulated", "Children per woman"))


def test_the_command_writes_the_report_again(two_places, tmp_path):
    two_places.ok("report", "--output", tmp_path / "copy.html")
    assert (tmp_path / "copy.html").read_bytes() == two_places.home.report.read_bytes()
