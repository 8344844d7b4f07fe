"""Computing a measure for many populations, and for only those whose inputs have changed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from assets.measures._agreement import compared_populations, lower_contradicted
from assets.measures._labels import Labels
from assets.measures.base import Measure
from assets.measures.registry import MEASURES
from assets.runtime._mapping import Mapper
from assets.runtime._version import code_version
from warehouse.files import fingerprint
from warehouse.storage._settings import MethodSettings, Settings
from warehouse.storage._store import Built, Entry
from warehouse.tables._frames import Frames, batches_of, categorical, conform, joined, rows_of, slices, stack

_ROOTS = ("rates", "cohort_rates", "cohort_rates_by_order", "conditional_rates")
"""A population may have any one of these without the others."""
_TASK_SIZE, _SLOW_TASK_SIZE = 50, 2
"""The populations in one task, without and with full fits: enough to take far longer than sending them."""
_WORTH_SENDING = 8
"""With fewer populations, sending them to another process costs more than it saves."""


def populations_of(measure: Measure, having: Callable[[str], Iterable[str]]) -> list[str]:
    """The populations that a measure is computed for, given those that each parent has."""
    rates = [name for name in measure.parents if name in _ROOTS]
    others = [name for name in measure.parents if name != "caveats"]
    return sorted({population for name in rates or others for population in having(name)})


def _split(frame: pd.DataFrame, populations: Iterable[str]) -> Iterator[pd.DataFrame]:
    """Each population's rows in turn, without the column of populations."""
    where, rest = slices(frame), frame.drop(columns="population")
    no_rows = rest.iloc[:0]
    return (rest.iloc[where[population]] if population in where else no_rows for population in populations)


def _compute_task(task: tuple[str, Frames, Mapping[str, MethodSettings]]) -> pd.DataFrame:
    name, parents, settings = task
    measure, labels = MEASURES[name], Labels()
    by_population = {parent: _split(frame, settings) for parent, frame in parents.items()}
    results = [
        measure.rows({parent: next(frames) for parent, frames in by_population.items()}, own, labels)
        for own in settings.values()
    ]
    columns = measure.table.columns[1:]
    rows: dict[str, Any] = {each.name: np.concatenate([result[each.name] for result in results]) for each in columns}
    rows["population"] = np.repeat(np.arange(len(results)), [len(result[columns[0].name]) for result in results])
    for column, known in (labels | {"population": dict.fromkeys(settings, 0)}).items():
        texts = np.array(list(known), dtype=object)
        rows[column] = (categorical(texts) if measure.table.column(column).type == "VARCHAR" else texts)[rows[column]]
    return conform(measure.table, rows)


def compute_batches(
    measure: Measure,
    read_parents: Callable[[list[str]], Frames],
    settings: Mapping[str, MethodSettings],
    mapper: Mapper,
) -> Iterator[tuple[list[str], pd.DataFrame]]:
    """Each batch of the populations that `settings` names, with its rows; one empty batch if there are none.

    The mapper gets a part of a batch as one task, large enough to be worth sending. It may start at once.
    """
    batches = batches_of(settings)
    is_slow = "full_fits" in measure.settings and any(own.full_fits for own in settings.values())
    task_size = _SLOW_TASK_SIZE if is_slow else _TASK_SIZE

    def tasks() -> Iterator[tuple[str, Frames, Mapping[str, MethodSettings]]]:
        for batch in filter(None, batches):
            parents = read_parents(batch)
            for part in batches_of(batch, task_size):
                rows = {name: rows_of(frame, part) for name, frame in parents.items()}
                yield measure.table.name, rows, {population: settings[population] for population in part}

    results = iter((mapper if is_slow or len(settings) >= _WORTH_SENDING else map)(_compute_task, tasks()))
    frames = (
        (batch, joined(list(islice(results, len(batches_of(batch, task_size)))) or [conform(measure.table, [])]))
        for batch in batches
    )
    return lower_contradicted(measure.table, settings, frames)


def compute(measure: Measure, parents: Frames, settings: Mapping[str, MethodSettings], mapper: Mapper) -> pd.DataFrame:
    """The measure's rows for the populations that `settings` names."""
    needed = {name: parents[name] for name in measure.parents if settings}
    return joined([frame for _, frame in compute_batches(measure, lambda _: needed, settings, mapper)])


def compute_named(
    name: str, parents: Frames, settings: Mapping[str, MethodSettings], mapper: Mapper = map
) -> pd.DataFrame:
    """As `compute`, for the measure of this name."""
    return compute(MEASURES[name], parents, settings, mapper)


class Plan(NamedTuple):
    digests: dict[str, str]
    """Of every population that the measure will have."""
    changed: dict[str, MethodSettings]
    """Those that have to be computed."""


def plan(
    measure: Measure,
    parents: Mapping[str, Entry],
    digests_before: Mapping[str, str],
    settings: Settings,
    full_fits: bool,
) -> Plan:
    """A population's rows are reused while its code, settings and inputs stand, and those of its territory."""
    populations = populations_of(measure, lambda name: parents[name].digests)
    compared = compared_populations(measure.table, populations)

    def made_from(population: str, full: bool) -> list[object]:
        own = settings.for_population(population, full_fits=full)
        inputs = [parent.digests.get(population) for parent in parents.values()]
        return [population, [getattr(own, name) for name in measure.settings], inputs]

    def digest(population: str, full: bool) -> str:
        return fingerprint(code_version(), [made_from(each, full) for each in compared.get(population, [population])])

    digests, changed = {}, {}
    for population in populations:
        # Full fits that were paid for once are kept for as long as they hold.
        before = digests_before.get(population)
        full = full_fits or ("full_fits" in measure.settings and before == digest(population, True))
        digests[population] = digest(population, full)
        if digests[population] != before:
            changed[population] = settings.for_population(population, full_fits=full)
    return Plan(digests, changed)


def update(
    measure: Measure,
    parents: Mapping[str, Built],
    before: Callable[[], pd.DataFrame],
    digests_before: Mapping[str, str],
    settings: Settings,
    full_fits: bool,
    mapper: Mapper,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """All of the measure's rows, with those of `before` where they still hold, and their digests."""
    entries = {name: parent.entry for name, parent in parents.items()}
    digests, changed = plan(measure, entries, digests_before, settings, full_fits)
    rows = compute(measure, {name: parent.frame for name, parent in parents.items()}, changed, mapper)
    if kept := digests.keys() - changed.keys():
        old = before()
        rows = stack(measure.table, [old[old["population"].isin(kept)], rows])
    return rows, digests
