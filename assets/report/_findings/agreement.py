"""Whether the adjusted measures agree on the present."""

from collections.abc import Iterator, Sequence

from assets.report._findings.adjusted import ADJUSTED, Split, late_years, named
from assets.report._findings.words import Estimate, Finding, number, portion, worst
from assets.report._parts import Row

_APART = 0.1
"""Two measures disagree on a year if they are this many children per woman apart."""
_SHARES_APART = 0.25
"""They disagree on a move if they put shares of it that are this far apart down to timing."""
_ACF = "ACF, which averages the final family sizes of the women then having children,"
_MEASURES = ADJUSTED | {_ACF: lambda row: Estimate.of(row, "acf", "acf_grade", "acf_")}


def _comparisons(late: Sequence[Row], start: Row | None) -> Iterator[tuple[bool, str, str]]:
    """Whether a measure disagrees with the preferred one in the last year that both have; the words; their grade."""
    names = [name for name, measure in _MEASURES.items() if any(map(measure, late))]
    for name in names[1:]:
        lead, other = _MEASURES[names[0]], _MEASURES[name]
        both = ((row, one, two) for row in late if (one := lead(row)) and (two := other(row)))
        if not (found := next(both, None)):
            continue
        row, one, two = found
        words = f"For {row['year']}, {name} gives {two.words()}, and {named(names[0], row)} {number(one.value)}."
        yield abs(one.value - two.value) >= _APART, words, worst([one.grade, two.grade])
        first, second = Split.of(lead, start, row), Split.of(other, start, row)
        if first and second and name in ADJUSTED and abs(first.share - second.share) >= _SHARES_APART:
            words = f"{name} puts {portion(second.share)} of {first.move} down to timing"
            yield True, f"{words}, and {names[0]} {portion(first.share)}.", worst([first.grade, second.grade])


def agreement(period: Sequence[Row], start: Row | None, end: Row) -> Finding | None:
    """Where the measures disagree, or that they agree. None if no two can be stated for one of the last years."""
    found = list(_comparisons(late_years(period, end), start))
    if not found:
        return None
    apart = [each for each in found if each[0]]
    opening = "The measures disagree." if apart else f"The measures agree to within {_APART} of a child."
    _, words, grades = zip(*(apart or found), strict=True)
    return Finding("Other measures", " ".join([opening, *words]), worst(grades))
