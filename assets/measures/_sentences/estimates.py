"""A measure's values by year or cohort, with their ranges, their grades, and the reason where one can't be stated."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.measures._sentences.words import number
from warehouse.tables._grades import CAVEATS, GRADES

USABLE = ("firm", "provisional")
"""Only a value of these grades is ever stated."""

CaveatYears = Mapping[str, Sequence[int]]
"""The years of each caveat on the period rates."""


class Estimate(NamedTuple):
    time: int
    """The year, or the cohort's year of birth."""
    value: float
    lower: float
    upper: float
    """The ends of the 80% interval; the value itself where there is none."""
    grade: str
    status: str

    @property
    def is_usable(self) -> bool:
        return self.grade in USABLE

    def likely(self, worded: Callable[[float], str] = number) -> str:
        """` (likely 1.50 to 1.65)`, or nothing for an interval that rounds to a point."""
        lower, upper = worded(self.lower), worded(self.upper)
        return f" (likely {lower} to {upper})" if lower != upper else ""


Estimates = Mapping[int, Estimate]
"""By time, in order."""


def read_estimates(
    rows: pd.DataFrame, value: str, grade: str = "grade", bounds: str | None = None, status: str | None = None
) -> Estimates:
    """From these columns. The rows' first column is the time, and the interval's columns begin with `bounds`."""
    if not len(rows):
        return {}
    values = rows[value].to_numpy()
    ends = [values if bounds is None else rows[f"{bounds}{end}_80"].to_numpy() for end in ("lower", "upper")]
    times = rows[rows.columns[0]].tolist()
    numbers = (np.where(np.isnan(each), values, each).tolist() for each in (values, *ends))
    statuses = rows[status].tolist() if status else ["ok"] * len(times)
    return dict(zip(times, map(Estimate, times, *numbers, rows[grade].tolist(), statuses), strict=True))


def usable(estimates: Estimates) -> Estimates:
    return {time: each for time, each in estimates.items() if each.is_usable}


def worst_grade(*estimates: Estimate) -> str:
    return max((each.grade for each in estimates), key=list(GRADES).index)


def caveat_years(caveats: pd.DataFrame) -> CaveatYears:
    found: dict[str, list[int]] = {}
    if len(caveats):
        for table, caveat, year in zip(
            *(caveats[name].tolist() for name in ("table_name", "caveat", "year")), strict=True
        ):
            if table == "rates":
                found.setdefault(caveat, []).append(year)
    return found


def plain_meaning(meaning: str) -> str:
    """A status's meaning, without the words that speak of its table."""
    words = re.sub(r"^(NULL: |given, but |given; )", "", meaning).replace("`", "")
    return words.replace("the stretch", "the unbroken run of years")


def _doubtful_caveat(caveats: CaveatYears, year: int | None) -> str | None:
    """The meaning of a caveat that makes a year's results doubtful, or with no year, those of cohorts."""
    for code, years in caveats.items():
        caveat = CAVEATS[code]
        if year is None:
            if caveat.cohorts == "doubtful":
                return caveat.meaning
            continue
        for limit in (each for each in caveat.years if each.grade == "doubtful"):
            if near := [each for each in years if each - limit.before <= year <= each + limit.after]:
                return caveat.meaning.replace("this year", str(near[-1]))
    return None


def refuse(estimate: Estimate, meanings: Mapping[str, str], caveats: CaveatYears, *, is_cohort: bool = False) -> str:
    """`is doubtful, because …` or `is not known, because …`. `meanings` are those of its table's statuses."""
    status = plain_meaning(meanings[estimate.status]) if estimate.status not in ("ok", "complete") else None
    if math.isnan(estimate.value):
        return f"is not known, because {status or 'the data do not cover it'}"
    caveat = _doubtful_caveat(caveats, None if is_cohort else estimate.time)
    return f"is doubtful, because {caveat or status or 'the method is known to fail on such data'}"
