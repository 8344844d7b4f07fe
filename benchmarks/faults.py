"""The long version of the tests of faults: `python -m benchmarks.faults [PART ...] [FOLDER ...]`. It exits 1 on any.

The parts: `damage` to every file of a simulated home in every way; `kills` of a refresh at every step; `upgrades` from
each release of every file in ../shared/inputs and the folders; and `failed-upgrades`, after which that release goes on.
"""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks import upgrades
from benchmarks.browser import FERTEMPO
from benchmarks.checksums import checksums
from benchmarks.populations import regions
from benchmarks.upgrades import Outcomes
from pipelines.simulated import write_release
from warehouse.storage._home import Home


def _overwritten(content: bytes, rng: random.Random) -> bytes:
    changed = bytearray(content)
    for at in rng.sample(range(len(content)), min(len(content), 1 + len(content) // 20_000)):
        changed[at] ^= rng.randrange(1, 256)
    return bytes(changed)


DAMAGE: dict[str, Callable[[bytes, random.Random], bytes | None]] = {
    "overwritten": _overwritten,
    "zeroed": lambda content, _: bytes(min(len(content), 4096)) + content[4096:],
    "cut": lambda content, _: content[: len(content) // 3],
    "junk": lambda _, rng: rng.randbytes(5000),
    "deleted": lambda *_: None,
}


def damage(path: Path, kind: str) -> None:
    """Damage a file, the same way each time."""
    content = DAMAGE[kind](path.read_bytes(), random.Random(f"{path.name} {kind}"))
    path.chmod(0o644)
    path.unlink()
    if content is not None:
        path.write_bytes(content)


def _command(home: Home, *arguments: object) -> list[str]:
    return [FERTEMPO, *map(str, arguments), "--home", str(home.root)]


def _run(home: Home, *arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(_command(home, *arguments), capture_output=True, text=True, check=False)


def _copy(home: Home, name: str) -> Home:
    shutil.rmtree(home.root.with_name(name), ignore_errors=True)
    return Home(shutil.copytree(home.root, home.root.with_name(name)))


def _damaged(old: Home, new: Home, update: Path) -> Outcomes:
    for name in sorted(path.relative_to(old.root) for path in old.root.rglob("*") if path.is_file()):
        for kind in DAMAGE:
            home = _copy(old, "damaged")
            damage(home.root / name, kind)
            status, done = _run(home, "status"), _run(home, "refresh", update)
            if done.returncode:
                remedy = any(word in done.stderr.rpartition("Error: ")[2] for word in ("Restore", "restore", "delete"))
                outcome, right = "refused", remedy and status.returncode == 1
            else:
                outcome, right = "healed", checksums(home) == checksums(new) and not _run(home, "status").returncode
            yield f"{name}, {kind}: {outcome}", right and "Traceback" not in status.stderr + done.stderr


def _killed(old: Home, new: Home, update: Path) -> Outcomes:
    def kill(line: str, delay: float) -> bool | None:
        home = _copy(old, "killed")
        with subprocess.Popen(
            _command(home, "refresh", update), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as process:
            if not any(line in printed for printed in process.stderr or ()):
                return None
            time.sleep(delay)
            process.kill()
        left = checksums(home)
        told = left == checksums(new) or _run(home, "status").returncode == 1
        recovered = not _run(home, "refresh", update).returncode and checksums(home) == checksums(new)
        return left in (checksums(old), checksums(new)) and told and recovered

    for step in count(1):
        if (right := kill(f"[{step}/", 0.03)) is None:
            break
        yield f"killed at step {step}", right
    for delay in (0, 0.1, 0.2, 0.35, 0.5, 0.7):
        yield f"killed {delay} s into publishing", bool(kill("] warehouse", delay))


def _on_todays_home(trial: Callable[[Home, Home, Path], Outcomes], scratch: Path) -> Outcomes:
    old = Home(scratch / "old")
    _run(old, "refresh", scratch / "first").check_returncode()
    new = _copy(old, "new")
    _run(new, "refresh", scratch / "update").check_returncode()
    return trial(old, new, scratch / "update")


def main(arguments: list[str]) -> int:
    folders = [upgrades.ROOT.parent / "shared" / "inputs"]
    parts: dict[str, Callable[[Path], Outcomes]] = {
        "damage": partial(_on_todays_home, _damaged),
        "kills": partial(_on_todays_home, _killed),
        "upgrades": lambda scratch: upgrades.every_file(scratch, folders),
        "failed-upgrades": lambda scratch: upgrades.interrupted(scratch, scratch / "first"),
    }
    folders += [Path(each).resolve(strict=True) for each in arguments if each not in parts]
    wrong = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, year in (("first", 2020), ("update", 2023)):
            places = [replace(place, last_year=year - 1) for place in regions(2)]
            write_release(Path(scratch, name), places, date(year, 7, 1))
        for part in [each for each in arguments if each in parts] or parts:
            for case, right in parts[part](Path(scratch)):
                print(f"{'ok   ' if right else 'WRONG'} {case}", flush=True)
                wrong += not right
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
