"""`make bench`: every speed target, each beside what it is compared with, measured in the same run.

`python -m benchmarks.speed PART...` runs some parts only, and each stands alone. `wpp`, `regions`, `dask` and
`scheduler` take long, and run only when named. The last three take a number of populations, as in `regions=300`.
All data is simulated but that of `wpp`.
"""

import os
import platform
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import fertempo
from assets.runtime._tabulate import follows_from_rates
from benchmarks import scipy_loop
from benchmarks.browser import FERTEMPO
from benchmarks.checksums import checksums
from benchmarks.cluster import cluster
from benchmarks.plain_loops import looped_iterated
from benchmarks.populations import countries, regions
from benchmarks.standard_executor import EXECUTORS
from benchmarks.timing import Timing, timed
from estimators.shifts.cohort import iterated_shifts, tfr_dagger
from estimators.surface import Surface
from pipelines.simulated import Simulated, write_release
from warehouse.providers.hfd._layouts import ORDER_HEADINGS, ORDERS
from warehouse.storage._home import Home
from warehouse.storage._store import Store
from warehouse.tables.registry import TABLES

FLOOR = [sys.executable, "-c", "import dagster, great_expectations, pandas, scipy.optimize, duckdb"]
REPEATS = 3
HFD_SIZE = 40
WPP = Path(__file__).parents[2] / "shared/sources/wpp"


def _median(runs: Sequence[Timing]) -> Timing:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _beside_the_floor(work: Callable[[], Timing]) -> tuple[Timing, Timing]:
    """The medians of the floor and of the work, taken in turns."""
    timed(FLOOR)  # fills the file cache
    floors, runs = zip(*((timed(FLOOR), work()) for _ in range(REPEATS)), strict=True)
    return _median(floors), _median(runs)


def _verdict(what: str, measured: str, target: str, met: bool) -> None:
    print(f"{what}: {measured}. Target: {target}. {'Met' if met else 'MISSED'}.", flush=True)


def _stages(run: Timing) -> None:
    shares = (f"{stage} {seconds / run.seconds:.0%}" for stage, seconds in run.stages.items())
    print(f"    {run.cpu_seconds:.0f} s of CPU;", ", ".join(shares), flush=True)


@dataclass
class Bench:
    folder: Path

    def files(self, name: str, populations: Sequence[Simulated], year: int = 2025) -> Path:
        write_release(self.folder / name, populations, date(year, 7, 1))
        return self.folder / name

    def fertempo(self, home: str, *arguments: object, program: Sequence[str] = (), one_core: bool = False) -> Timing:
        return timed([*(program or [FERTEMPO]), *arguments, "--home", self.folder / home], one_core=one_core)

    def first_refresh(self, home: str, *arguments: object, **options: Any) -> Timing:
        shutil.rmtree(self.folder / home, ignore_errors=True)
        return self.fertempo(home, "refresh", *arguments, **options)

    @cached_property
    def forty(self) -> Path:
        return self.files("forty", countries(HFD_SIZE))

    @cached_property
    def baseline(self) -> tuple[Timing, Timing]:
        """The floor, and a first refresh of 40 populations. It leaves the home `hfd`."""
        floor, first = _beside_the_floor(lambda: self.first_refresh("hfd", self.forty))
        print(f"The floor: {floor.seconds:.1f} s, {floor.megabytes:.0f} MB.")
        return floor, first

    def make_home(self) -> None:
        """The home `hfd`, with 40 populations."""
        if not (self.folder / "hfd").exists():
            self.first_refresh("hfd", self.forty)

    def refresh(self) -> None:
        floor, first = self.baseline
        ratio = first.seconds / floor.seconds
        measured = f"{first.seconds:.1f} s, {ratio:.2f} floors, {first.megabytes:.0f} MB"
        _verdict("First refresh of 40", measured, "2.2 floors, 1 GB", ratio <= 2.2 and first.megabytes <= 1000)
        _stages(first)

    def light(self) -> None:
        self.make_home()
        floor = _median([timed(FLOOR) for _ in range(REPEATS)])
        for arguments, share in (
            (("refresh", self.forty), 0.25),
            (("--help",), 0.1),
            (("sql", "select * from period_fertility where population = 'SIM0001' and year >= 2010"), 0.1),
            (("status",), 0.1),
        ):
            seconds = statistics.median(self.fertempo("hfd", *arguments).seconds for _ in range(2 * REPEATS + 1))
            what = "Nothing new" if arguments[0] == "refresh" else f"fertempo {arguments[0]}"
            ratio = seconds / floor.seconds
            _verdict(what, f"{seconds:.2f} s, {ratio:.3f} floors", f"{share} floors", ratio <= share)

    def estimators(self) -> None:
        frames = (each.rows() for each in countries(HFD_SIZE))
        surfaces = [Surface.from_long(rows["value"], rows["age"], rows["time"]) for rows in frames]

        def seconds(estimate: Callable[[Surface], object]) -> float:
            started = time.process_time()
            for surface in surfaces:
                estimate(surface)
            return time.process_time() - started

        ours = statistics.median(seconds(lambda each: tfr_dagger(each, iterated_shifts(each))) for _ in range(9))
        loop = statistics.median(seconds(looped_iterated) for _ in range(REPEATS))
        measured = f"{ours:.3f} s, the plain loop {loop:.1f} s: {loop / ours:.0f} times"
        _verdict("Iterated S′ and TFR†", measured, "100 times", loop >= 100 * ours)
        for name, curve in scipy_loop.CURVES.items():
            fits, batch, loop, worst = scipy_loop.compare(
                curve, surfaces[0].midpoints, scipy_loop.fitted_cohorts(surfaces)
            )
            measured = (
                f"{batch:.2f} s, SciPy {loop:.1f} s: {loop / batch:.0f} times; worst error ratio 1 + {worst - 1:.0e}"
            )
            _verdict(
                f"{fits} fits of {name}", measured, "10 times, none worse", loop >= 10 * batch and worst < 1 + 1e-9
            )

    def growth(self) -> None:
        floor, small = self.baseline
        large = self.first_refresh("large", self.files("four-hundred", countries(10 * HFD_SIZE)))
        slower = (large.seconds - floor.seconds) / (small.seconds - floor.seconds)
        larger = large.megabytes / small.megabytes
        measured = (
            f"{large.seconds:.0f} s, {slower:.1f} times above the floor; {large.megabytes:.0f} MB, {larger:.1f} times"
        )
        _verdict("400 populations", measured, "10 times, 4 GB", max(slower, larger) <= 10 and large.megabytes <= 4000)
        _stages(large)

    def update(self) -> None:
        one = self.files("one", [replace(countries(1)[0], last_year=2025)], 2026)
        self.make_home()

        def updated() -> Timing:
            shutil.rmtree(self.folder / "updated", ignore_errors=True)
            shutil.copytree(self.folder / "hfd", self.folder / "updated")
            return self.fertempo("updated", "refresh", one)

        floor, run = _beside_the_floor(updated)
        self.first_refresh("rebuilt", self.forty, one)
        before, after = (Store(Home(self.folder / name)).ledger for name in ("hfd", "updated"))
        changed = {code for code, digest in after["acf"].digests.items() - before["acf"].digests.items()}
        same = checksums(Home(self.folder / "updated")) == checksums(Home(self.folder / "rebuilt"))
        ratio = run.seconds / floor.seconds
        measured = f"{run.seconds:.1f} s, {ratio:.2f} floors; {len(changed)} recomputed; equal to a rebuild: {same}"
        _verdict(
            "One of 40 updated", measured, "1.5 floors, only it, equal", ratio <= 1.5 and same and len(changed) == 1
        )
        _stages(run)

    def python(self) -> None:
        rates = countries(1)[0].rows().rename(columns={"time": "year", "value": "asfr"})
        rates = rates.rename(columns=dict(zip(ORDERS, ORDER_HEADINGS, strict=True)))
        compute, seconds = fertempo.compute, {}
        for table in filter(follows_from_rates, TABLES):
            started = time.perf_counter()
            compute(rates, table)
            seconds[table] = time.perf_counter() - started
        slowest = max(seconds, key=lambda table: seconds[table])
        measured = (
            f"period_fertility {seconds['period_fertility']:.2f} s; the slowest, {slowest}, {seconds[slowest]:.2f} s"
        )
        _verdict("fertempo.compute for one population", measured, "1 s", seconds[slowest] < 1)

    def wpp(self) -> None:
        floor, run = _beside_the_floor(lambda: self.first_refresh("wpp", WPP))
        ratio = run.seconds / floor.seconds
        measured = f"{run.seconds:.0f} s, {ratio:.1f} floors, {run.megabytes:.0f} MB"
        _verdict("The UN's countries", measured, "7 floors, 3 GB", ratio <= 7 and run.megabytes <= 3000)
        _stages(run)

    def regions(self, count: int = 3000) -> None:
        files, floors = self.files("counties", regions(count)), [timed(FLOOR) for _ in range(REPEATS)]
        run = self.first_refresh("regions", files)
        ratio = run.seconds / _median(floors + [timed(FLOOR) for _ in range(REPEATS - 1)]).seconds
        size = (self.folder / "regions" / "report.html").stat().st_size / 1e6
        measured = f"{run.seconds:.0f} s, {ratio:.1f} floors, {run.megabytes:.0f} MB; a report of {size:.0f} MB"
        _verdict(f"{count} small regions", measured, "30 floors, 3 GB", ratio <= 30 and run.megabytes <= 3000)
        _stages(run)

    def dask(self, count: int = 160) -> None:
        arguments = self.files(f"dask-{count}", countries(count)), "--full-fits"
        with cluster() as (address, _):
            spread = self.first_refresh("dask", *arguments, "--scheduler", address).seconds
        one_core, default = (self.first_refresh("dask", *arguments, one_core=held).seconds for held in (True, False))
        measured = (
            f"{spread:.0f} s on two workers, {one_core:.0f} s on one core: {one_core / spread:.2f} times as fast; "
            f"{default:.0f} s without Dask on all cores"
        )
        _verdict(f"Full fits of {count}", measured, "1.5 times", one_core >= 1.5 * spread)

    def scheduler(self, count: int = 300) -> None:
        files, module = self.files("scheduled", regions(count)), (sys.executable, "-m", "benchmarks.standard_executor")
        programs = [(), *((*module, kind) for kind in EXECUTORS)]
        rounds = [[self.first_refresh("scheduler", files, program=each) for each in programs] for _ in range(REPEATS)]
        ours, *others = map(_median, zip(*rounds, strict=True))
        print(f"Our scheduler, {count} regions: {ours.seconds:.1f} s, {ours.megabytes:.0f} MB.")
        _stages(ours)
        for what, run in zip(EXECUTORS.values(), others, strict=True):
            slower = run.seconds / ours.seconds - 1
            measured = f"{run.seconds:.1f} s, {slower:.0%} slower, {run.megabytes:.0f} MB"
            _verdict(f"With {what}", measured, "over 5% slower, or else ours should go", slower > 0.05)
            _stages(run)


def main(parts: Sequence[str]) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    with TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for part in parts or ("refresh", "light", "estimators", "python", "update", "growth"):
            name, *count = part.split("=")
            getattr(bench, name)(*map(int, count))


if __name__ == "__main__":
    main(sys.argv[1:])
