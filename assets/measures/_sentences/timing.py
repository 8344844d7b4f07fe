"""What the TFR would be without postponement, and how much of its latest move is timing."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from assets.measures._sentences.estimates import (
    CaveatYears,
    Estimate,
    Estimates,
    refuse,
    usable,
    worst_grade,
)
from assets.measures._sentences.tfr import Trend
from assets.measures._sentences.words import Sentence, note, number, percent
from warehouse.tables._adjusted import ADJUSTED_FERTILITY

_LATE_YEARS = 5
"""An adjusted TFR from longer ago says nothing of the present."""
_WIDEST_SHARE = 0.5
"""Where timing's share of a move has a wider range, the data can't tell."""
_MOST_AT_BREAKS = 0.25
"""Nor can they if more of the move than this lies in the steps at breaks in the series."""
_BEYOND_CHANCE = 5
"""In noisy rates a move starts from the luckiest year, so it must be this many times half the adjusted TFR's range."""
_STEP = 0.05
"""A range of shares is rounded outwards to this, and claims neither none nor all."""
_WITHOUT_PARITIES = 0.05
"""In children per woman: it widens the range where TFRp* lacks most of the years. No margin would hold TFRp* and still
tell anything (`python -m benchmarks.sentences`), so the sentence also says what it rests on."""
_NO_PARITIES = (
    "Timing often gets a larger share when women are followed from one birth to the next. "
    "That needs a long series by birth order, which is lacking here."
)
_STATUSES = ADJUSTED_FERTILITY.column("status").values

Measures = Mapping[str, Estimates]


def _without_timing(adjusted: Estimate, tfr: Estimate, subject: str) -> Sentence:
    """Name the direction of the shift only if the whole range agrees on it."""
    level = f"{subject} would have been about {number(adjusted.value)}{adjusted.likely()}"
    if adjusted.lower > tfr.value:
        text = f"Without the postponement of births, {level}."
    elif adjusted.upper < tfr.value:
        text = f"Without the shift of births to younger ages, {level}."
    else:
        text = f"Without changes in the timing of births, {level}."
    return Sentence("adjusted_tfr", text, adjusted.grade)


def state_adjusted(trend: Trend, adjusted: Estimates, caveats: CaveatYears) -> Iterator[Sentence]:
    """For the last year; failing that, say why, and speak of one of the years just before."""
    end = trend.end
    if adjusted[end.time].is_usable:
        yield _without_timing(adjusted[end.time], end, "it")
        return
    refusal = f"without postponement {refuse(adjusted[end.time], _STATUSES, caveats)}."
    late = [each for each in trend.recent if each.time > end.time - _LATE_YEARS and adjusted[each.time].is_usable]
    if late:
        tfr = late[-1]
        yield _without_timing(adjusted[tfr.time], tfr, f"the {number(tfr.value)} of {tfr.time}")
        yield note(f"What the TFR of {end.time} would have been {refusal}")
    else:
        yield Sentence("adjusted_tfr", f"What it would have been {refusal}", adjusted[end.time].grade)


def _change(old: Estimate, new: Estimate) -> tuple[float, float]:
    """The least and the most by which a measure may have changed, if its two years err independently."""
    down = math.hypot(new.value - new.lower, old.upper - old.value)
    up = math.hypot(new.upper - new.value, old.value - old.lower)
    return new.value - old.value - down, new.value - old.value + up


def _lacks_parities(start: Estimate, end: Estimate, others: Measures) -> bool:
    years = [year for year in usable(others["tfr_p_star"]) if start.time <= year <= end.time]
    return len(years) <= (end.time - start.time) / 2


def timing_share(start: Estimate, end: Estimate, adjusted: Estimates, others: Measures) -> list[float]:
    """The lowest and highest share of the TFR's move, from 0 to 1, that any measure's range puts down to timing.

    A measure that covers only some of the years, or whose ages at birth are assumed in some, follows the adjusted TFR
    in the rest.
    """
    changes = [*_change(adjusted[start.time], adjusted[end.time])]
    sound = {year: each for year, each in usable(adjusted).items() if each.status != "ages_assumed"}
    for measure in map(usable, others.values()):
        years = [year for year in measure if start.time <= year <= end.time and year in sound]
        if len(years) > 1:
            first, last = years[0], years[-1]
            rest = sound[first].value - adjusted[start.time].value + adjusted[end.time].value - sound[last].value
            changes += [rest + each for each in _change(measure[first], measure[last])]
    if _lacks_parities(start, end, others):
        changes = [min(changes) - _WITHOUT_PARITIES, max(changes) + _WITHOUT_PARITIES]
    shares = [1 - change / (end.value - start.value) for change in changes]
    lower, upper = math.floor(min(shares) / _STEP) * _STEP, math.ceil(max(shares) / _STEP) * _STEP
    return [round(min(max(lower, 0), 1 - 2 * _STEP), 2), round(max(min(upper, 1), 2 * _STEP), 2)]


def _share_words(lower: float, upper: float) -> str:
    if lower == 0:
        return f"at most {percent(upper)}"
    return f"at least {percent(lower)}" if upper == 1 else f"{percent(lower)} to {percent(upper)}"


def is_noisy(adjusted: Estimates, *years: Estimate | None) -> bool:
    return any(adjusted[each.time].status == "few_births" for each in years if each)


def _may_be_chance(start: Estimate, end: Estimate, adjusted: Estimates) -> bool:
    margin = adjusted[end.time].upper - adjusted[end.time].value
    return is_noisy(adjusted, start, end) and abs(end.value - start.value) < _BEYOND_CHANCE * margin


def state_timing(
    trend: Trend, start: Estimate, adjusted: Estimates, others: Measures, caveats: CaveatYears
) -> Iterator[Sentence]:
    end, (way, move) = trend.end, ("down", "fall") if trend.falls else ("up", "rise")
    opening = f"The TFR is {way} from {number(start.value)} in {start.time}"
    unknown = f"{opening}; the data can't tell how much of that {move} is due to the timing of births."
    sentence = Sentence("timing", unknown, worst_grade(start, end), start.time)
    if not adjusted[end.time].is_usable or trend.share_at_breaks(caveats) > _MOST_AT_BREAKS:  # a note says why
        yield sentence
    elif not adjusted[start.time].is_usable:
        yield sentence
        yield note(f"The effect of timing in {start.time} {refuse(adjusted[start.time], _STATUSES, caveats)}.")
    elif _may_be_chance(start, end, adjusted):  # a note says so
        yield sentence
    else:
        lower, upper = timing_share(start, end, adjusted, others)
        sentence = replace(sentence, share_lower=lower, share_upper=upper)
        if round(upper - lower, 2) > _WIDEST_SHARE:
            yield sentence
            return
        basis = "going by mothers' ages alone, " if _lacks_parities(start, end, others) else ""
        text = f"{opening}; {basis}the timing of births explains {_share_words(lower, upper)} of that {move}."
        yield replace(sentence, text=text, grade="provisional")
        if basis and upper < 1:
            yield note(_NO_PARITIES)
