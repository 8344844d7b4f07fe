"""What the women now 35 will end with, and how many of them stay childless."""

from collections.abc import Sequence

from assets.report._findings.words import Estimate, Finding, why_not
from assets.report._parts import Row

AGE = 35
_LAST_AGE = 49


def headline_cohort(last_year: int | None, cohorts: Sequence[Row]) -> int | None:
    """The women who turned 35 in the last year of the rates. A cohort's own rates at 34 reach into that year."""
    if last_year is not None:
        return last_year - AGE
    return max((row["cohort"] for row in cohorts if (row["last_age"] or 0) >= AGE - 1), default=None)


def _women(cohort: int, born: int) -> str:
    return f"women born in {cohort}" + (f", who turned {AGE} in {born + AGE}," if cohort == born else "")


def _is_finished(row: Row) -> bool:
    return bool(row["status"] == "complete" or row["last_age"] >= _LAST_AGE)


def _completed(row: Row, born: int) -> tuple[str, str] | None:
    if not (estimate := Estimate.of(row, "completed", "grade", "")):
        return None
    value, sureness = estimate.worded()
    verb = "ended" if _is_finished(row) else "are expected to end"
    return f"The {_women(row['cohort'], born)} {verb} with {value} children on average {sureness}.", estimate.grade


def _childless(row: Row, born: int) -> tuple[str, str] | None:
    if not (estimate := Estimate.of(row, "childless", "grade", "childless_")):
        return None
    value, sureness = estimate.worded(share=True)
    verb = "stayed" if _is_finished(row) else "are expected to stay"
    women = _women(row["cohort"], born).removesuffix(",")
    seen = f" Their births by order are known to age {row['last_age']} only." if row["last_age"] < AGE - 1 else ""
    return f"Of the {women}, {value} {verb} childless {sureness}.{seen}", estimate.grade


_SUBJECTS = {
    "completed": ("Family size", "The completed fertility", _completed),
    "childless": ("Childlessness", "The childlessness", _childless),
}


def of_cohort(subject: str, rows: Sequence[Row], born: int | None) -> Finding:
    """Of the women born in that year; if that cannot be stated, why, and of the youngest seen to 35 that can."""
    topic, name, say = _SUBJECTS[subject]
    if subject == "childless" and not rows:
        return Finding(topic, "How many stay childless cannot be said without rates by birth order.", "none")
    if born is None:
        return Finding(topic, f"No cohort has been seen to age {AGE}.", "none")
    own = next((row for row in rows if row["cohort"] == born), None)
    if own and (said := say(own, born)):
        return Finding(topic, *said)
    why = why_not(subject, own["status"], own[subject]) if own else "is not known (the rates do not cover them)"
    refusal = f"{name} of the {_women(born, born)} {why}."
    older = (row for row in reversed(rows) if row["cohort"] < born and (row["last_age"] or 0) >= AGE - 1)
    if said := next(filter(None, (say(row, born) for row in older)), None):
        return Finding(topic, f"{refusal} {said[0]}", said[1])
    return Finding(topic, refusal, "doubtful" if own and own[subject] is not None else "none")
