"""The fault benchmark's upgrades: homes that the released commits really wrote, taken from git."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import fertempo_paths  # noqa: F401  # `_one_release` uses the released import paths
from benchmarks import _one_release
from warehouse.errors import FertempoError
from warehouse.files import checksum
from warehouse.output._query import published
from warehouse.storage._archive import read_manifest
from warehouse.storage._home import Home
from warehouse.storage._migrations import FORMAT_VERSION, stored_format

Outcomes = Iterator[tuple[str, bool]]

ROOT = Path(__file__).resolve().parents[1]
RELEASES = ("7480210", "405b6e5")
"""The released commits, oldest first."""
_MAIN = "from pipelines.cli import main; main()"


def unpack(commit: str, scratch: Path) -> Path:
    """The folder with a commit's code."""
    folder = scratch / f"code-{commit}"
    if not folder.exists():
        packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(folder, filter="data")
    return folder


def _start(code: Path, *arguments: object) -> subprocess.Popen[str]:
    """Python, with that code in place of the installed one."""
    command, pipe = [sys.executable, *map(str, arguments)], subprocess.PIPE
    environment = os.environ | {"PYTHONPATH": str(code)}
    return subprocess.Popen(command, cwd=code, env=environment, stdin=pipe, stdout=pipe, stderr=pipe, text=True)


def run(code: Path, home: Home, *arguments: object) -> tuple[int, str]:
    """A command's exit status, and all that it printed."""
    with _start(code, "-c", _MAIN, *arguments, "--home", home.root) as process:
        printed = "".join(process.communicate())
    return process.returncode, printed


def rates_and_names(home: Home) -> set[tuple[object, ...]]:
    queries = ("SELECT population, year, age, asfr FROM rates", "SELECT population, name FROM populations")
    with published(home) as connection:
        return {row for query in queries for row in connection.execute(query).fetchall()}


def _inputs(folders: Sequence[Path]) -> list[Path]:
    """Each content once, and each folder of a few files, which may belong together."""
    paths = sorted(path for folder in folders for path in folder.rglob("*"))
    files = {checksum(path): path for path in paths if path.is_file()}
    together = (path for path in paths if path.is_dir() and 1 < sum(each.is_file() for each in path.iterdir()) < 4)
    return [*files.values(), *together]


def every_file(scratch: Path, folders: Sequence[Path]) -> Outcomes:
    """Each release loads each file that it accepts. After the upgrade, the rows and the names must be the same."""
    inputs = _inputs(folders)
    for commit in RELEASES:
        homes = {str(scratch / commit / str(number)): str(path) for number, path in enumerate(inputs)}
        with _start(unpack(commit, scratch), "-P", _one_release.__file__) as process:
            printed, errors = process.communicate(json.dumps(homes))
        if process.returncode:
            raise RuntimeError(errors)
        accepted = {root: contents for root, contents in json.loads(printed).items() if contents}
        same = 0
        for root, before in accepted.items():
            try:
                fault = None if _one_release.upgrade(Path(root)) == before else "has other rows or names"
            except FertempoError as error:
                fault = f"stops the upgrade: {error}"
            same += not fault
            if fault:
                yield f"{commit}: {homes[root]} {fault}", False
            for kept in read_manifest(Home(Path(root))).readings.values():
                if kept.misread:
                    yield f"{commit}: {homes[root]} is doubtful: {kept.misread}", True
        summary = f"{commit} accepts {len(accepted)} of {len(inputs)} inputs, and {same} stay the same"
        yield summary, 0 < same == len(accepted)
        shutil.rmtree(scratch / commit)


def _still_opens(code: Path, home: Home, before: set[tuple[object, ...]]) -> bool:
    """Whether the earlier release answers, refreshes and finds all well, with the rates that it had."""
    commands = (("sql", "FROM period_fertility"), ("refresh",), ("status",))
    return not any(run(code, home, *command)[0] for command in commands) and rates_and_names(home) == before


def _kill_at(home: Home, line: str, delay: float) -> bool:
    """Kill a refresh after it prints `line`. False if it never does."""
    with _start(ROOT, "-c", _MAIN, "refresh", "--home", home.root) as process:
        found = any(line in printed for printed in process.stderr or ())
        time.sleep(delay)
        process.kill()
    return found


def interrupted(scratch: Path, files: Path, every: int = 20) -> Outcomes:
    """An upgrade fails, or is killed at every so many steps and in publishing. The earlier release then goes on."""
    for commit in RELEASES:
        code, old = unpack(commit, scratch), Home(scratch / f"home-{commit}")
        run(code, old, "refresh", files)
        before = rates_and_names(old)

        def copy(old: Home = old) -> Home:
            shutil.rmtree(scratch / "copy", ignore_errors=True)
            return Home(shutil.copytree(old.root, scratch / "copy"))

        home = copy()
        home.report.unlink()
        home.report.mkdir()  # so the very last step fails
        statuses = [run(ROOT, home, *command)[0] for command in (("dismiss",), ("refresh", "absent"), ("refresh",))]
        home.report.rmdir()
        yield f"{commit} after failed upgrades", statuses == [0, 1, 1] and _still_opens(code, home, before)
        late = [("] warehouse", 0.1), ("] warehouse", 0.4), ("] report", 0), ("] report", 0.3)]
        for steps in (((f"[{step}/", 0.03) for step in count(1, every)), late):
            for line, delay in steps:
                if not _kill_at(home := copy(), line, delay):
                    break
                is_raised = stored_format(home.archive) == FORMAT_VERSION
                opens = not run(ROOT, home, "status")[0] if is_raised else _still_opens(code, home, before)
                upgrades = not run(ROOT, home, "refresh")[0] and before <= rates_and_names(home)
                right = opens and upgrades and stored_format(home.archive) == FORMAT_VERSION
                yield (
                    f"{commit} after an upgrade {'that ended' if is_raised else 'killed'} {delay} s after {line}",
                    right,
                )
