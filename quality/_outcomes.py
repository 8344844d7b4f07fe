"""From the rows that fail a rule to a check's outcome, whatever finds those rows."""

import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from quality.model import Check, Outcome, Rule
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
        for probe in check.probes:
            frame = probe.frame(frames)
            rows_checked = max(rows_checked, len(frame))
            for rule, count, rows in failing(frame, probe.rules) if len(frame) else ():
                failures += count
                findings += [_finding(rule, row) for row in rows.to_dict("records") or [{}]]
        found.append(Outcome(check.name, check.blocking, rows_checked, failures, findings))
    return found
