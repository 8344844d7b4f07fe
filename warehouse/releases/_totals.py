"""Births and TFRs without ages: which copy counts, and the TFR that they give for a year after the last rates."""

import calendar
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from warehouse.providers._months import MONTHS, WHOLE_YEAR
from warehouse.releases._series import Series

FEWEST_MONTHS = 6
_LONGEST_STEP = 3
"""The most years between a year and the one that it is compared with."""
_DAMPING = 0.95
"""The share of the yearly change in the number of women that goes on to the next year."""
_ODD_MONTH = 0.3
"""A month is odd if its log change on the year differs by this from the other months', beyond chance."""

# Standard errors as shares of the TFR, from `python -m benchmarks.joining`.
_TFR_ERROR = 0.01
"""For each year from TFRs; they add in squares."""
_BIRTHS_ERROR, _BIRTHS_ERROR_WITHOUT_TREND = 0.009, 0.016
"""For each year from births; they add up, as an error in the trend of women lasts."""
_MONTH_ERROR = 0.0035
"""For each month that is not known."""
_UNLINKED_ERROR = 0.02


def newest_totals(loaded: Iterable[Series]) -> list[Series]:
    """One series for each provider and population.

    The later of two copies is the one that runs to the later month; then the one with the later date, or loaded later.
    A provider's later copy replaces the earlier. A user's replaces only the years that it has.
    """
    loaded, last_month = list(loaded), dict[str, int]()
    for series in loaded:
        months = series.rows["time"] * 12 + series.rows["month"].replace(WHOLE_YEAR, 12)
        checksum = series.sources[0].checksum
        last_month[checksum] = max(last_month.get(checksum, 0), int(months.max()))

    def age(series: Series) -> tuple[int, date, str, str]:
        source = series.sources[0]
        return last_month[source.checksum], series.dated or date.min, source.loaded_at, source.file

    newest: dict[tuple[str, str], Series] = {}
    for series in sorted(loaded, key=age):
        key = series.credit.provider, series.population
        if key in newest and series.credit.provider == "own":
            rows = pd.concat([series.rows, newest[key].rows]).drop_duplicates(series.keys)
            replaced = (rows["month"] == WHOLE_YEAR) & rows["time"].isin(series.rows["time"])
            replaced &= np.arange(len(rows)) >= len(series.rows)
            series = series.with_part(newest[key], rows[~replaced].sort_values(series.keys))
        newest[key] = series
    return [newest[key] for key in sorted(newest)]


class Level(NamedTuple):
    """A year's TFR, and its standard error as a share of it."""

    tfr: float
    error: float


class Estimate(NamedTuple):
    level: Level
    basis: str
    months: int = 12
    factor: float = 1.0


def _days(year: int) -> np.ndarray:
    return np.array([calendar.monthrange(year, month)[1] for month in range(1, 13)])


@dataclass(frozen=True)
class MonthlyTotals:
    """One population's totals. For each year, an array of the whole year's figure and then the twelve months'."""

    births: dict[int, np.ndarray]
    tfrs: dict[int, np.ndarray]

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "MonthlyTotals":
        years, at = np.unique(rows["time"], return_inverse=True)
        grids = np.full((2, years.size, 13), np.nan)
        grids[:, at, rows["month"]] = rows[["value", "tfr"]].to_numpy().T
        return cls(*(dict(zip(years.tolist(), grid, strict=True)) for grid in grids))

    def with_yearly_births(self, births: "pd.Series[float]") -> "MonthlyTotals":
        """With these births in the years that it lacks."""
        yearly = {int(year): np.r_[count, [np.nan] * 12] for year, count in zip(births.index, births, strict=True)}
        return replace(self, births=yearly | self.births)

    def drop_odd_months(self, after: int) -> dict[int, list[str]]:
        """Take as missing, and name, the months after that year that cannot be right, such as one half counted."""
        dropped = {}
        for year in sorted(year for year in self.births if year > after and year - 1 in self.births):
            odd = np.zeros(12, dtype=bool)
            for figures in (self.births, self.tfrs):
                with np.errstate(all="ignore"):
                    change = np.log(figures[year][1:] / figures[year - 1][1:])
                    chance = np.nan_to_num(np.sqrt(2 / self.births[year - 1][1:]))
                if np.isfinite(change).any():
                    odd |= np.abs(change - np.median(change[np.isfinite(change)])) > _ODD_MONTH + 3 * chance
            if odd.any():
                self.births[year][1:][odd] = self.tfrs[year][1:][odd] = np.nan
                dropped[year] = [MONTHS[at].title() for at in np.flatnonzero(odd)]
        return dropped

    def months(self, year: int) -> int:
        """How many of the year's months have a figure."""
        known = np.isfinite(self.births[year]) | np.isfinite(self.tfrs.get(year, np.nan))
        return 12 if known[0] else int(known.sum())

    def whole_births(self, year: int) -> float:
        figures = self.births.get(year, np.full(13, np.nan))
        return float(figures[0] if np.isnan(figures[1:]).any() else figures[1:].sum())

    def whole_tfr(self, year: int) -> float:
        figures = self.tfrs.get(year, np.full(13, np.nan))
        return float(figures[0] if np.isnan(figures[1:]).any() else np.average(figures[1:], weights=_days(year)))

    def estimates(self, year: int, known: Mapping[int, Level]) -> list[Estimate]:
        """Each way to this year's TFR from the `known` earlier years, the best first."""
        earlier = [each for each in range(year - 1, year - 1 - _LONGEST_STEP, -1) if each in known]
        found = [method(year, before, known) for method in (self._from_tfrs, self._from_births) for before in earlier]
        if self.whole_tfr(year) > 0:
            found.append(Estimate(Level(self.whole_tfr(year), _UNLINKED_ERROR), "tfrs"))
        found += [self._from_months(year, before, known) for before in earlier]
        return [each for each in found if each]

    def _from_tfrs(self, year: int, before: int, known: Mapping[int, Level]) -> Estimate | None:
        now, then = self.whole_tfr(year), self.whole_tfr(before)
        if not (now > 0 and then > 0):
            return None
        factor = known[before].tfr / then
        rounding = 0.04 / now if (round(now, 1), round(then, 1)) == (now, then) else 0
        errors = known[before].error, _TFR_ERROR * np.sqrt(year - before), np.log(factor) / 2, rounding
        return Estimate(Level(now * factor, float(np.linalg.norm(errors))), "tfrs", factor=factor)

    def _per_woman(self, change: float, year: int, before: int, known: Mapping[int, Level]) -> Level:
        """The TFR after this change in births. Births over TFR count the women, whose last yearly change goes on."""
        steps = np.arange(1, year - before + 1)
        for first in range(before - 1, before - 1 - _LONGEST_STEP, -1):
            if first in known and self.whole_births(first) > 0 and self.whole_births(before) > 0:
                women = self.whole_births(before) / self.whole_births(first) * known[first].tfr / known[before].tfr
                trend = np.clip(np.log(women) / (before - first), -0.04, 0.04)  # more is a new census, not a trend
                tfr = known[before].tfr * change / np.exp(trend * (_DAMPING**steps).sum())
                return Level(float(tfr), known[before].error + _BIRTHS_ERROR * steps.size)
        return Level(known[before].tfr * change, known[before].error + _BIRTHS_ERROR_WITHOUT_TREND * steps.size)

    def _from_births(self, year: int, before: int, known: Mapping[int, Level]) -> Estimate | None:
        now, then = self.whole_births(year), self.whole_births(before)
        return Estimate(self._per_woman(now / then, year, before, known), "births") if now > 0 and then > 0 else None

    def _from_months(self, year: int, before: int, known: Mapping[int, Level]) -> Estimate | None:
        """The earlier year's TFR times the change over the same months."""
        for figures in (self.tfrs, self.births):
            now, then = (figures.get(each, np.full(13, np.nan))[1:] for each in (year, before))
            both = np.isfinite(now + then)
            if both.sum() < FEWEST_MONTHS or not now[both].sum() * then[both].sum() > 0:
                continue
            change, unknown = now[both].sum() / then[both].sum(), 12 - int(both.sum())
            if figures is self.tfrs:
                level = Level(known[before].tfr * change, np.hypot(known[before].error, _TFR_ERROR))
            else:
                days = [_days(each)[both].sum() / _days(each).sum() for each in (before, year)]
                level = self._per_woman(change * days[0] / days[1], year, before, known)
            counted = np.nansum(self.births[year][1:])
            chance = np.sqrt(2 * unknown / 12 / counted) if counted else 0
            error = float(np.linalg.norm([level.error, _MONTH_ERROR * unknown, chance]))
            return Estimate(Level(float(level.tfr), error), "partial_year", 12 - unknown)
        return None
