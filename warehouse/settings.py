"""The settings of a home."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MethodSettings:
    """The settings that can change one population's results."""

    break_years: tuple[int, ...] = ()
    """The first year of each new regime; the years on either side are estimated alone."""
    infertility_ages: tuple[float, float] = (33.0, 45.0)
    """The ages between which the infertility factor falls from 1 to 0."""
    fit_spans: tuple[tuple[int, int], ...] = ()
    """Spans of years (first, last) over which the shift models are fitted, besides the whole series."""
    full_fits: bool = False
    """Whether the slow, fully optimised model fits are added."""
