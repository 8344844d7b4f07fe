"""What the women now 35 will end with."""

from collections.abc import Sequence

from assets.report._findings.words import Estimate, Finding, why_not
from assets.report._parts import Row

AGE = 35


def headline_cohort(last_year: int | None, cohorts: Sequence[Row]) -> int | None:
    """The women who turned 35 in the last year of the rates. A cohort's own rates at 34 reach into that year."""
    if last_year is not None:
        return last_year - AGE
    return max((row["cohort"] for row in cohorts if (row["last_age"] or 0) >= AGE - 1), default=None)


def _women(row: Row, born: int) -> str:
    aged = f", who turned {AGE} in {born + AGE}," if row["cohort"] == born else ""
    return f"Women born in {row['cohort']}{aged}"


def _completed(row: Row, born: int) -> tuple[str, str] | None:
    if not (estimate := Estimate.of(row, "completed", "grade", "")):
        return None
    value, sureness = estimate.words().split(" ", 1)
    verb = "ended" if row["status"] == "complete" else "are expected to end"
    return f"{_women(row, born)} {verb} with {value} children on average {sureness}.", estimate.grade


def completed(cohorts: Sequence[Row], born: int | None) -> Finding:
    topic = "Family size"
    if born is None:
        return Finding(topic, f"No cohort has been seen to age {AGE}.", "none")
    own = next((row for row in cohorts if row["cohort"] == born), None)
    if own and (said := _completed(own, born)):
        return Finding(topic, *said)
    why = why_not("cohort_completions", own["status"], own["completed"]) if own else "is missing"
    refusal = f"The completed fertility of women born in {born}, who turned {AGE} in {born + AGE}, {why}."
    older = (_completed(row, born) for row in reversed(cohorts) if row["cohort"] < born)
    if said := next(filter(None, older), None):
        return Finding(topic, f"{refusal} {said[0]}", said[1])
    return Finding(topic, refusal, "doubtful" if own and own["completed"] is not None else "none")
