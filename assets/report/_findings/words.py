"""A finding, and the words for numbers and for how sure they are."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from assets.report._parts import Row
from assets.report._queries import REASONS
from warehouse.tables._grades import GRADES, best_grade
from warehouse.tables.registry import TABLES

USABLE = ("firm", "provisional")
"""Only a value of these grades is ever stated."""


@dataclass(frozen=True)
class Finding:
    topic: str
    text: str
    grade: str
    """The worst grade of the numbers in it; if it has none to give, `doubtful` or `none`."""


@dataclass(frozen=True)
class Estimate:
    value: float
    grade: str
    interval: tuple[float, float] | None = None
    """The 80% interval."""

    @classmethod
    def of(cls, row: Row, value: str, grade: str, bounds: str | None = None) -> Self | None:
        """From a row's columns, if it can be stated. `bounds` is what the columns of its interval begin with."""
        if row[value] is None or row[grade] not in USABLE:
            return None
        if bounds is None or row[f"{bounds}lower_80"] is None:
            return cls(row[value], row[grade])
        return cls(row[value], row[grade], (row[f"{bounds}lower_80"], row[f"{bounds}upper_80"]))

    @property
    def bounds(self) -> tuple[float, float]:
        return self.interval or (self.value, self.value)

    def worded(self, *, share: bool = False) -> tuple[str, str]:
        """`1.58`, and `(provisional; 80% interval 1.50 to 1.65)`. An interval that rounds to a point is left out."""
        digits = int(0.001 < self.bounds[1] - self.bounds[0] < 0.01)  # of a per cent
        value, low, high = (percent(each, digits) if share else number(each) for each in (self.value, *self.bounds))
        return value, f"({self.grade}{f'; 80% interval {low} to {high}' if low != high else ''})"

    def words(self) -> str:
        return " ".join(self.worded())


def number(value: float, digits: int = 2) -> str:
    """Rounded as the page's tables round."""
    return str(Decimal(value).quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP))


def percent(share: float, digits: int = 0) -> str:
    return f"{number(100 * share, digits)}%"


def portion(share: float, about: str = "about ") -> str:
    """A share from 0 to 1, to the nearest 5%."""
    if share in (0, 1):
        return "all" if share else "none"
    rounded = 5 * round(20 * share)
    return {0: "almost none", 100: "almost all"}.get(rounded, f"{about}{rounded}%")


def moved(old: float, new: float) -> str:
    """The verb before "from `old` to `new`"."""
    return "went" if number(old) == number(new) else "rose" if new > old else "fell"


def listed(items: Sequence[object]) -> str:
    return " and ".join(filter(None, [", ".join(map(str, items[:-1])), str(items[-1])]))


def worst(grades: Iterable[str]) -> str:
    return max(grades, key=list(GRADES).index)


def meanings(subject: str) -> Mapping[str, str]:
    table, column = REASONS[subject].split(".")
    return TABLES[table].column(column).values


def plain(meaning: str) -> str:
    """A status's meaning, without the part that speaks of the table."""
    words = re.sub(r"^(NULL: |given, but |given; )", "", meaning).replace("`", "")
    return words.replace("the stretch", "the unbroken run of years")


def why_not(subject: str, status: str | None, value: float | None) -> str:
    """Why a value cannot be stated, to follow its name."""
    meaning = meanings(subject).get(status or "", "")
    reason = f" ({plain(meaning)})" if meaning and (value is None or best_grade(meaning) not in USABLE) else ""
    return f"is not known{reason}" if value is None else f"is doubtful{reason}"
