"""A measure's values by year or cohort, with their ranges, their grades, and the reason where one can't be stated."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.measures._sentences.words import number
from warehouse.tables._grades import CAVEATS, GRADES, best_grade
from warehouse.tables._schema import Column

USABLE = ("firm", "provisional")
"""Only a value of these grades is ever stated."""

CaveatYears = Mapping[str, Mapping[int, str]]
"""For each caveat on the period rates, its note by year."""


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
    found: dict[str, dict[int, str]] = defaultdict(dict)
    if len(caveats):
        columns = (caveats[name].tolist() for name in ("table_name", "caveat", "year", "note"))
        for table, caveat, year, text in zip(*columns, strict=True):
            if table == "rates":
                found[caveat][year] = text
    return dict(found)


def plain_meaning(meaning: str) -> str:
    """A status's meaning, without the words that speak of its table."""
    words = re.sub(r"^(NULL: |given, but |given; )", "", meaning).replace("`", "")
    return words.replace("the stretch", "the unbroken run of years")


def status_reason(estimate: Estimate, statuses: Column) -> str | None:
    """The meaning of its status, if that is why it is missing or doubtful."""
    meaning = statuses.values.get(estimate.status)
    is_cause = meaning and estimate.status != "ok" and (math.isnan(estimate.value) or best_grade(meaning) not in USABLE)
    return plain_meaning(meaning) if meaning and is_cause else None


def caveat_reason(caveats: CaveatYears, year: int | None) -> str:
    """The caveat that makes the results of a year doubtful, or with no year, those of cohorts."""
    for code, years in caveats.items():
        caveat = CAVEATS[code]
        if year is None and caveat.cohorts == "doubtful":
            return caveat.meaning
        for limit in (each for each in caveat.years if each.grade == "doubtful" and year is not None):
            if near := [each for each in years if each - limit.before <= (year or 0) <= each + limit.after]:
                return caveat.meaning.replace("this year", str(near[-1]))
    return "the method is known to fail on such data"
