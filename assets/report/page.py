"""Writing the report: the data, Plotly and our scripts in one file that asks nothing of the network."""

import json
from importlib.resources import files
from pathlib import Path

import jinja2

from assets.report.data import report_data
from warehouse.files import write_whole
from warehouse.output._query import published
from warehouse.storage._home import Home

_SCRIPTS = (
    *("data", "elements", "series", "strokes", "plotting", "saving", "figure"),
    *("period", "split", "decomposition", "cohorts", "parity", "models", "record", "population"),
    *("ranking", "comparison", "overview", "provenance", "main"),
)


def write_report(home: Home, path: Path) -> None:
    with published(home) as connection:
        data = report_data(connection, packed=True)
    static = files("assets.report") / "static"
    template = jinja2.Template((static / "report.html").read_text(encoding="utf-8"), autoescape=True)
    page = template.render(
        simulated=[population["name"] for population in data["populations"] if population["simulated"]],
        count=len(data["populations"]),
        outdated=data["outdated"],
        citation=data["citation"],
        # No name in the data can close the script element that holds it.
        data=json.dumps(data, separators=(",", ":"), default=str, allow_nan=False).replace("<", "\\u003c"),
        style=(static / "report.css").read_text(encoding="utf-8"),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
        script="\n".join((static / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS),
    )
    write_whole(path, page)
