"""The TFR of the last year, its latest rise or fall, and what a reader must know of those years."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from assets.measures._sentences.estimates import CaveatYears, Estimate, Estimates, refuse, usable
from assets.measures._sentences.words import Sentence, listed, note, number, percent
from warehouse.tables._tfr import PERIOD_FORECAST, TFR_INTERVALS

_STATUSES = TFR_INTERVALS.column("status").values
_FORECAST_STATUSES = PERIOD_FORECAST.column("status").values
_YEARS_BACK = 20
STEADY = 0.05
"""A smaller change, in children per woman, is no rise or fall."""
_RECORD_YEARS = 10
"""In a shorter series, the lowest or highest value is not worth a note."""
_LEAP = 0.15
"""A larger change from one year to the next is more often a new census than a change in births."""
_BASES = {
    "partial_year": "Going by the births of only part of the year, the",
    "from_totals": "Going by preliminary counts of births, the",
    "modelled": "By a model's estimate, the",
    "provisional": "By provisional figures, the",
    "estimated": "By the source's estimate, the",
}
"""How the first sentence opens if the last year has one of these caveats; the first that applies."""
_CAUTIONS = {
    "modelled": "These rates are a model's estimates, not counts of births, and may err by more than the ranges say.",
    "not_understood": "The file qualifies these rates in words that were not understood.",
    "unusual": "These rates are unusual, and nothing in their file explains it.",
    "flagged": "The source flags the rates of {}.",
}


@dataclass(frozen=True)
class Trend:
    """The TFRs of the last twenty years that can be stated, and the year in which their latest move began."""

    recent: Sequence[Estimate]
    start: Estimate | None
    """None if the TFR has been steady."""

    @classmethod
    def of(cls, recent: Sequence[Estimate]) -> Self:
        """The move starts at the TFR that is furthest from the last, or at its turn if much has since been undone."""
        end = recent[-1]
        start = max(reversed(recent), key=lambda each: abs(each.value - end.value))
        if (size := abs(start.value - end.value)) < STEADY:
            return cls(recent, None)
        turn = cls(recent, start).turn
        return cls(recent, turn if abs(turn.value - end.value) >= max(2 * STEADY, size / 3) else start)

    @property
    def end(self) -> Estimate:
        return self.recent[-1]

    @property
    def falls(self) -> bool:
        return self.start is not None and self.end.value < self.start.value

    @property
    def turn(self) -> Estimate:
        """The year in which the move went furthest."""
        later = [each for each in reversed(self.recent) if self.start and each.time > self.start.time] or [self.end]
        return (min if self.falls else max)(later, key=lambda each: each.value)

    @property
    def leaps(self) -> list[int]:
        """The years in which the TFR is far from that of the year before."""
        steps = ((before, after) for before, after in pairwise(self.recent) if after.time == before.time + 1)
        return [after.time for before, after in steps if abs(after.value - before.value) > _LEAP * before.value]

    def breaks(self, caveats: CaveatYears) -> list[int]:
        """The breaks in the series since the move began, or in all the recent years if there is none."""
        first = self.start.time + 1 if self.start else self.recent[0].time
        return [year for year in caveats.get("break_in_series", ()) if first <= year <= self.end.time]

    def share_at_breaks(self, caveats: CaveatYears) -> float:
        """How much of the move took place in the steps at those breaks."""
        breaks = self.breaks(caveats)
        steps = sum(after.value - before.value for before, after in pairwise(self.recent) if after.time in breaks)
        return steps / (self.end.value - self.start.value) if self.start else 0


def find_trend(tfrs: Estimates, caveats: CaveatYears) -> Trend | None:
    """None if the last TFR is missing or doubtful. A move that is mostly steps at breaks starts after the first."""
    known = [each for each in tfrs.values() if not math.isnan(each.value)]
    if not known or not known[-1].is_usable:
        return None
    trend = Trend.of([each for each in known if each.is_usable and each.time >= known[-1].time - _YEARS_BACK])
    while trend.share_at_breaks(caveats) > 0.5:
        trend = Trend.of([each for each in trend.recent if each.time >= trend.breaks(caveats)[0]])
    return trend


def refuse_tfr(tfrs: Estimates, caveats: CaveatYears) -> Sentence:
    """Say why there is no TFR to state."""
    if known := [each for each in tfrs.values() if not math.isnan(each.value)]:
        return Sentence("tfr", f"The TFR {refuse(known[-1], _STATUSES, caveats)}.", "doubtful")
    why = "no year has all its rates" if tfrs else "only cohort rates are loaded"
    return Sentence("tfr", f"There is no TFR, because {why}.")


def state_tfr(end: Estimate, caveats: CaveatYears) -> Sentence:
    opening = next((words for code, words in _BASES.items() if end.time in caveats.get(code, ())), "The")
    text = (
        f"{opening} total fertility rate (TFR) was {number(end.value)} children per woman in {end.time}{end.likely()}."
    )
    return Sentence("tfr", text, end.grade)


def state_forecast(forecasts: Estimates, caveats: CaveatYears) -> Iterator[Sentence]:
    """The forecast's last year, or why it is doubtful. Nothing if there is no forecast."""
    if sound := list(usable(forecasts).values()):
        last = sound[-1]
        text = f"The forecast of the TFR for {last.time} is {number(last.value)}{last.likely()}."
        yield Sentence("forecast", text, last.grade)
    elif doubtful := [each for each in forecasts.values() if each.grade == "doubtful"]:
        yield note(f"The forecast of the TFR {refuse(doubtful[-1], _FORECAST_STATUSES, caveats, is_cohort=True)}.")


def note_record(tfrs: Estimates, end: Estimate) -> Iterator[Sentence]:
    """Claim the lowest or highest TFR only if its whole range lies beyond all earlier values."""
    earlier = [each for each in tfrs.values() if each.time < end.time and not math.isnan(each.value)]
    if len(earlier) + 1 >= _RECORD_YEARS:
        values, first = [each.value for each in earlier], earlier[0].time
        gaps = " and has gaps" if len(earlier) < end.time - first else ""
        if word := "lowest" if end.upper < min(values) else "highest" if end.lower > max(values) else None:
            yield note(f"The TFR of {end.time} is the {word} in a series that starts in {first}{gaps}.")


def state_steady(trend: Trend) -> Iterator[Sentence]:
    first, values = trend.recent[0], [each.value for each in trend.recent]
    if len(values) > 1:
        low, high = number(min(values)), number(max(values))
        level = f"at {low}" if low == high else f"between {low} and {high}"
        gaps = "" if len(values) > trend.end.time - first.time else ", in the years that have one"
        yield Sentence("timing", f"The TFR has stayed {level} since {first.time}{gaps}.", trend.end.grade)


def cautions(trend: Trend, caveats: CaveatYears, *, is_noisy: bool) -> Iterator[Sentence]:
    """Notes on the two years that are compared, and on what lies between them."""
    first, last, turn = (trend.start or trend.recent[0]).time, trend.end.time, trend.turn
    if abs(turn.value - trend.end.value) >= STEADY:
        way = "lower" if trend.falls else "higher"
        yield note(f"The TFR was {way} in {turn.time}, at {number(turn.value)}.")
    for code, words in _CAUTIONS.items():
        if years := sorted({first, last} & set(caveats.get(code, ()))):
            yield note(words.format(listed(years)))
    if years := trend.breaks(caveats):
        yield note(f"The series has a break in {listed(years)}, so the years before and after may not be comparable.")
    # A single source's sentences must not depend on which others are loaded.
    if "linked" in caveats and any(year >= first for year in caveats.get("sources_differ", ())):
        yield note("The sources that were joined disagree where they overlap, so the ranges are wider.")
    if trend.start and is_noisy:
        yield note("The rates are uneven, as when births are few, so part of any change may be chance.")
    elif years := [year for year in trend.leaps if year > first and year not in trend.breaks(caveats)]:
        yield note(f"The TFR leapt by over {percent(_LEAP)} in {listed(years)}, which may be a change in the data.")
