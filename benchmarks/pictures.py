"""`make pictures`: the README's pictures of the report and the lineage, from the demo's simulated data."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from benchmarks.browser import FERTEMPO, chromium, running_ui

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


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
            page.set_viewport_size({"width": 2000, "height": 1274})
            page.goto(f"{address}/asset-groups/{quote('+key:period_fertility', safe='')}")
            page.locator("foreignObject").first.wait_for(timeout=90_000)
            page.keyboard.press("Alt+e")  # opens every group
            page.wait_for_timeout(8000)
            page.screenshot(path=PICTURES / "lineage.png")


if __name__ == "__main__":
    main()
