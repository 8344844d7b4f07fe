"""From the rows that fail a rule to a check's outcome, whatever finds those rows."""

import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from quality.model import MOST_FINDINGS, Check, Outcome, Rule
from warehouse.tables._frames import Frames

Failure = tuple[Rule, int, pd.DataFrame]
"""A rule that fails, the number of rows that fail it, and the first of them."""

_PLACE = ("population", "year", "cohort", "age", "birth_order", "basis", "method", "completion")


def _text(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, numbers.Real) else str(value)


def _finding(rule: Rule, row: Mapping[Any, Any]) -> dict[str, Any]:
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


def outcomes(
    checks: Iterable[Check], frames: Frames, failing: Callable[[pd.DataFrame, Sequence[Rule]], Iterable[Failure]]
) -> list[Outcome]:
    found = []
    for check in checks:
        rows_checked, failures, findings = 0, 0, []
        positions: list[int] = []
        rules = [id(rule) for probe in check.probes for rule in probe.rules]
        for probe in check.probes:
            frame = probe.frame(frames)
            rows_checked = max(rows_checked, len(frame))
            for rule, count, rows in failing(frame, probe.rules) if len(frame) else ():
                failures += count
                findings += [_finding(rule, row) for row in rows.to_dict("records") or [{}]]
                positions += [rules.index(id(rule))] * (len(findings) - len(positions))
        found.append(Outcome(check.name, check.blocking, rows_checked, failures, findings, positions))
    return found


def merge_outcomes(batches: Sequence[Outcome]) -> Outcome:
    """One check's outcomes on the batches of a table, as its outcome on the whole table."""
    if len(batches) == 1:
        return batches[0]
    by_rule = defaultdict(list)
    for batch in batches:
        for position, finding in zip(batch._finding_rules, batch.findings, strict=True):
            by_rule[position].append(finding)
    first = [(position, finding) for position in sorted(by_rule) for finding in by_rule[position][:MOST_FINDINGS]]
    return replace(
        batches[0],
        rows_checked=sum(batch.rows_checked for batch in batches),
        failures=sum(batch.failures for batch in batches),
        findings=[finding for _, finding in first],
        _finding_rules=[position for position, _ in first],
    )
