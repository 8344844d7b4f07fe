"""The pages on Python run from top to bottom on the real file, and print what they show."""

import re
import shutil
from pathlib import Path

import pytest

from tests.real import shared


@pytest.fixture
def run_page(tmp_path, monkeypatch, capsys):
    """The words that a page's code prints, and those of its blocks of output."""
    shutil.copyfile(shared("hfd/2025-07/asfrRR.txt"), tmp_path / "asfrRR.txt")
    monkeypatch.chdir(tmp_path)

    def run(name):
        page = (Path(__file__).parents[1] / "docs" / name).read_text(encoding="utf-8")
        code, shown = ("".join(re.findall(rf"^```{kind}\n(.*?)^```", page, re.M | re.S)) for kind in ("python", "text"))
        exec(code, {})
        return capsys.readouterr().out.split(), shown.split()

    return run


def test_the_tutorial_leads_to_its_figure_and_its_sentence(run_page, tmp_path):
    printed, shown = run_page("tutorial.md")
    assert printed == shown
    assert "80% interval" in (tmp_path / "finland.html").read_text(encoding="utf-8")


def test_the_reference_of_the_functions_runs(run_page):
    assert {"SWE", "Mine"} <= set(run_page("python.md")[0])
