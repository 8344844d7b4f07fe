"""Running checks with Great Expectations, which takes seconds to import: only the worker process imports this."""

import numbers
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.expectations.expectation import Expectation

from quality.model import MOST_FINDINGS, Check, Outcome, Rule
from warehouse.frames import Frames

_PLACE = ("population", "year", "cohort", "age", "birth_order", "basis", "method", "completion")


@cache
def _batches() -> BatchDefinition:
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    return (
        context.data_sources.add_pandas("frames")
        .add_dataframe_asset("frame")
        .add_batch_definition_whole_dataframe("all")
    )


def _expectation(rule: Rule, number: int) -> Expectation:
    expectation: Expectation = getattr(gx.expectations, rule.expectation)(**rule.arguments, meta={"rule": number})
    return expectation


def _text(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, numbers.Real) else str(value)


def _finding(rule: Rule, row: Mapping[str, Any]) -> dict[str, Any]:
    known = {name: value for name, value in row.items() if not pd.isna(value)}
    texts = defaultdict(lambda: "missing", {name: _text(value) for name, value in known.items()})
    place = ", ".join(f"{name.replace('_', ' ')} {texts[name]}" for name in _PLACE if name in known)
    time, age = known.get("year", known.get("cohort")), known.get("age")
    return {
        "population": known.get("population"),
        "year": None if time is None else int(time),
        "age": None if age is None else int(age),
        "observed_value": texts[rule.shown] if rule.shown in known else None,
        "message": f"{place}{': ' if place else ''}{rule.problem.format_map(texts)}",
    }


def _failures(frame: pd.DataFrame, rules: Sequence[Rule]) -> dict[int, tuple[int, list[dict[str, Any]]]]:
    """For each rule that fails, by its position: the number of failures, and the first of them."""
    batch = _batches().get_batch({"dataframe": frame})
    suite = gx.ExpectationSuite("checks", [_expectation(rule, number) for number, rule in enumerate(rules)])
    results = batch.validate(suite, result_format="BOOLEAN_ONLY").results
    passed = {
        result.expectation_config.meta["rule"] for result in results if result.success and result.expectation_config
    }
    failed = {}
    for number, rule in enumerate(rules):
        if number not in passed:
            details = {"result_format": "SUMMARY", "partial_unexpected_count": MOST_FINDINGS}
            result = batch.validate(_expectation(rule, number), result_format=details).result
            rows = frame.loc[result.get("partial_unexpected_index_list") or []].to_dict("records")
            findings = [_finding(rule, {str(name): value for name, value in row.items()}) for row in rows or [{}]]
            failed[number] = result.get("unexpected_count") or 1, findings
    return failed


def run_checks(checks: Iterable[Check], frames: Frames) -> list[Outcome]:
    """Each check's outcome. A check with nothing to look at passes, with `rows_checked` 0."""
    outcomes = []
    for check in checks:
        rows_checked, failures, findings = 0, 0, []
        for probe in check.probes:
            frame = probe.frame(frames)
            rows_checked = max(rows_checked, len(frame))
            for count, found in _failures(frame, probe.rules).values() if len(frame) else ():
                failures += count
                findings += found
        outcomes.append(Outcome(check.name, check.blocking, rows_checked, failures, findings))
    return outcomes
