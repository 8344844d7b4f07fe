"""The age-by-time array of rates that every estimator takes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Labels = NDArray[np.str_]


class UnusableInputError(ValueError):
    """Input that a method cannot use. `status` is the short reason that the pipeline stores in place of a result."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(status, message)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[1])


def _whole_numbers(values: ArrayLike, name: str) -> Ints:
    numbers = np.asarray(values)
    if numbers.ndim != 1 or numbers.size == 0:
        raise ValueError(f"{name} must be a one-dimensional array with at least one value")
    if numbers.dtype.kind not in "iu":
        numbers = numbers.astype(np.float64, copy=False)
        if not (np.isfinite(numbers) & (np.rint(numbers) == numbers)).all():
            raise ValueError(f"{name} must be whole numbers")
    return numbers.astype(np.int64)


def _possible(rates: Floats) -> Floats:
    if np.fmin.reduce(rates, axis=None) < 0 or np.fmax.reduce(rates, axis=None) == np.inf:
        raise ValueError("rates must be finite and not negative; use NaN for a missing rate")
    return rates


@dataclass(frozen=True, init=False, eq=False)
class Surface:
    """Births per woman: `rates[i, j]` is the rate at `ages[i]` in `years[j]`, NaN where it is not known.

    Age x stands for x + 0.5, and the rate at age a in year t belongs to cohort t − a. Years that the caller leaves
    out become columns of NaN, so neighbouring columns are always one year apart and no difference can span a gap.
    In a surface of cohorts (`by_cohort`, or HFD's cohort rates) `years` holds the years of birth.
    """

    rates: Floats
    ages: Ints
    years: Ints

    def __init__(self, rates: ArrayLike, ages: ArrayLike, years: ArrayLike) -> None:
        values = np.asarray(rates, dtype=np.float64)
        ages, years = _whole_numbers(ages, "ages"), _whole_numbers(years, "years")
        if values.shape != (ages.size, years.size):
            raise ValueError(f"rates must have shape (ages, years) = {(ages.size, years.size)}, not {values.shape}")
        if (ages[1:] - ages[:-1] != 1).any():
            raise ValueError("ages must be consecutive single years, in rising order")
        if (years[1:] <= years[:-1]).any():
            raise ValueError("years must be in rising order, each once")
        every_year = np.arange(years[0], years[-1] + 1)
        if every_year.size == years.size:
            filled = values.copy()
        else:
            filled = np.full((ages.size, every_year.size), np.nan)
            filled[:, years - years[0]] = values
        vars(self).update(rates=_possible(filled), ages=ages, years=every_year)

    @classmethod
    def _of(cls, rates: Floats, ages: Ints, years: Ints) -> "Surface":
        """A surface from arrays that are known to make one."""
        surface = object.__new__(cls)
        vars(surface).update(rates=rates, ages=ages, years=years)
        return surface

    @classmethod
    def from_long(cls, rates: ArrayLike, ages: ArrayLike, years: ArrayLike) -> "Surface":
        """Build a surface from three columns of one length, a row for each cell, in any order."""
        values = np.asarray(rates, dtype=np.float64)
        ages, years = _whole_numbers(ages, "ages"), _whole_numbers(years, "years")
        if not values.shape == ages.shape == years.shape:
            raise ValueError("rates, ages and years must have the same length")
        every_age, every_year = np.arange(ages.min(), ages.max() + 1), np.arange(years.min(), years.max() + 1)
        cells = (ages - every_age[0]) * every_year.size + years - every_year[0]
        if np.bincount(cells).max() > 1:
            raise ValueError("an age and year stands more than once")
        grid = np.full(every_age.size * every_year.size, np.nan)
        grid[cells] = values
        return cls._of(_possible(grid).reshape(every_age.size, every_year.size), every_age, every_year)

    @property
    def midpoints(self) -> Floats:
        """The exact age that each row stands for."""
        return self.ages.astype(np.float64) + 0.5

    @property
    def cohorts(self) -> Ints:
        """Every cohort that crosses the surface, oldest first."""
        return np.arange(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)

    @property
    def cohort_index(self) -> Ints:
        """For each cell, the position of its cohort in `cohorts`."""
        return np.arange(self.years.size) + np.arange(self.ages.size - 1, -1, -1)[:, None]

    def total(self) -> Floats:
        """Each year's sum over ages (the TFR); NaN if any age is missing."""
        return self.rates.sum(axis=0)

    def mean_age(self) -> Floats:
        """Each year's mean age at birth; NaN if any age is missing or there are no births."""
        total = self.total()
        return self.midpoints @ self.rates / np.where(total > 0, total, np.nan)

    def by_cohort(self) -> "Surface":
        """The same rates along the diagonals: a column for each of `cohorts`, NaN at the ages not seen."""
        diagonals = np.full((self.ages.size, self.cohorts.size), np.nan)
        np.put_along_axis(diagonals, self.cohort_index, self.rates, axis=1)
        return self._of(diagonals, self.ages, self.cohorts)

    def between(self, first: int | None = None, last: int | None = None) -> "Surface":
        """The years from `first` to `last`, both included; None leaves that end as it is."""
        first = int(self.years[0]) if first is None else first
        last = int(self.years[-1]) if last is None else last
        keep = slice(self.years.searchsorted(first), self.years.searchsorted(last, side="right"))
        if keep.start >= keep.stop:
            raise UnusableInputError(
                "too_few_years", f"no year of {self.years[0]}-{self.years[-1]} lies between {first} and {last}"
            )
        return self._of(self.rates[:, keep].copy(), self.ages, self.years[keep])

    def with_rates(self, rates: ArrayLike) -> "Surface":
        """Other rates on the same ages and years."""
        values = np.array(rates, dtype=np.float64, order="C")
        if values.shape != self.rates.shape:
            raise ValueError(f"rates must have shape (ages, years) = {self.rates.shape}, not {values.shape}")
        return self._of(_possible(values), self.ages, self.years)
