"""The report in headless Chromium, with no network."""

import re
from collections import defaultdict
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

from assets.report.measures import STYLES
from estimators.gompertz import Gompertz
from estimators.hadwiger import Hadwiger
from tests.driver import AWKWARD_NAMES

expect.set_options(timeout=60_000)

CHARTS = """() => [...document.querySelectorAll("figure:has(.plot)")].map((figure) => {
    const plot = figure.querySelector(".plot");
    return {
        title: figure.querySelector("h3").textContent, how: figure.querySelector("figcaption").textContent,
        axes: [".xtitle", ".ytitle"].map((axis) => plot.querySelector(axis)?.textContent),
        traces: plot.data.map(({ name, meta, x, y, line, marker, fillcolor }) =>
            ({ name, meta, x, y, dash: line?.dash, colour: line?.color ?? fillcolor ?? marker?.color })),
    };
})"""


@contextmanager
def opened(browser, fertempo, address="", width=1300):
    """The page; on leaving it, there must have been no error and no request."""
    context = browser.new_context(viewport={"width": width, "height": 900}, offline=True)
    page, faults, url = context.new_page(), [], fertempo.home.report.as_uri()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith((url, "data:", "blob:")) or faults.append(request.url))
    page.goto(url + address)
    yield page
    context.close()
    assert faults == []


def charts(page):
    """Every chart of the page, drawn."""
    for plot in page.locator(".plot").all():
        plot.scroll_into_view_if_needed()
        expect(plot.locator(".xtitle")).to_be_attached()
    return {chart["title"]: chart for chart in page.evaluate(CHARTS)}


def drawn(chart, name):
    (trace,) = (trace for trace in chart["traces"] if trace["name"] == name)
    return {x: y for x, y in zip(trace["x"], trace["y"], strict=True) if y is not None}


@pytest.mark.parametrize("width", [1300, 390])
def test_every_page_draws_labelled_charts_that_fit_the_screen(browser, main_job, width):
    assert main_job.home.report.stat().st_size < 15e6 * 29 / 40
    colours = defaultdict(set)
    with opened(browser, main_job, width=width) as page:
        pages = {
            "#overview": 30,
            "#population/SWE": 7,
            "#population/HRV": 7,
            "#changes": 0,
            "#quality": 0,
            "#sources": 0,
        }
        for address, count in pages.items():
            page.evaluate("(address) => { location.hash = address; showPage(); }", address)
            page.wait_for_timeout(100)
            found = charts(page)
            assert len(found) == count
            for chart in found.values():
                assert all(chart["axes"])
                assert len(chart["how"]) > 30
                for trace in (trace for trace in chart["traces"] if trace["meta"]):
                    colours[trace["meta"]].add(trace["colour"])
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert not re.search("undefined|NaN|null|object", page.locator("main").inner_text())
    assert colours == {measure: {STYLES[measure]["colour"]} for measure in colours}


def test_a_populations_charts_show_the_warehouses_numbers(browser, main_job):
    with opened(browser, main_job, "#population/SWE") as page:
        expect(page.locator("h1")).to_have_text("Sweden")
        page.get_by_label("Cohort", exact=True).select_option("1985")
        found = charts(page)
    adjusted = found["The TFR, and the TFR without timing"]
    period = "select year, {} from period_fertility where population = 'SWE' and {}"
    assert drawn(adjusted, "TFR") == pytest.approx(dict(main_job.rows(period.format("tfr", "true"))), abs=1e-5)
    provisional = dict(main_job.rows(period.format("tfr_dagger", "provisional")))
    assert provisional.keys() <= drawn(adjusted, "TFR†, provisional or flagged").keys() - drawn(adjusted, "TFR†").keys()
    assert drawn(adjusted, "ACF, 80% interval")
    assert drawn(found["Completed cohort fertility"], "Forecast")[1990] == pytest.approx(
        main_job.one("select completed from cohort_fertility where population = 'SWE' and cohort = 1990"), abs=1e-5
    )
    cohort, own = found["The women born in 1985"], "where population = 'SWE' and cohort = 1985"
    rates = main_job.rows("select age, asfr from rates where population = 'SWE' and year - age = 1985")
    assert drawn(cohort, "Observed") == pytest.approx(dict(rates), abs=1e-9)
    for name, curve, query in (
        ("Gompertz", Gompertz(), f"select k, modal_age, b from gompertz_fits {own} and method = 'gompertz'"),
        (
            "Gompertz with infertility",
            Gompertz((33, 45)),
            f"select k, modal_age, b from gompertz_fits {own} and method <> 'gompertz'",
        ),
        ("Hadwiger", Hadwiger(), f"select k, mean_age, b from hadwiger_fits {own}"),
    ):
        points = drawn(cohort, name)
        expected = curve.evaluate(np.array(main_job.rows(query)), np.array(list(points)) + 0.5)[0][0]
        assert list(points.values()) == pytest.approx(expected, abs=1e-5)


def test_the_overview_sorts_compares_and_links(browser, main_job):
    with opened(browser, main_job) as page:
        page.get_by_role("button", name="TFR", exact=True).click()
        lowest = (
            "select name from period_fertility join populations using (population) where year = last_year order by tfr"
        )
        assert page.locator("tbody td:first-child").all_inner_texts() == [name for (name,) in main_job.rows(lowest)]
        page.get_by_label("Add a population").select_option(label="Japan")
        page.get_by_label("Remove Austria").click()
        page.get_by_label("Measure", exact=True).select_option(label="TFR†")
        assert [trace["name"] for trace in charts(page)["TFR† compared"]["traces"]] == ["Belarus", "Canada", "Japan"]
        page.get_by_role("link", name="Japan").first.click()
        expect(page.get_by_text("No TFR*: the year has no rates by birth order")).to_be_visible()
        page.get_by_role("link", name="Changes").click()
        expect(page.get_by_role("row", name=re.compile("Finland rates 2025-07-24 2023-09-06 2 93"))).to_be_visible()
        expect(page.locator("footer")).to_contain_text("Max Planck Institute")


def test_a_chart_saves_as_svg_and_png(browser, awkward_names):
    with opened(browser, awkward_names, "#population/%3D1%2B1") as page:
        saved = {}
        for form in ("SVG", "PNG"):
            with page.expect_download() as download:
                page.get_by_role("button", name=form).first.click()
            saved[form] = download.value.path().read_bytes()
    assert saved["PNG"].startswith(b"\x89PNG")
    assert all(words in saved["SVG"].decode() for words in ("<svg", "=1+1: The TFR", "simulated", "Children per woman"))


def test_names_stay_text_and_missing_measures_say_why(browser, awkward_names):
    with opened(browser, awkward_names) as page:
        expect(page.locator("header")).to_contain_text("simulated")
        charts(page)
        assert page.locator(".legendtext").all_text_contents() == sorted(AWKWARD_NAMES)[:3]
        for name in AWKWARD_NAMES:
            page.get_by_label("Go to a population").select_option(label=name)
            expect(page.locator("h1")).to_have_text(name)
            assert page.locator("b, i").count() == 0
        expect(page.get_by_text("No TFR*:")).to_be_visible()


def test_the_command_writes_the_report_again(two_places, tmp_path):
    two_places.ok("report", "--output", tmp_path / "copy.html")
    assert (tmp_path / "copy.html").read_bytes() == two_places.home.report.read_bytes()
