"""The measures that remove timing from the TFR, and how they split its move."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

from assets.report._findings.trend import STEADY
from assets.report._findings.words import USABLE, Estimate, worst
from assets.report._parts import Row

_LATE_YEARS = 5
"""A measure that ends longer before the TFR says nothing of the present."""

Measure = Callable[[Row], Estimate | None]


def dagger(row: Row) -> Estimate | None:
    """The nowcast in the years that have one: it is the TFR† that later data is expected to give."""
    if row["tfr_dagger_nowcast"] is not None:
        return Estimate.of(row, "tfr_dagger_nowcast", "nowcast_grade", "nowcast_")
    return Estimate.of(row, "tfr_dagger", "tfr_dagger_grade")


SMOOTHED, STAR = "the smoothed TFR*", "TFR*"
ADJUSTED: dict[str, Measure] = {
    "TFR†": dagger,
    SMOOTHED: lambda row: Estimate.of(row, "tfr_star_smoothed", "tfr_star_smoothed_grade", "smoothed_"),
    STAR: lambda row: Estimate.of(row, "tfr_star", "tfr_star_grade"),
}
"""The preferred first."""


def named(name: str, row: Row) -> str:
    return "the nowcast of TFR†" if name == "TFR†" and row["tfr_dagger_nowcast"] is not None else name


def late_years(period: Sequence[Row], end: Row) -> list[Row]:
    """The last years with a TFR, the latest first."""
    return [row for row in reversed(period) if row["tfr"] is not None and row["year"] > end["year"] - _LATE_YEARS]


@dataclass(frozen=True)
class Split:
    """The TFR's move between two years, beside an adjusted measure's."""

    start: Row
    end: Row
    old: Estimate
    new: Estimate

    @classmethod
    def of(cls, measure: Measure, start: Row | None, end: Row) -> Self | None:
        if not start or end["year"] <= start["year"] or abs(end["tfr"] - start["tfr"]) < STEADY:
            return None
        old, new = measure(start), measure(end)
        return cls(start, end, old, new) if old and new and start["tfr_grade"] in USABLE else None

    def _share(self, old: float, new: float) -> float:
        return min(max(1 - (new - old) / (self.end["tfr"] - self.start["tfr"]), 0), 1)

    @property
    def share(self) -> float:
        """The share of the move that is timing: 0 if timing worked against it, 1 if all else did."""
        return self._share(self.old.value, self.new.value)

    @property
    def limits(self) -> list[float]:
        """The shares with the two years at opposite ends of their intervals."""
        return sorted(map(self._share, self.old.bounds, reversed(self.new.bounds)))

    @property
    def move(self) -> str:
        way = "fall" if self.end["tfr"] < self.start["tfr"] else "rise"
        return f"the {way} from {self.start['year']} to {self.end['year']}"

    @property
    def grade(self) -> str:
        return worst([self.old.grade, self.new.grade, self.start["tfr_grade"], self.end["tfr_grade"]])
