"""The sentences that open a population's page. Each is made from its rows, and states no doubtful number."""

from collections.abc import Mapping, Sequence

from assets.report._findings.agreement import agreement
from assets.report._findings.cohorts import of_cohort
from assets.report._findings.timing import timing
from assets.report._findings.trend import Caveats, span, trend
from assets.report._findings.words import Finding
from assets.report._parts import Row


def findings(rows: Mapping[str, Sequence[Row]], caveats: Caveats, born: int | None) -> list[Finding]:
    """From the rows of each part of the page. `born` is the cohort to speak of."""
    period = rows["period"]
    start, end = span(period)
    found = [
        trend(period, caveats),
        timing(period, start, end) if end else None,
        agreement(period, start, end) if end else None,
        of_cohort("completed", rows["cohort"], born),
        of_cohort("childless", rows["parity"], born),
    ]
    return [finding for finding in found if finding]
