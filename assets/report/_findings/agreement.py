"""Whether the adjusted measures agree on the present."""

from collections.abc import Sequence
from dataclasses import dataclass

from assets.report._findings.adjusted import ADJUSTED, SMOOTHED, STAR, Split, late_years, named
from assets.report._findings.words import Estimate, Finding, portion, worst
from assets.report._parts import Row

_TOPIC = "Other measures"
_APART = 0.1
"""Two measures disagree on a year if they are this many children per woman apart."""
_SHARES_APART = 0.25
"""They disagree on a move if they put shares of it that are this far apart down to timing."""
_ACF = "ACF, which averages the final family sizes of the women then having children,"
_CRUDE = "the cruder smoothed TFR* without birth orders"
_MEASURES = ADJUSTED | {
    _CRUDE: lambda row: Estimate.of(row, "crude", "crude_grade", "crude_"),
    _ACF: lambda row: Estimate.of(row, "acf", "acf_grade", "acf_"),
}


@dataclass(frozen=True)
class _Comparison:
    disagrees: bool
    words: str
    grade: str


def _compared(lead: str, other: str, late: Sequence[Row], start: Row | None) -> _Comparison | None:
    """In the last year that both measures have: their levels, and their splits of the TFR's move if those differ."""
    both = ((row, one, two) for row in late if (one := _MEASURES[lead](row)) and (two := _MEASURES[other](row)))
    if not (found := next(both, None)):
        return None
    row, one, two = found
    words = f"For {row['year']}, {named(lead, row)} gives {one.words()}, and {other} gives {two.words()}"
    grade = worst([one.grade, two.grade])
    first, second = (Split.of(_MEASURES[name], start, row) for name in (lead, other))
    if first and second and other != _ACF and abs(first.share - second.share) >= _SHARES_APART:
        shares = (
            f"The one puts {portion(first.share)} of {first.move} down to timing, the other {portion(second.share)}"
        )
        return _Comparison(True, f"{words}. {shares}.", worst([first.grade, second.grade]))
    return _Comparison(abs(one.value - two.value) >= _APART, f"{words}.", grade)


def agreement(period: Sequence[Row], start: Row | None, end: Row) -> Finding | None:
    """Where the measures disagree, or that they agree, or that one stands alone. None if none can be stated."""
    late = late_years(period, end)
    names = [name for name, measure in _MEASURES.items() if any(map(measure, late))]
    if not set(names) & set(ADJUSTED):
        return None
    if SMOOTHED in names or STAR in names:
        names = [name for name in names if name != _CRUDE]
    found = {name: each for name in names[1:] if (each := _compared(names[0], name, late, start))}
    if not found:
        return Finding(_TOPIC, "No second measure is sound enough in these years to check that.", "none")
    disagree = any(each.disagrees for each in found.values())
    if STAR in found and SMOOTHED in found and (found[SMOOTHED].disagrees or not found[STAR].disagrees):
        del found[STAR]  # it would add nothing
    shown = sorted(found.values(), key=lambda each: not each.disagrees)
    opening = "The measures disagree." if disagree else f"The measures agree to within {_APART} of a child."
    return Finding(_TOPIC, " ".join([opening, *(each.words for each in shown)]), worst(each.grade for each in shown))
