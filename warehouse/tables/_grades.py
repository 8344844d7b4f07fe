"""How far a result can be trusted, and the caveats of the rates that lower it."""

from dataclasses import dataclass
from typing import Literal, Self

Grade = Literal["firm", "provisional", "doubtful", "none"]

GRADES: dict[str, str] = {
    "firm": "publish it: later data will hardly move it, and the method suits the case",
    "provisional": "it will move, is approximate, or rests on converted or modelled rates; give its interval",
    "doubtful": "the method is known to fail on such data, or the value is mostly assumption",
    "none": "there is no value",
}
"""From the best to the worst."""

LARGEST_FIRM_GAP = 0.05
"""Between two `firm` values for one territory, in children per woman."""


class Reason(str):
    """The meaning of a status, with the best grade that a value of that status can have."""

    grade: Grade = "doubtful"

    def allowing(self, grade: Grade) -> Self:
        self.grade = grade
        return self


def firm(meaning: str) -> Reason:
    return Reason(meaning).allowing("firm")


def provisional(meaning: str) -> Reason:
    return Reason(meaning).allowing("provisional")


def best_grade(meaning: str) -> Grade:
    """A status that does not say otherwise makes a value doubtful."""
    return getattr(meaning, "grade", Reason.grade)


@dataclass(frozen=True)
class Limit:
    """The best grade of the results from `before` years before a caveat's year to `after` years after it."""

    grade: Grade
    before: int = 0
    after: int = 0


@dataclass(frozen=True)
class Caveat:
    """Something that was converted, assumed or flagged in a population's rates."""

    meaning: str
    years: tuple[Limit, ...] = ()
    """What it does to the results by year."""
    cohorts: Grade = "firm"
    """The best grade of the cohorts then aged 20 to 39, and of results that are of no single year or cohort."""
    by_cohort: bool = False
    """Whether its years are years of birth. It then lowers only the results of those very cohorts."""


_NEARBY = (Limit("provisional", 1, 1),)  # a shift is a difference between the neighbouring years
_ALWAYS = 999
_EVERY_YEAR = (Limit("provisional", _ALWAYS, _ALWAYS),)

CAVEATS: dict[str, Caveat] = {
    "per_1000": Caveat("the rates were given per 1,000 women"),
    "from_births": Caveat("the rates are births divided by women"),
    "orders_from_births": Caveat("the rates by order are the all-order rates, split as the births are"),
    "open_ages": Caveat("an open age group at either end was placed at single ages"),
    "taken_as_zero": Caveat("ages or cells that hold next to no births were absent, and count as 0"),
    "unknown_spread": Caveat("births of unknown age or order were spread over the known ones"),
    "open_order": Caveat("the birth orders end below 5+; the last includes all later ones"),
    "years_left_out": Caveat("years of the file were not loaded, such as projections"),
    "assumed": Caveat("something that the file does not say was assumed, or a part of it was not used"),
    "age_groups": Caveat("age groups were split into single ages", _NEARBY, "provisional"),
    "age_reached": Caveat("age reached in the year was converted to completed age", _NEARBY, "provisional"),
    "provisional": Caveat("the source marks the year as provisional", _NEARBY),
    "estimated": Caveat("the source marks the year as estimated", _NEARBY),
    "many_unknown": Caveat("over a tenth of the births are of unknown order or age", _NEARBY, "provisional"),
    "flagged": Caveat("the source flags the year in another way", _NEARBY),
    "break_in_series": Caveat(
        "the source marks a break in the series, or changes, in this year",
        (Limit("doubtful", 1, 0), Limit("provisional", 5, 5)),
        "provisional",
    ),
    "linked": Caveat("the year is from a further source, linked to the first", _NEARBY, "provisional"),
    "bridged": Caveat("no source has the year: its rates are the mean of its neighbours'", _NEARBY, "provisional"),
    "from_totals": Caveat(
        "only the year's births or TFR are known, and the ages of the mothers are carried on", _NEARBY, "provisional"
    ),
    "ages_outdated": Caveat(
        "the mothers' ages have not been known for over eight years", (Limit("doubtful"),), "doubtful"
    ),
    "partial_year": Caveat("only some of the year's months are known", _NEARBY, "provisional"),
    "sources_differ": Caveat("another source for the territory differs in this year", (Limit("provisional"),)),
    "cohorts_differ": Caveat(
        "another source for the territory differs for the women born in this year", (), "provisional", by_cohort=True
    ),
    "modelled": Caveat("the rates are a model's estimates", _EVERY_YEAR, "provisional"),
    "not_understood": Caveat(
        "a column of the rates has a qualifier that the reader does not know", _EVERY_YEAR, "provisional"
    ),
    "misread": Caveat(
        "an earlier release read the file in a way that today's reader takes for wrong",
        (Limit("doubtful", _ALWAYS, _ALWAYS),),
        "doubtful",
    ),
    "unusual": Caveat("the result is unusual, and nothing in the file explains it", _EVERY_YEAR, "provisional"),
    "late_births": Caveat(
        "the rates are material past age 50, as men's are", (Limit("doubtful", _ALWAYS, _ALWAYS),), "doubtful"
    ),
}
