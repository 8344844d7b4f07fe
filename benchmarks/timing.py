"""The time and peak memory of a whole command, with the share of each of its stages."""

import os
import re
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil

from assets.steps import STEPS

_SAMPLE_SECONDS = 0.1


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    """The peak of the resident memory of the process and its children together."""
    stages: dict[str, float]
    """Seconds by group of assets, from the progress lines."""
    cpu_seconds: float
    """Of the process and its children, which other work on the machine disturbs less."""


def _watch(process: psutil.Process, ended: threading.Event, sizes: list[int]) -> None:
    """Sample the resident memory. Looking for children is slow enough to disturb the timing, so it is done seldom."""
    family = [process]
    while not ended.wait(_SAMPLE_SECONDS):
        with suppress(psutil.NoSuchProcess):
            if len(sizes) % 20 == 10:
                family = [process, *process.children(recursive=True)]
            sizes.append(sum(each.memory_info().rss for each in family if each.is_running()))


def timed(command: Sequence[object], *, one_core: bool = False) -> Timing:
    cpu_before = sum(os.times()[2:4])
    peaks, stages, printed, ended = [0], dict[str, float](), [], threading.Event()
    stage, started = "start-up", time.perf_counter()
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        if one_core:  # its children inherit that
            process.cpu_affinity(process.cpu_affinity()[:1])
        threading.Thread(target=_watch, args=(process, ended, peaks), daemon=True).start()
        since = started
        for line in process.stderr:
            printed.append(line)
            if step := re.match(r"\[\d+/\d+\] (\w+)", line):
                stages[stage] = stages.get(stage, 0) + time.perf_counter() - since
                stage, since = STEPS[step[1]].group if step[1] in STEPS else step[1], time.perf_counter()
        status, finished = process.wait(), time.perf_counter()
    ended.set()
    if status:
        raise RuntimeError(f"{command} failed:\n{''.join(printed[-20:])}")
    stages[stage] = stages.get(stage, 0) + finished - since
    return Timing(finished - started, max(peaks) / 1e6, stages, sum(os.times()[2:4]) - cpu_before)
