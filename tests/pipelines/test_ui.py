"""Dagster's UI in Chromium, against `fertempo ui`."""

import re
import socket

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.browser import free_port, running_ui
from tests.driver import simulated_release, wait_for

expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def served(homes, two_places):
    fertempo = homes(two_places)
    fertempo.home.settings_file.write_text("settle_seconds = 100000")  # the sensor leaves the inbox to these tests
    with running_ui(fertempo.home.root) as address:
        yield fertempo, address
    assert [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(fertempo.home.dagster)] == []


@pytest.fixture
def page(browser, served):
    page = browser.new_page(base_url=served[1], viewport={"width": 1700, "height": 1100})
    page.set_default_timeout(90_000)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    yield page
    page.close()
    assert [url for url in asked if not url.startswith((served[1], "data:", "blob:"))] == []


def launch(fertempo, page, button):
    """Click, and return the run that starts, once it has ended."""
    anyway = page.get_by_role("button", name=re.compile("Materialize anyway|Confirm|Launch"))
    with fertempo.instance() as instance:
        before = instance.get_runs_count()
        page.get_by_role("button", name=button).click()
        wait_for(lambda: (anyway.is_visible() and anyway.click()) or instance.get_runs_count() > before)
        page.goto("about:blank")  # a page that follows a run costs more than the run
        return wait_for(lambda: [run for run in instance.get_runs(limit=1) if run.is_finished], 400)[0]


def test_the_lineage_reads_from_left_to_right(page):
    page.set_viewport_size({"width": 1700, "height": 2400})  # groups out of view are not drawn
    page.goto("/asset-groups")
    graph = page.locator("foreignObject")
    order = ("inputs", "cohort_completion", "acf", "results", "publishing")
    lefts = [graph.get_by_text(group, exact=True).bounding_box()["x"] for group in order]
    assert lefts == sorted(lefts)


def test_a_headline_asset_shows_its_rows_chart_checks_and_column_lineage(page):
    page.goto("/assets/period_fertility")
    expect(page.get_by_text("Row count")).to_be_visible()
    expect(page.get_by_text("Mean age at birth").first).to_contain_text("From period_shifts.mean_age")
    page.goto("/assets/period_fertility?view=events")
    expect(page.get_by_text("preview", exact=True)).to_be_visible()
    page.get_by_text("Show Markdown").click()
    chart = page.get_by_alt_text("The longest series")
    expect(chart).to_be_visible()
    assert chart.evaluate("image => image.naturalWidth") == 560
    page.goto("/assets/rates?view=checks")
    expect(page.get_by_text("plausible_tfr").first).to_be_visible()


def test_a_run_from_the_command_line_is_in_the_history(page, served):
    page.goto("/runs")
    expect(page.get_by_text(served[0].runs()[0].run_id[:8]).first).to_be_visible()


def test_a_changed_parent_marks_its_child_stale_until_all_is_materialized(page, served):
    fertempo, _ = served
    simulated_release(fertempo.home.inbox / "new", 2023)
    page.goto("/assets/sources")
    assert launch(fertempo, page, re.compile("Materialize$")).is_success
    page.goto("/assets/rates?view=lineage")
    expect(page.get_by_text("Unsynced").first).to_be_visible()

    page.goto("/assets/warehouse")
    assert launch(fertempo, page, re.compile("Materialize$")).is_failure
    assert "is stale: sources has changed" in fertempo("status").out
    assert fertempo.one("select max(year) from rates") == 2019

    page.goto("/asset-groups")
    assert launch(fertempo, page, "Materialize all").is_success
    assert fertempo.one("select max(year) from period_fertility") == 2022
    fertempo.ok("status")


def test_a_busy_port_or_a_second_ui_is_refused(served):
    fertempo, _ = served
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert "--port" in fertempo.refused("ui", "--port", busy.getsockname()[1])
    with fertempo.start("ui", "--port", free_port()) as second:
        assert "already running" in second.communicate()[1]
