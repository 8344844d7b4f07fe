"""Building tables a batch of populations at a time; measures only where they changed, and as early as possible."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from assets.measures.base import Measure
from assets.measures.registry import MEASURES
from assets.runtime._compute import compute_batches, plan
from assets.runtime._run import Run
from assets.runtime._version import recipe
from warehouse.storage._store import Built
from warehouse.tables._frames import Frames, Rows, content_digests, joined
from warehouse.tables._schema import Table
from warehouse.tables.registry import TABLES

_CHILDREN = {name: [child for child in MEASURES.values() if name in child.parents] for name in TABLES}


@dataclass(frozen=True)
class InBatches:
    """A `Step.build` whose table a run can take a batch of populations at a time, in key order."""

    frames: Callable[[Run, Mapping[str, Built]], Iterator[pd.DataFrame]]

    def __call__(self, run: Run, parents: Mapping[str, Built]) -> Rows:
        whole = joined(list(self.frames(run, parents)))
        return whole, content_digests(whole)


class Computation(NamedTuple):
    kept: dict[str, str]
    """The digests of the populations whose stored rows stay as they are."""
    batches: Iterator[Rows]
    """The other populations' rows."""


def _start(run: Run, measure: Measure) -> Computation:
    store, before = run.store, run.store.ledger.get(measure.table.name)
    reusable = before.digests if before and before.checks == "passed" and before.has_code_of(recipe()) else {}
    parents = {name: store.ledger[name] for name in measure.parents}
    digests, changed = plan(measure, parents, reusable, run.settings, run.full_fits)

    def read_parents(populations: list[str]) -> Frames:
        return {name: store.rows(store.latest(TABLES[name]), populations) for name in parents}

    batches = compute_batches(measure, read_parents, changed, run.mapper)
    return Computation(
        {population: digest for population, digest in digests.items() if population not in changed},
        ((frame, {population: digests[population] for population in populations}) for populations, frame in batches),
    )


def computation(run: Run, measure: Measure) -> Computation:
    """The one that `start_copy_and_children` has started, or else a new one."""
    return run.computing.pop(measure.table.name, None) or _start(run, measure)


def check_batch(run: Run, table: Table, rows: pd.DataFrame) -> None:
    """Hand a batch that is not the table's last to the checking process."""
    submitted = run.batch_checks.setdefault(table.name, [])
    if len(submitted) > 1:  # so that batches do not pile up in memory
        run.ahead.wait_for(submitted[-2])
    submitted.append(run.validator.submit(table.name, {table.name: rows.copy(deep=False)}))


def start_copy_and_children(run: Run, written: Table) -> None:
    """Start to copy the table for publishing, and to compute the measures that now have all their parents.

    None of that is used before the table has passed its checks.
    """
    if not written.query:
        run.store.draft(written)
    for measure in _CHILDREN[written.name]:
        if all(name in run.started and name in run.store.ledger for name in measure.parents):
            run.computing[measure.table.name] = _start(run, measure)
