"""How far the TFR has moved."""

from collections.abc import Mapping, Sequence

from assets.report._findings.words import USABLE, Finding, listed, moved, number, percent, worst
from assets.report._parts import Row

_TOPIC = "The TFR"
_YEARS = 20
STEADY = 0.05
"""A smaller change, in children per woman, is no rise or fall."""
_RECORD_YEARS = 10
"""In a shorter series, the lowest or highest value is no news."""
_FLAGS = {"provisional": "marks {} as provisional", "estimated": "marks {} as estimated", "flagged": "flags {}"}

Caveats = Mapping[str, Sequence[int]]
"""The years of each caveat on the period rates."""


def _recent(period: Sequence[Row]) -> list[Row]:
    known = [row for row in period if row["tfr"] is not None]
    if not known or known[-1]["tfr_grade"] not in USABLE:
        return []
    return [row for row in known if row["year"] >= known[-1]["year"] - _YEARS and row["tfr_grade"] in USABLE]


def span(period: Sequence[Row]) -> tuple[Row | None, Row | None]:
    """The year of the last twenty whose TFR is furthest from the latest, if it has moved; and the latest."""
    recent = _recent(period)
    if not recent:
        return None, None
    end = recent[-1]
    start = max(reversed(recent), key=lambda row: abs(row["tfr"] - end["tfr"]))
    return (start if abs(start["tfr"] - end["tfr"]) >= STEADY else None), end


def _move(start: Row, end: Row, recent: Sequence[Row], known: Sequence[Row]) -> str:
    falls = end["tfr"] < start["tfr"]
    extreme = min if falls else max
    size = f" by {percent(abs(end['tfr'] / start['tfr'] - 1))}," if start["tfr"] > 0 else ""
    turning = "" if start is recent[0] else f"a {'high' if falls else 'low'} of "
    text = (
        f"The TFR {moved(start['tfr'], end['tfr'])}{size} from {turning}{number(start['tfr'])} in {start['year']} "
        f"to {number(end['tfr'])} in {end['year']}"
    )
    if len(known) >= _RECORD_YEARS and end is extreme(known, key=lambda row: row["tfr"]):
        gaps = " and has gaps" if len(known) <= end["year"] - known[0]["year"] else ""
        return f"{text}, the {'lowest' if falls else 'highest'} in a series that starts in {known[0]['year']}{gaps}."
    turn = extreme((row for row in recent if row["year"] > start["year"]), key=lambda row: row["tfr"])
    if abs(turn["tfr"] - end["tfr"]) >= STEADY:
        since = f"{'risen' if falls else 'fallen'} since {turn['year']}"
        return f"{text}, though it has {since}, when it was {number(turn['tfr'])}."
    return f"{text}."


def _level(recent: Sequence[Row]) -> str:
    end, values = recent[-1], [row["tfr"] for row in recent]
    text = f"The TFR was {number(end['tfr'])} in {end['year']}"
    if len(recent) == 1:
        return f"{text}; there is none in the {_YEARS} years before to compare it with."
    low, high = number(min(values)), number(max(values))
    years = "" if len(recent) > end["year"] - recent[0]["year"] else " in the years that have one"
    level = f"at {low}" if low == high else f"between {low} and {high}"
    return f"{text}, and has stayed {level} since {recent[0]['year']}{years}."


def _cautions(start: Row, end: Row, recent: Sequence[Row], caveats: Caveats) -> list[str]:
    found = ["These rates are a model's estimates, not counts of births."] if "modelled" in caveats else []
    for caveat, words in _FLAGS.items():
        if years := sorted({start["year"], end["year"]} & set(caveats.get(caveat, ()))):
            found.append(f"The source {words.format(listed(years))}.")
    if years := [year for year in caveats.get("break_in_series", ()) if start["year"] < year <= end["year"]]:
        found.append(f"The source marks a break in the series in {listed(years)}, so the years may not be comparable.")
    if start is not end and any(row["r_status"] == "noisy" for row in recent):
        found.append("The rates are noisy, as in a small population, so part of any change may be chance.")
    return found


def trend(period: Sequence[Row], caveats: Caveats) -> Finding:
    known = [row for row in period if row["tfr"] is not None]
    start, end = span(period)
    if not known:
        why = "no year has all its rates" if period else "only cohort rates are loaded"
        return Finding(_TOPIC, f"There is no TFR: {why}.", "none")
    if not end:
        why = "the rates are material past age 50, as men's are, so they may not be those of women"
        return Finding(_TOPIC, f"The TFR is doubtful: {why}.", "doubtful")
    recent = _recent(period)
    text = _move(start, end, recent, known) if start else _level(recent)
    cautions = _cautions(start or recent[0], end, recent, caveats)
    grade = worst([(start or end)["tfr_grade"], end["tfr_grade"], "provisional" if cautions else "firm"])
    return Finding(_TOPIC, " ".join([text, *cautions]), grade)
