import os
import subprocess
import sys

from benchmarks.papers.page import PAGE
from tests.real import shared


def run(*arguments):
    command = [sys.executable, "-m", "benchmarks.papers", *arguments]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, cwd=PAGE.parents[1], env=environment, capture_output=True, text=True, check=False)


def test_the_committed_page_is_what_the_command_makes(tmp_path):
    result = run(shared("hfd"), "--output", tmp_path / "papers.md")
    assert result.returncode == 0, result.stderr
    made = (tmp_path / "papers.md").read_text(encoding="utf-8")
    assert made == PAGE.read_text(encoding="utf-8"), "run `make papers`, and check that its words still hold"


def test_a_folder_without_the_files_is_named_and_nothing_is_written(tmp_path):
    result = run(tmp_path, "--output", tmp_path / "papers.md")
    assert result.returncode == 1
    assert "asfrRR.txt" in result.stderr
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "papers.md").exists()
