"""Stretches: the runs of years that are estimated alone, between gaps in the data and chosen break years."""

from collections.abc import Iterable

import numpy as np

from estimators.surface import Bools, Ints, Labels, Surface, UnusableInputError

_YEAR_STATUSES = np.array(["ok", "missing_rates", "no_births"])


def year_status(surface: Surface) -> Labels:
    """By year: `ok`, `missing_rates` if any age lacks its rate, or `no_births`."""
    total = surface.total()
    return _YEAR_STATUSES[np.isnan(total) + 2 * (total == 0)]


def latest_year(surface: Surface) -> int:
    """The last year that has every rate and some births; the last of all if none has."""
    usable = surface.years[surface.total() > 0]
    return int(usable[-1] if usable.size else surface.years[-1])


def runs(usable: Bools, years: Ints, break_years: Iterable[int] = ()) -> list[slice]:
    """The positions of each run of usable years. A break year is the first of a new run."""
    joined = np.zeros(usable.size + 1, dtype=bool)
    joined[1:-1] = usable[:-1] & usable[1:]
    for year in break_years:
        joined[:-1] &= years != year
    (starts,), (ends,) = (usable & ~joined[:-1]).nonzero(), (usable & ~joined[1:]).nonzero()
    return [slice(int(start), int(end) + 1) for start, end in zip(starts, ends, strict=True)]


def stretches(surface: Surface, break_years: Iterable[int] = ()) -> list[Surface]:
    """Each run of years that have every rate and some births, oldest first, cut before each of `break_years`."""
    spans = runs(surface.total() > 0, surface.years, break_years)
    return [surface.between(surface.years[span.start], surface.years[span.stop - 1]) for span in spans]


def require_stretch(surface: Surface, min_years: int = 3) -> None:
    """Raise `UnusableInputError` unless the surface is one stretch of at least `min_years`."""
    if not (surface.total() > 0).all():
        status = year_status(surface)
        first = int(np.argmax(status != "ok"))
        lack = "has no births" if status[first] == "no_births" else "lacks rates"
        raise UnusableInputError(
            str(status[first]), f"{surface.years[first]} {lack}: estimate each of `stretches(surface)` alone"
        )
    if surface.years.size < min_years:
        raise UnusableInputError(
            "too_few_years", f"at least {min_years} consecutive years are needed, not {surface.years.size}"
        )
