"""Great Expectations' outcomes as Dagster asset checks, ledger lines and messages."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import asdict, replace

import dagster as dg
import pandas as pd

from assets._accepted_rows import excuse_accepted_rows
from assets.earlier import unchecked_releases
from assets.measures.registry import MEASURES
from assets.runtime._building import check_batch
from assets.runtime._io import failing_clearly, read_built
from assets.runtime._run import Run
from assets.steps import Step
from quality._outcomes import merge_outcomes
from quality.model import Outcome
from quality.suites import suite
from warehouse.errors import RefusedSourcesError
from warehouse.providers._registry import JOINED
from warehouse.storage._archive import Source
from warehouse.storage._store import Built, Entry
from warehouse.tables._frames import batches_of, conform
from warehouse.tables._schema import Table
from warehouse.tables.provenance import QUALITY_RESULTS, RELEASES, SOURCES
from warehouse.tables.registry import TABLES

_SHOWN = 5


def start_checks(run: Run, built: Built, step: Step) -> None:
    """Hand a table to the checking process, which works on it while the next tables are built."""
    name, evidence = built.table.name, step.evidence(run)
    before = run.store.ledger.get(name)
    is_new = before is not built.entry  # or else its checks were started alone, to be run again
    if is_new and before and before.checks == "passed" and not evidence and before.is_like(built.entry):
        run.checking[name] = Future()
        run.checking[name].set_result([Outcome(**stored) for stored in before.outcomes])
    else:
        run.checking[name] = run.validator.submit(name, {**evidence, name: built.frame.copy(deep=False)})


def asset_checks(step: Step) -> dg.AssetChecksDefinition:
    name = step.table.name
    specs = [
        dg.AssetCheckSpec(check.name, asset=name, description=check.description, blocking=check.blocking)
        for check in suite(step.table)
    ]

    # The low priority lets every asset that is ready go first, so that there is seldom an outcome to wait for.
    @dg.multi_asset_check(name=f"check_{name}", specs=specs, op_tags={"dagster/priority": -1})
    def checks(run: dg.ResourceParam[Run]) -> Iterator[dg.AssetCheckResult]:
        with failing_clearly(run):
            built = read_built(run, name, whole=False)
            if name not in run.checking:  # the checks were started alone
                for populations in batches_of(built.entry.digests) if built.only is not None else ():
                    check_batch(run, step.table, run.store.rows(built, populations))
                start_checks(run, built, step)
            by_batch = map(run.ahead.wait_for, (*run.batch_checks.pop(name, ()), run.checking.pop(name)))
            yield from _record_outcomes(run, built, [merge_outcomes(each) for each in zip(*by_batch, strict=True)])

    return checks


def _sources_by_population(run: Run, table: Table) -> dict[str, set[Source]]:
    catalog = run.catalog(run.store.read(SOURCES))
    if table is RELEASES:
        series = [each for found in unchecked_releases(run, catalog).values() for each in found]
    else:
        series = catalog.in_use(table.name) or [
            each for own in catalog.current.values() for each in own.series.values()
        ]
    sources: dict[str, set[Source]] = {}
    for each in series:
        if not each.population.startswith(JOINED):  # or a bad file would mark the sound ones that it is joined to
            sources.setdefault(each.population, set()).update(each.sources)
    return sources


def _refusal(run: Run, table: Table, failed: Sequence[Outcome]) -> RefusedSourcesError:
    sources = _sources_by_population(run, table)
    lines = ["Nothing was published: a blocking check failed."]
    for outcome in failed:
        lines.append(f"{table.name}, check {outcome.check_name}: {outcome.failures} at fault")
        for finding in outcome.findings[:_SHOWN]:
            files = " and ".join(sorted(source.file for source in sources.get(finding["population"], ())))
            lines.append(f"  {files}{': ' if files else ''}{finding['message']}")
    culprits = (sources.get(finding["population"], ()) for outcome in failed for finding in outcome.findings)
    return RefusedSourcesError("\n".join(lines), (source.checksum for found in culprits for source in found))


def _record_outcomes(run: Run, built: Built, outcomes: Sequence[Outcome]) -> Iterator[dg.AssetCheckResult]:
    """Enter the outcomes in the ledger, tell the user of failures, and report each to Dagster."""
    outcomes = excuse_accepted_rows(run, built, outcomes)
    if built.only is not None and built.table.name in MEASURES:  # the other rows were checked when they were computed
        outcomes = [replace(outcome, rows_checked=built.size) for outcome in outcomes]
    failed = [outcome for outcome in outcomes if outcome.blocking and not outcome.passed]
    entry = replace(built.entry, checks="failed" if failed else "passed", outcomes=[asdict(each) for each in outcomes])
    run.store.record(built.table.name, entry)
    if failed:
        run.failure = run.failure or _refusal(run, built.table, failed)
    for outcome in outcomes:
        metadata: dict[str, int | dg.MetadataValue] = {"rows_checked": outcome.rows_checked}
        messages = [finding["message"] for finding in outcome.findings]
        if messages:
            records = [dg.TableRecord({"finding": message}) for message in messages[:20]]
            schema = dg.TableSchema([dg.TableColumn("finding")])
            metadata |= {"failures": outcome.failures, "findings": dg.MetadataValue.table(records, schema)}
            if not outcome.blocking and not failed:
                more = f" (and {outcome.failures - 1} more, in quality_results)" if outcome.failures > 1 else ""
                run.say(f"Warning: {built.table.name}: {messages[0]}{more}.")
        yield dg.AssetCheckResult(
            passed=outcome.passed,
            check_name=outcome.check_name,
            severity=dg.AssetCheckSeverity.ERROR if outcome.blocking else dg.AssetCheckSeverity.WARN,
            metadata=metadata,
        )


def quality_frame(entries: Mapping[str, Entry]) -> pd.DataFrame:
    """`quality_results` for these lines of the ledger."""
    rows = []
    for name, entry in entries.items():
        descriptions = {check.name: check.description for check in suite(TABLES[name])}
        for outcome in (Outcome(**stored) for stored in entry.outcomes):
            common = dict.fromkeys(QUALITY_RESULTS.column_names) | vars(outcome)
            common |= {"table_name": name, "passed": outcome.passed, "findings": None}
            rows += [common | finding | {"finding": number} for number, finding in enumerate(outcome.findings, start=1)]
            if outcome.passed:
                rows.append(common | {"finding": 0, "message": descriptions[outcome.check_name]})
    return conform(QUALITY_RESULTS, rows)
