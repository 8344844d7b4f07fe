"""Building a step's table within a run: only the populations that have changed, and early where that is possible."""

from collections.abc import Iterator
from functools import partial

from assets.measures.registry import MEASURES
from assets.runtime._ahead import Work
from assets.runtime._compute import Plan, compute_named, plan
from assets.runtime._run import Run
from assets.steps import STEPS, Step
from warehouse.storage._settings import MethodSettings
from warehouse.storage._store import Built, Entry
from warehouse.tables._frames import Frames, joined, slices
from warehouse.tables._schema import Table
from warehouse.tables.registry import TABLES

_WORTH_SENDING = 8
"""With fewer populations to compute, sending them to another process costs more than it saves."""
_PIECE = 40
_CHILDREN = {name: [child for child, measure in MEASURES.items() if name in measure.parents] for name in TABLES}


def _checked_before(run: Run, step: Step) -> Entry | None:
    """The table's line, if its stored rows can stay as they are wherever their inputs have."""
    before = run.store.ledger.get(step.table.name)
    return before if before and before.checks == "passed" and before.has_code_of(step.recipe(run.settings)) else None


def _plan(run: Run, step: Step) -> Plan:
    before, parents = _checked_before(run, step), {name: run.store.ledger[name] for name in step.parents}
    return plan(MEASURES[step.table.name], parents, before.digests if before else {}, run.settings, run.full_fits)


def _inputs(run: Run, step: Step, planned: Plan) -> Frames:
    return {name: run.store.rows(run.store.latest(TABLES[name]), planned.changed) for name in step.parents}


def _pieces(name: str, parents: Frames, changed: dict[str, MethodSettings]) -> Iterator[Work]:
    """The measure for a few populations at a time, in key order."""
    populations = sorted(changed)
    places = {parent: slices(frame) for parent, frame in parents.items()}
    for start in range(0, len(populations), _PIECE):
        own, rows = {each: changed[each] for each in populations[start : start + _PIECE]}, {}
        for parent, frame in parents.items():
            spans = [places[parent][each] for each in own if each in places[parent]] or [slice(0, 0)]
            rows[parent] = frame.iloc[spans[0].start : spans[-1].stop]
        yield partial(compute_named, name, rows, own)


def build(run: Run, step: Step, parents: dict[str, Built]) -> Built:
    name, before = step.table.name, _checked_before(run, step)
    recipe, inputs = step.recipe(run.settings), {name: parent.entry.version for name, parent in parents.items()}
    if name not in MEASURES:
        frame, digests = step.build(run, parents)
        return Built(step.table, frame, Entry(recipe, inputs, digests))
    planned = _plan(run, step)
    pieces = run.ahead.results(name) or [compute_named(name, _inputs(run, step, planned), planned.changed, run.mapper)]
    computed = joined(pieces)
    kept = planned.digests.keys() - planned.changed.keys()
    sizes = {population: size for population, size in (before.sizes if before else {}).items() if population in kept}
    sizes |= {population: int(rows.stop - rows.start) for population, rows in slices(computed).items()}
    entry = Entry(recipe, inputs, planned.digests, sizes=sizes)
    return Built(step.table, computed, entry, frozenset(planned.changed) if kept else None)


def look_ahead(run: Run, written: Table) -> None:
    """Begin to copy the table for publishing, and offer the measures that now have all their parents.

    None of that counts before the table has passed its checks.
    """
    if not written.query:
        run.store.draft(written)
    if run.mapper is not map:  # a cluster shares the work out itself
        return
    for step in (STEPS[name] for name in _CHILDREN[written.name]):
        if run.started.issuperset(step.parents) and all(name in run.store.ledger for name in step.parents):
            planned = _plan(run, step)
            if len(planned.changed) >= _WORTH_SENDING:
                name = step.table.name
                run.ahead.offer(name, _pieces(name, _inputs(run, step, planned), planned.changed))
