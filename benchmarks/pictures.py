"""`make pictures`: the README's pictures of the report and the lineage, from the demo's simulated data."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import FERTEMPO, chromium, running_ui

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
_AROUND_THE_GRAPH = """() => {
    const boxes = [...document.querySelectorAll("foreignObject")].map((node) => node.getBoundingClientRect());
    const [x, y] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])) - 12);
    const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])) + 12);
    return { x, y, width: right - x, height: bottom - y };
}"""


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder, chromium() as browser:
        home = Path(folder)
        subprocess.run([FERTEMPO, "demo", "--home", home], check=True, stdout=subprocess.DEVNULL)
        page = browser.new_page(viewport={"width": 1240, "height": 790})
        page.goto(f"{(home / 'report.html').as_uri()}#population/Cohortia")
        page.locator(".xtitle").first.wait_for()
        page.screenshot(path=PICTURES / "report.png")
        with running_ui(home) as address:
            page = browser.new_page(viewport={"width": 1800, "height": 1700}, device_scale_factor=1.5)
            page.goto(f"{address}/assets/period_fertility?view=lineage&lineageScope=upstream&lineageDepth=9")
            page.locator("foreignObject").first.wait_for(timeout=90_000)
            page.wait_for_timeout(8000)
            page.screenshot(path=PICTURES / "lineage.png", clip=page.evaluate(_AROUND_THE_GRAPH))


if __name__ == "__main__":
    main()
