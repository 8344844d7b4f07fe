"""`make pictures`: the README's pictures of the report, on simulated data, and of the lineage. It needs Graphviz."""

import subprocess
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from assets.steps import STEPS
from benchmarks.browser import FERTEMPO, chromium

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
_HEADLINES = ("period_forecast", "period_fertility", "cohort_fertility", "period_parity", "cohort_parity")
_TINTS = ("#e3e7ec", "#cfe6f5", "#fbe7bd", "#f3dbe8", "#ccece2", "#e2d9f0", "#f7d9c4")
_LAYOUT = """
    graph [rankdir=LR, nodesep=0.12, ranksep=0.24, pad=0.1, dpi=130]
    node [shape=box, style="rounded,filled", color="#556070", fontname=Helvetica, fontsize=15, height=0.42]
    edge [color="#7d8795", arrowsize=0.6]
"""


def _ancestors(name: str) -> set[str]:
    return (
        {each for parent in STEPS[name].parents for each in (parent, *_ancestors(parent))} if name in STEPS else set()
    )


def _lineage() -> str:
    """The assets behind the headline tables, tinted by group. An edge that a longer path implies is left out."""
    names = sorted({*_HEADLINES, *(each for name in _HEADLINES for each in _ancestors(name))})
    groups = {name: STEPS[name].group if name in STEPS else "inputs" for name in names}
    tints = dict(zip(dict.fromkeys(["inputs", *groups.values()]), cycle(_TINTS)))
    lines = [f"{{rank=same {' '.join(_HEADLINES)}}}"]
    for name in names:
        lines.append(f'{name} [fillcolor="{tints[groups[name]]}", penwidth={3 if name in _HEADLINES else 1}]')
        parents = STEPS[name].parents if name in STEPS else ()
        lines += [f"{each} -> {name}" for each in parents if not any(each in _ancestors(other) for other in parents)]
    return "\n".join(["digraph {", _LAYOUT, *lines, "}"])


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    subprocess.run(["dot", "-Tpng", "-o", PICTURES / "lineage.png"], input=_lineage(), text=True, check=True)
    with TemporaryDirectory() as folder, chromium() as browser:
        home = Path(folder)
        subprocess.run([FERTEMPO, "demo", "--home", home], check=True, stdout=subprocess.DEVNULL)
        page = browser.new_page(viewport={"width": 1240, "height": 1400})
        page.goto(f"{(home / 'report.html').as_uri()}#population/Cohortia")
        page.locator(".xtitle").first.wait_for()
        bottom = page.locator("figure").first.evaluate("(figure) => figure.getBoundingClientRect().bottom")
        page.screenshot(path=PICTURES / "report.png", clip={"x": 0, "y": 0, "width": 1240, "height": bottom + 12})


if __name__ == "__main__":
    main()
