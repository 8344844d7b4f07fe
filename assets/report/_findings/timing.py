"""How much of the TFR's move is timing."""

from collections.abc import Sequence
from itertools import product

from assets.report._findings.adjusted import ADJUSTED, Split, dagger, late_years, named
from assets.report._findings.words import Estimate, Finding, moved, number, portion, why_not
from assets.report._parts import Row

_TOPIC = "Timing"
_NOTICEABLE = 0.03
"""A smaller gap to the TFR, in children per woman, is no sign of timing."""


def _verdict(name: str, split: Split) -> str:
    low, high = (portion(limit, "") for limit in split.limits)
    if (width := split.limits[1] - split.limits[0]) > 0.9:
        text = f"By {name}, it is open how much of {split.move} is timing (its intervals allow {low} to {high})"
    else:
        room = f" (its intervals allow {low} to {high})" if width >= 0.05 else ""
        text = f"By {name}, timing explains {portion(split.share)} of {split.move}{room}"
    return (
        f"{text}: with timing removed, fertility {moved(split.old.value, split.new.value)} from "
        f"{number(split.old.value)} to {split.new.words()}."
    )


def _effect(row: Row, estimate: Estimate) -> tuple[str, str] | None:
    """Which way timing held a year's TFR and by how much, if the whole interval says the same."""
    low, high = estimate.bounds
    if abs(estimate.value - row["tfr"]) < _NOTICEABLE or low <= row["tfr"] <= high:
        return None
    way = "postponement held the TFR down" if low > row["tfr"] else "earlier childbearing held the TFR up"
    return way, f"by about {number(abs(estimate.value - row['tfr']))} in {row['year']}"


def _effects(*years: tuple[Row, Estimate]) -> str:
    found = [effect for year in years if (effect := _effect(*year))]
    if len(found) > 1 and found[0][0] == found[1][0]:
        found[1] = ("", found[1][1])
    words = " and ".join(" ".join(effect).strip() for effect in found)
    since = "" if _effect(*years[-1]) else f"; in {years[-1][0]['year']} timing had no clear effect"
    return f" On that measure, {words}{since}." if found else ""


def _starts(period: Sequence[Row], start: Row | None, end: Row) -> list[Row]:
    """The move's first year, and in case that is doubtful, the later ones that have half of it still ahead."""
    if not start:
        return []
    known = (row for row in period if row["year"] >= start["year"] and row["tfr"] is not None)
    return [row for row in known if (row["tfr"] - end["tfr"]) / (start["tfr"] - end["tfr"]) >= 0.5]


def _obstacle(row: Row) -> tuple[str, str]:
    """Why a year's TFR† cannot be stated, and its grade."""
    subject, status = "tfr_dagger", row["tfr_dagger_status"]
    if row["tfr_dagger_nowcast"] is not None:
        subject, status = "tfr_dagger_nowcast", row["nowcast_status"]
    words = f"{named('TFR†', row)} for {row['year']} {why_not(subject, status, row[subject])}"
    return words, "none" if row[subject] is None else "doubtful"


def timing(period: Sequence[Row], start: Row | None, end: Row) -> Finding:
    """By the longest span and the first measure that can say. `start` is None if the TFR has not moved."""
    obstacle, grade = _obstacle(start if start and dagger(end) else end)
    late = late_years(period, end)
    choices = [(row, named(name, row), measure) for row in late for name, measure in ADJUSTED.items()]
    for first, (row, name, measure) in product(_starts(period, start, end), choices):
        if split := Split.of(measure, first, row):
            text = _verdict(name, split) + _effects((first, split.old), (row, split.new))
            partial = "" if first is start and row is end else f" That is not the whole move, as {obstacle}."
            return Finding(_TOPIC, text + partial, split.grade)
    question = "How much of that move is timing" if start else "What timing does to the TFR"
    refusal = f"{question} cannot be said: {obstacle}."
    for row, name, measure in choices:
        if estimate := measure(row):
            level = f"By {name}, fertility with timing removed was {estimate.words()} in {row['year']}."
            level += _effects((row, estimate))
            return Finding(_TOPIC, f"{refusal} {level}" if start else level, estimate.grade)
    return Finding(_TOPIC, refusal, grade)
