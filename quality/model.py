"""Checks and their outcomes as plain data, so that declaring one does not import Great Expectations."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from warehouse.tables._frames import Frames

MOST_FINDINGS = 200
"""How many of the rows that fail one rule are named."""


@dataclass(frozen=True)
class Rule:
    """One expectation."""

    expectation: str
    """The name of its class in `great_expectations.expectations`."""
    arguments: Mapping[str, Any]
    problem: str
    """What is wrong with a row that fails it. `{name}` stands for the row's value in that column."""
    shown: str = ""
    """The column that holds the value at fault."""


@dataclass(frozen=True)
class Probe:
    """Rules about a table, or about a frame derived from it, such as each year's TFR."""

    table: str
    rules: tuple[Rule, ...]
    derive: Callable[[pd.DataFrame], pd.DataFrame] | None = None

    def frame(self, frames: Frames) -> pd.DataFrame:
        rows = frames[self.table]
        return self.derive(rows).reset_index(drop=True) if self.derive and len(rows) else rows


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    probes: tuple[Probe, ...]
    blocking: bool = True


@dataclass(frozen=True)
class Outcome:
    check_name: str
    blocking: bool
    rows_checked: int
    failures: int
    findings: list[dict[str, Any]]
    """The first failures, each with `population`, `year`, `age`, `observed_value` and `message`."""
    _finding_rules: list[int] = field(default_factory=list, compare=False)
    """For each finding, the position of its rule among the check's."""

    @property
    def passed(self) -> bool:
        return self.failures == 0


def between(column: str, low: float | None, high: float | None, problem: str, shown: str = "") -> Rule:
    """NULL passes: pair it with `present` where a value is required."""
    arguments = {"column": column, "min_value": low, "max_value": high}
    return Rule("ExpectColumnValuesToBeBetween", arguments, problem, shown or column)


def present(column: str, problem: str) -> Rule:
    return Rule("ExpectColumnValuesToNotBeNull", {"column": column}, problem, column)
