"""The whole page."""

from pathlib import Path

from benchmarks.papers import goldstein_2010, goldstein_cassidy_2010, goldstein_cassidy_2014, schoen_2004, schoen_2022
from benchmarks.papers.sources import ORDERS_FILE, RATES_FILE, SWEDEN_FILE, read_sources

PAGE = Path(__file__).resolve().parents[2] / "docs" / "papers.md"

INTRODUCTION = f"""\
# Our figures beside the papers'

`python -m benchmarks.papers HFD_FOLDER` writes this page, and a test keeps it current. The folder holds three files:

- `{RATES_FILE}`: the Human Fertility Database's period rates of July 2025.
- `{ORDERS_FILE}`: rates by order, differenced from its cumulative rates of 2014; exact to 0.001.
- `{SWEDEN_FILE}`: its Swedish rates by order of 2023.

The papers used earlier releases or other sources, so only figures that need no data can match to the last digit.
"""


def page(folder: Path) -> str:
    sources = read_sources(folder)
    return "\n".join(
        [
            INTRODUCTION,
            goldstein_cassidy_2014.section(sources),
            goldstein_cassidy_2010.section(),
            goldstein_2010.section(sources),
            schoen_2004.section(sources),
            schoen_2022.section(sources),
        ]
    )
