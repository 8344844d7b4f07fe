"""fertempo inside a user's own process and folder."""

import shutil
import subprocess
import sys

import duckdb
import pytest

import fertempo

NAMES = ("assets", "estimators", "pipelines", "quality", "warehouse")
COUNT = "select count(*) as n from populations"


def test_sql_answers_from_the_newest_file_while_a_notebook_holds_a_connection(loaded, tmp_path):
    published, later = loaded.home.published, tmp_path / "later.duckdb"
    shutil.copyfile(published, later)
    with duckdb.connect(later) as changing:
        changing.execute("delete from populations where population = 'South'")
    with duckdb.connect(published, read_only=True) as notebook:
        assert fertempo.sql(COUNT, home=loaded.home.root)["n"].tolist() == [2]
        later.replace(published)
        assert fertempo.sql(COUNT, home=loaded.home.root)["n"].tolist() == [1]
        assert notebook.execute(COUNT).fetchall() == [(2,)]


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    "arguments", [("script.py",), ("-m", "fertempo", "--version")], ids=["beside a script", "in the working folder"]
)
def test_a_users_files_with_our_packages_names_never_run(tmp_path, arguments):
    for name in NAMES:
        (tmp_path / f"{name}.py").write_text("raise SystemExit('it ran')")
    (tmp_path / "script.py").write_text("import fertempo\nprint(fertempo.compute.__module__)")
    ended = python(tmp_path, *arguments)
    assert (ended.returncode, ended.stdout[:8]) == (0, "fertempo"), ended.stderr
    assert f"{tmp_path / 'warehouse.py'} has the name of fertempo's package" in ended.stderr


def test_one_that_the_user_has_imported_is_named(tmp_path):
    (tmp_path / "quality.py").write_text("")
    ended = python(tmp_path, "-c", "import fertempo, quality; fertempo.read")
    assert ended.returncode == 1
    assert f"{tmp_path / 'quality.py'} has been imported as `quality`" in ended.stderr
    assert "Rename it" in ended.stderr
