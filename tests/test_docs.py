"""The docs run, and match the product."""

import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml
from typer.main import get_command

from pipelines.cli import app
from quality.suites import suite
from warehouse.output._reference import reference_page
from warehouse.storage._settings import Settings
from warehouse.tables.registry import TABLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        if page.stem not in ("tutorial", "python")  # they need a file: see test_tutorial.py
        for number, code in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
        )
    ]


@pytest.mark.parametrize("code", blocks("python"))
def test_an_example_runs(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("query", blocks("sql"))
def test_a_recipe_has_an_answer_on_real_data(main_job, query):
    assert len(main_job.ok("sql", query, "--format", "csv").out.splitlines()) > 1


def test_the_reference_page_is_current():
    assert (ROOT / "docs/tables.md").read_text(encoding="utf-8") == reference_page() + "\n", "run `make docs`"


def test_every_command_option_setting_and_check_is_documented():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = get_command(app).commands
    names = [
        *(f"fertempo {name}" for name in commands),
        *(option for command in commands.values() for each in command.params for option in each.opts if "--" in option),
        *(f"`{name}`" for name in vars(Settings())),
        *(f"`{check.name}`" for table in TABLES.values() for check in suite(table)),
    ]
    assert [name for name in names if name not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings], anchor


def test_the_citation_and_the_changelog_are_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == version
    assert re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.M)[0] == version


def test_the_readme_leads_to_every_page():
    linked = "".join((ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/choosing.md"))
    assert [page.name for page in PAGES[1:] if page.name not in linked] == []


def test_the_wheel_holds_every_file_of_the_packages(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    packed = set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
    files = (
        path
        for name in ("assets", "estimators", "fertempo", "fertempo_paths", "pipelines", "quality", "warehouse")
        for path in (ROOT / name).rglob("*.*")
    )
    assert {path.relative_to(ROOT).as_posix() for path in files if path.suffix != ".pyc"} - packed == set()
