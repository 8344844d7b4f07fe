"""The TFR of a year after the last rates by age, from its births or TFRs by month or year."""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from warehouse.providers._months import MONTHS

FEWEST_MONTHS = 6
_LONGEST_STEP = 3
"""The most years between a year and the one that it is compared with."""
_DAMPING = 0.95
"""The share of the yearly change in the number of women that goes on to the next year."""
_CENSUS_STEP = 0.02
"""A yearly change in the women that is this far from the usual one is taken for a new count, not for a trend."""
_ODD_MONTH = 0.3
"""A month is odd if its log change on the year differs by this from the other months', beyond chance."""

# Standard errors as shares of the TFR, from `python -m benchmarks.joining`.
_TFR_ERROR, _TFR_DRIFT = 0.01, 0.004
"""For each year from TFRs. They add in squares, but by at least the second: two counts of women drift apart."""
_BIRTHS_ERROR, _BIRTHS_ERROR_WITHOUT_TREND = 0.009, 0.016
"""For each year from births; they add up, as an error in the trend of women lasts."""
_MONTH_ERROR = 0.0035
"""For each month that is not known."""
_UNLINKED_ERROR = 0.02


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


def _latest_months(figures: Mapping[int, np.ndarray], years: list[int]) -> np.ndarray:
    """Each month's figure from the last of these years that has it."""
    return reduce(lambda old, new: np.where(np.isnan(new), old, new), (figures[year][1:] for year in years))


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

    def drop_odd_months(self, last_with_rates: int) -> dict[int, list[str]]:
        """Take as missing, and name, the recent months that cannot be right, such as one that is half counted."""
        dropped, after = {}, last_with_rates - _LONGEST_STEP
        for year in sorted(year for year in self.tfrs if year > after):
            odd, earlier = np.zeros(12, dtype=bool), [each for each in self.tfrs if 0 < year - each <= _LONGEST_STEP]
            for figures in (self.births, self.tfrs) if earlier else ():
                with np.errstate(all="ignore"):
                    change = np.log(figures[year][1:] / _latest_months(figures, earlier))
                    chance = np.nan_to_num(np.sqrt(2 / _latest_months(self.births, earlier)))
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
        error = max(float(np.linalg.norm(errors)), known[before].error + _TFR_DRIFT * (year - before))
        return Estimate(Level(now * factor, error), "tfrs", factor=factor)

    def _women_trend(self, last: int, known: Mapping[int, Level]) -> float | None:
        """The last yearly change in the log of the women, as births over the TFR count them."""
        years = [year for year in range(last - 3, last + 1) if year in known and self.whole_births(year) > 0]
        if len(years) < 2:
            return None
        changes = np.diff(np.log([self.whole_births(year) / known[year].tfr for year in years])) / np.diff(years)
        usual = np.median(changes)
        return float(np.clip(usual if abs(changes[-1] - usual) > _CENSUS_STEP else changes[-1], -0.04, 0.04))

    def _level_from_births(self, change: float, year: int, before: int, known: Mapping[int, Level]) -> Level:
        """The TFR after this change in births, if the trend of the women goes on."""
        trend, steps = self._women_trend(before, known), np.arange(1, year - before + 1)
        tfr = known[before].tfr * change / np.exp((trend or 0) * (_DAMPING**steps).sum())
        error = _BIRTHS_ERROR_WITHOUT_TREND if trend is None else _BIRTHS_ERROR
        return Level(float(tfr), known[before].error + error * steps.size)

    def _from_births(self, year: int, before: int, known: Mapping[int, Level]) -> Estimate | None:
        now, then = self.whole_births(year), self.whole_births(before)
        return (
            Estimate(self._level_from_births(now / then, year, before, known), "births")
            if now > 0 and then > 0
            else None
        )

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
                level = self._level_from_births(change * days[0] / days[1], year, before, known)
            counted = np.nansum(self.births[year][1:])
            chance = np.sqrt(2 * unknown / 12 / counted) if counted else 0
            error = float(np.linalg.norm([level.error, _MONTH_ERROR * unknown, chance]))
            return Estimate(Level(float(level.tfr), error), "partial_year", 12 - unknown)
        return None
