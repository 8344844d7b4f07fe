"""`make bench`: every speed target, each beside what it is compared with, measured in the same run.

`python -m benchmarks.speed PART...` runs some parts only. `wpp`, `regions` and `dask` take long, and run only when
named. All data is simulated but that of `wpp`.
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

import fertempo
from assets.runtime._tabulate import follows_from_rates
from benchmarks import scipy_loop
from benchmarks.browser import FERTEMPO
from benchmarks.checksums import checksums
from benchmarks.cluster import cluster
from benchmarks.plain_loops import looped_iterated
from benchmarks.populations import countries, regions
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
    print(
        "    " + ", ".join(f"{stage} {seconds / run.seconds:.0%}" for stage, seconds in run.stages.items()), flush=True
    )


@dataclass
class Bench:
    folder: Path

    def files(self, name: str, populations: Sequence[Simulated], year: int = 2025) -> Path:
        write_release(self.folder / name, populations, date(year, 7, 1))
        return self.folder / name

    def fertempo(self, home: str, *arguments: object) -> Timing:
        return timed([FERTEMPO, *arguments, "--home", self.folder / home])

    def first_refresh(self, home: str, *arguments: object) -> Timing:
        shutil.rmtree(self.folder / home, ignore_errors=True)
        return self.fertempo(home, "refresh", *arguments)

    @cached_property
    def baseline(self) -> tuple[Timing, Timing]:
        """The floor, and a first refresh of 40 populations. It leaves the home `hfd`."""
        files = self.files("forty", countries(HFD_SIZE))
        floor, first = _beside_the_floor(lambda: self.first_refresh("hfd", files))
        print(f"The floor: {floor.seconds:.1f} s, {floor.megabytes:.0f} MB.")
        return floor, first

    def refresh(self) -> None:
        floor, first = self.baseline
        ratio = first.seconds / floor.seconds
        measured = f"{first.seconds:.1f} s, {ratio:.2f} floors, {first.megabytes:.0f} MB"
        _verdict("First refresh of 40", measured, "2.2 floors, 1 GB", ratio <= 2.2 and first.megabytes <= 1000)
        _stages(first)

    def light(self) -> None:
        floor, _ = self.baseline
        for arguments, share in (
            (("refresh", self.folder / "forty"), 0.25),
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
        self.baseline  # noqa: B018 (it makes the home)

        def updated() -> Timing:
            shutil.rmtree(self.folder / "updated", ignore_errors=True)
            shutil.copytree(self.folder / "hfd", self.folder / "updated")
            return self.fertempo("updated", "refresh", one)

        floor, run = _beside_the_floor(updated)
        self.first_refresh("rebuilt", self.folder / "forty", one)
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

    def regions(self) -> None:
        run = self.first_refresh("regions", self.files("counties", regions(3000)))
        size = (self.folder / "regions" / "report.html").stat().st_size / 1e6
        print(f"3,000 small regions: {run.seconds:.0f} s, {run.megabytes:.0f} MB; a report of {size:.0f} MB.")
        _stages(run)

    def dask(self) -> None:
        with cluster() as (address, _):
            for count, more in ((40, ()), (400, ()), (40, ("--full-fits",)), (160, ("--full-fits",))):
                files = self.files(f"dask-{count}", countries(count))
                serial, spread = (
                    self.first_refresh("dask", files, *more, *on).seconds for on in ((), ("--scheduler", address))
                )
                print(count, "populations", *more, f"took {serial:.0f} s serial and {spread:.0f} s on two workers.")


def main(parts: Sequence[str]) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    with TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for part in parts or ("refresh", "light", "estimators", "python", "update", "growth"):
            getattr(bench, part)()


if __name__ == "__main__":
    main(sys.argv[1:])
