"""The same checks with pandas alone, for answers in Python that cannot wait for Great Expectations to import."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import pandas as pd

from quality._outcomes import Failure, outcomes
from quality.model import MOST_FINDINGS, Check, Outcome, Rule
from warehouse.tables._frames import Frames


def _outside(rows: pd.DataFrame, column: str, min_value: float | None, max_value: float | None) -> "pd.Series[bool]":
    values = rows[column].astype(float)
    return (values < (values if min_value is None else min_value)) | (
        values > (values if max_value is None else max_value)
    )


_FAILING: dict[str, Callable[..., "pd.Series[bool]"]] = {
    "ExpectColumnValuesToBeBetween": _outside,
    "ExpectColumnValuesToNotBeNull": lambda rows, column: rows[column].isna(),
    "ExpectColumnValuesToBeUnique": lambda rows, column: rows.duplicated(column, keep=False),
    "ExpectCompoundColumnsToBeUnique": lambda rows, column_list: rows.duplicated(column_list, keep=False),
    "ExpectTableColumnsToMatchOrderedList": lambda rows, column_list: pd.Series(list(rows) != column_list, rows.index),
}


def _failures(frame: pd.DataFrame, rules: Sequence[Rule]) -> Iterator[Failure]:
    for rule in rules:
        failing = _FAILING[rule.expectation](frame, **rule.arguments)
        if failing.any():
            yield rule, int(failing.sum()), frame[failing].head(MOST_FINDINGS)


def run_plainly(checks: Iterable[Check], frames: Frames) -> list[Outcome]:
    """As `quality.run.run_checks`."""
    return outcomes(checks, frames, _failures)
