"""How far the TFR has moved."""

from collections.abc import Mapping, Sequence

from assets.report._findings.words import USABLE, Finding, listed, moved, number, percent
from assets.report._parts import Row

_TOPIC = "The TFR"
_YEARS = 20
STEADY = 0.05
"""A smaller change, in children per woman, is no rise or fall."""
_RECORD_YEARS = 10
"""In a shorter series, the lowest or highest value is no news."""
_THROUGHOUT = {
    "modelled": "These rates are a model's estimates, not counts of births, and no interval here includes that "
    "model's error.",
    "not_understood": "The file qualifies these rates in words that were not understood; see the notes on the rates.",
}
_FLAGS = {"provisional": "marks {} as provisional", "estimated": "marks {} as estimated", "flagged": "flags {}"}

Caveats = Mapping[str, Sequence[int]]
"""The years of each caveat on the period rates."""


def _recent(period: Sequence[Row]) -> list[Row]:
    known = [row for row in period if row["tfr"] is not None]
    if not known or known[-1]["tfr_grade"] not in USABLE:
        return []
    return [row for row in known if row["year"] >= known[-1]["year"] - _YEARS and row["tfr_grade"] in USABLE]


def _turn(start: Row, recent: Sequence[Row]) -> Row:
    """The year after `start` in which its move went furthest."""
    extreme = min if recent[-1]["tfr"] < start["tfr"] else max
    return extreme((row for row in reversed(recent) if row["year"] > start["year"]), key=lambda row: row["tfr"])


def _swings(recent: Sequence[Row]) -> tuple[Row | None, Row | None]:
    """Where the move before the latest one began, if it matters, and where the latest began, if there is one.

    That is the year whose TFR is furthest from the last year's, unless much of that move has since been undone.
    """
    end = recent[-1]
    start = max(reversed(recent), key=lambda row: abs(row["tfr"] - end["tfr"]))
    if (size := abs(start["tfr"] - end["tfr"])) < STEADY:
        return None, None
    turn = _turn(start, recent)
    return (start, turn) if abs(turn["tfr"] - end["tfr"]) >= max(2 * STEADY, size / 3) else (None, start)


def span(period: Sequence[Row]) -> tuple[Row | None, Row | None]:
    """The first year of the TFR's latest move, if it has moved in the last twenty years, and the last year."""
    recent = _recent(period)
    return (_swings(recent)[1], recent[-1]) if recent else (None, None)


def _move(earlier: Row | None, start: Row, recent: Sequence[Row], known: Sequence[Row]) -> str:
    end, turn = recent[-1], _turn(start, recent)
    falls = end["tfr"] < start["tfr"]
    back = "risen" if falls else "fallen"
    size = f" by {percent(abs(end['tfr'] / start['tfr'] - 1))}," if start["tfr"] > 0 else ""
    turning = "" if start is recent[0] else f"a {'high' if falls else 'low'} of "
    text = (
        f"The TFR {moved(start['tfr'], end['tfr'])}{size} from {turning}{number(start['tfr'])} in {start['year']} "
        f"to {number(end['tfr'])} in {end['year']}"
    )
    if len(known) >= _RECORD_YEARS and end is (min if falls else max)(known, key=lambda row: row["tfr"]):
        gaps = " and has gaps" if len(known) <= end["year"] - known[0]["year"] else ""
        text += f", the {'lowest' if falls else 'highest'} in a series that starts in {known[0]['year']}{gaps}"
    elif abs(turn["tfr"] - end["tfr"]) >= STEADY:
        text += f", though it has {back} since {turn['year']}, when it was {number(turn['tfr'])}"
    return text + (
        f". Before that it had {back} from {number(earlier['tfr'])} in {earlier['year']}." if earlier else "."
    )


def _level(recent: Sequence[Row]) -> str:
    end, values = recent[-1], [row["tfr"] for row in recent]
    text = f"The TFR was {number(end['tfr'])} in {end['year']}"
    if len(recent) == 1:
        return f"{text}; there is none in the {_YEARS} years before to compare it with."
    low, high = number(min(values)), number(max(values))
    years = "" if len(recent) > end["year"] - recent[0]["year"] else " in the years that have one"
    level = f"at {low}" if low == high else f"between {low} and {high}"
    return f"{text}, and has stayed {level} since {recent[0]['year']}{years}."


def _cautions(compared: Sequence[Row], caveats: Caveats) -> list[str]:
    own = {row["year"] for row in compared}
    found = [words for caveat, words in _THROUGHOUT.items() if own & set(caveats.get(caveat, ()))]
    for caveat, words in _FLAGS.items():
        if years := sorted(own & set(caveats.get(caveat, ()))):
            found.append(f"The source {words.format(listed(years))}.")
    if years := [year for year in caveats.get("break_in_series", ()) if min(own) < year <= max(own)]:
        found.append(f"The source marks a break in the series in {listed(years)}, so the years may not be comparable.")
    return found


def trend(period: Sequence[Row], caveats: Caveats) -> Finding:
    known = [row for row in period if row["tfr"] is not None]
    recent = _recent(period)
    if not known:
        why = "no year has all its rates" if period else "only cohort rates are loaded"
        return Finding(_TOPIC, f"There is no TFR: {why}.", "none")
    if not recent:
        why = "the rates are material past age 50, as men's are, so they may not be those of women"
        return Finding(_TOPIC, f"The TFR is doubtful: {why}.", "doubtful")
    earlier, start = _swings(recent)
    text = _move(earlier, start, recent, known) if start else _level(recent)
    cautions = _cautions([row for row in (earlier, start or recent[0], recent[-1]) if row], caveats)
    if start and any(row["r_status"] == "noisy" for row in recent):
        cautions.append("The rates are noisy, as in a small population, so part of any change may be chance.")
    return Finding(_TOPIC, " ".join([text, *cautions]), "provisional" if cautions else "firm")
