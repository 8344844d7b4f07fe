"""Whether the adjusted measures agree on the present."""

from collections.abc import Sequence
from dataclasses import dataclass

from assets.report._findings.adjusted import ADJUSTED, SMOOTHED, STAR, Split, late_years, named
from assets.report._findings.words import Estimate, Finding, listed, number, portion, worst
from assets.report._parts import Row

_TOPIC = "Other measures"
_APART = 0.1
"""Two measures disagree on a year if they are this many children per woman apart."""
_SHARES_APART = 0.25
"""They disagree on a move if they put shares of it that are this far apart down to timing."""
_ACF = "the cohorts' average (ACF)"
_CRUDE = "the cruder smoothed TFR* without orders"
_MEASURES = ADJUSTED | {
    _CRUDE: lambda row: Estimate.of(row, "crude", "crude_grade", "crude_"),
    _ACF: lambda row: Estimate.of(row, "acf", "acf_grade", "acf_"),
}


@dataclass(frozen=True)
class _Comparison:
    year: int
    grade: str
    disagreement: str = ""


def _compared(lead: str, other: str, late: Sequence[Row], start: Row | None) -> _Comparison | None:
    """In the last year that both measures have: their levels, and their splits of the TFR's move."""
    both = ((row, one, two) for row in late if (one := _MEASURES[lead](row)) and (two := _MEASURES[other](row)))
    if not (found := next(both, None)):
        return None
    row, one, two = found
    words = f"For {row['year']}, {other} gives {two.words()}, and {named(lead, row)} {number(one.value)} ({one.grade})."
    first, second = (Split.of(_MEASURES[name], start, row) for name in (lead, other))
    if first and second and other != _ACF and abs(first.share - second.share) >= _SHARES_APART:
        words += f" The first puts {portion(second.share)} of {first.move} down to timing,"
        return _Comparison(
            row["year"], worst([first.grade, second.grade]), f"{words} the second {portion(first.share)}."
        )
    return _Comparison(
        row["year"], worst([one.grade, two.grade]), words if abs(one.value - two.value) >= _APART else ""
    )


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
    if STAR in found and SMOOTHED in found and (found[SMOOTHED].disagreement or not found[STAR].disagreement):
        del found[STAR]  # it would add nothing
    apart = [each.disagreement for each in found.values() if each.disagreement]
    sentences = ["The measures disagree.", *apart] if apart else []
    if close := [f"{name} for {each.year}" for name, each in found.items() if not each.disagreement]:
        within = f"{listed(close)} {'are' if len(close) > 1 else 'is'} within {_APART} of a child of {names[0]}."
        sentences.append(f"But {within}" if apart else f"The measures agree: {within}")
    return Finding(_TOPIC, " ".join(sentences), worst(each.grade for each in found.values()))
