"""Reading the report in headless Chromium, with no network."""

import csv
import io
from contextlib import contextmanager

from playwright.sync_api import expect

expect.set_options(timeout=60_000)

MAIN = "The TFR, and the TFR without timing"
DRAWN = "() => undrawn.size === 0 && [...document.querySelectorAll('.plot')].every((plot) => plot.data)"
CHARTS = """() => [...document.querySelectorAll("figure:has(.plot)")].map((figure) => {
    const plot = figure.querySelector(".plot");
    return {
        title: figure.querySelector("h3").textContent, how: figure.querySelector("figcaption").textContent,
        axes: [".xtitle", ".ytitle"].map((axis) => plot.querySelector(axis)?.textContent),
        span: plot.layout.xaxis.range, width: plot.layout.width,
        labels: [...plot.querySelectorAll(".annotation-text")].map((label) =>
            ({ text: label.textContent, ...label.getBoundingClientRect().toJSON() })),
        traces: plot.data.map(({ name, meta, x, y, line, marker, fillcolor, opacity }) =>
            ({ name, meta, x, y, look: [line?.dash, opacity], colour: line?.color ?? fillcolor ?? marker?.color })),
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
    expect(page.locator("h1")).to_be_visible()
    yield page
    context.close()
    assert faults == []


def charts(page):
    """Plotly's charts of the page, once they are drawn."""
    while not page.evaluate(DRAWN):
        page.wait_for_timeout(100)
    return {chart["title"]: chart for chart in page.evaluate(CHARTS)}


def trace_of(chart, name):
    (trace,) = (trace for trace in chart["traces"] if trace["name"] == name)
    return trace


def drawn(chart, name):
    trace = trace_of(chart, name)
    return {x: y for x, y in zip(trace["x"], trace["y"], strict=True) if y is not None}


def saved(page, form, title=MAIN):
    with page.expect_download() as download:
        page.locator("figure", has=page.get_by_role("heading", name=title)).get_by_role("button", name=form).click()
    return download.value.path().read_bytes()


def saved_rows(page, title=MAIN):
    return list(csv.DictReader(io.StringIO(saved(page, "CSV", title).decode("utf-8-sig"))))
