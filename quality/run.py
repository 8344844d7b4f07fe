"""Running checks with Great Expectations, which takes seconds to import: only the worker process imports this."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import great_expectations as gx
import pandas as pd
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.execution_engine import pandas_execution_engine
from great_expectations.expectations.expectation import Expectation

from quality._outcomes import Failure, outcomes
from quality.model import MOST_FINDINGS, Check, Outcome, Rule
from warehouse.tables._frames import Frames


@cache
def _batches() -> BatchDefinition:
    pandas_execution_engine.HASH_THRESHOLD = 0  # or it hashes every frame, for a record that we do not keep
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


def _failures(frame: pd.DataFrame, rules: Sequence[Rule]) -> Iterator[Failure]:
    batch = _batches().get_batch({"dataframe": frame})
    suite = gx.ExpectationSuite("checks", [_expectation(rule, number) for number, rule in enumerate(rules)])
    results = batch.validate(suite, result_format="BOOLEAN_ONLY").results
    passed = {
        result.expectation_config.meta["rule"] for result in results if result.success and result.expectation_config
    }
    for number, rule in enumerate(rules):
        if number not in passed:
            details = {"result_format": "SUMMARY", "partial_unexpected_count": MOST_FINDINGS}
            result = batch.validate(_expectation(rule, number), result_format=details).result
            rows = frame.loc[result.get("partial_unexpected_index_list") or []]
            yield rule, result.get("unexpected_count") or 1, rows


def run_checks(checks: Iterable[Check], frames: Frames) -> list[Outcome]:
    """Each check's outcome. A check with nothing to look at passes, with `rows_checked` 0."""
    return outcomes(checks, frames, _failures)
