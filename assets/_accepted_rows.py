"""What an earlier release accepted never stops this one, whatever has been checked or derived since."""

from collections.abc import Sequence
from dataclasses import replace

from assets.runtime._run import Run
from quality.model import Outcome
from warehouse.storage._archive import accepted_sources, read_manifest, staged_readings
from warehouse.storage._migrations import FORMAT_VERSION
from warehouse.storage._store import Built
from warehouse.tables._frames import rows_of
from warehouse.tables._kinds import KINDS_WITH_TABLES
from warehouse.tables.provenance import SOURCES


def _has_blocking_failure(outcomes: Sequence[Outcome]) -> bool:
    return any(outcome.blocking and not outcome.passed for outcome in outcomes)


def excuse_accepted_rows(run: Run, built: Built, outcomes: Sequence[Outcome]) -> Sequence[Outcome]:
    """Make an input table's blocking failures warnings, if they lie only in rows from files of an older format."""
    name = built.table.name
    if name not in KINDS_WITH_TABLES or not _has_blocking_failure(outcomes):
        return outcomes
    readings = {**read_manifest(run.home).readings, **staged_readings(run.home)}
    older = {source for source in accepted_sources(run.home) if readings[source.checksum].reader < FORMAT_VERSION}
    in_use = run.catalog(run.store.read(SOURCES)).in_use(name)
    others = {series.population for series in in_use if not older.issuperset(series.sources)}
    if any(finding["population"] in others for each in outcomes if each.blocking for finding in each.findings):
        return outcomes
    # Only the first failures are named, so the other populations are checked again on their own.
    rows = rows_of(run.store.read(built.table).frame, others)
    if len(rows) and _has_blocking_failure(again := run.validator.submit(name, {name: rows}).result()):
        return again
    return [replace(outcome, blocking=outcome.blocking and outcome.passed) for outcome in outcomes]
