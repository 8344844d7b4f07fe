"""Real HFD files for tests, parsed without the product's reader so that they can judge it."""

import os
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from estimators.surface import Surface

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(relative):
    """The path of a shared file or folder. Without it the test skips, and in CI fails."""
    path = SHARED / relative
    if not path.exists():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"needs ../shared/{relative}: real HFD data is not part of the project")
    return path


@cache
def hfd_frame(relative):
    """A clean HFD file under `hfd/`, with its own column names and whole-number ages."""
    frame = pd.read_csv(shared(f"hfd/{relative}"), sep=r"\s+", skiprows=2, na_values=".", dtype={"Age": str})
    if "Age" in frame:
        frame["Age"] = frame["Age"].str.rstrip("+-").astype(int)
    return frame


@cache
def hfd_surfaces(relative="2025-07/asfrRR.txt", column="ASFR"):
    """Surfaces by population code. A per-country file gives one, under the code ''."""
    frame = hfd_frame(relative)
    time = "Year" if "Year" in frame else "Cohort"
    groups = frame.groupby("Code") if "Code" in frame else [("", frame)]
    return {code: Surface.from_long(rows[column], rows["Age"], rows[time]) for code, rows in groups}
