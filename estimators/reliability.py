"""The stated rules by which an adjusted TFR is withheld or flagged."""

import numpy as np

from estimators.surface import Bools, Floats, Labels, Surface

USUAL = (0.75, 1.35)
"""An adjusted TFR outside these multiples of the TFR is flagged."""
PLAUSIBLE_DAGGER = (0.6, 1.6)
PLAUSIBLE_STAR = (0.5, 2.0)
"""Outside these multiples TFR† and TFR* are withheld. HFD's own TFR* reaches 1.54, in Czechia in 2000."""
NOISY = 0.02
"""The `roughness` from which rates are called noisy: that of a population with about 3,500 women at each age."""
EDGE_YEARS = 12
"""In a series' last 12 years, 15 more move TFR† by over 0.05 children on average. Its first years are as weak."""
SHORT_YEARS = 30
MAX_BORROWED = 0.25


def within(multiples: tuple[float, float], adjusted: Floats, tfr: Floats) -> Bools:
    """Where `adjusted` lies between two multiples of `tfr`; false where either is NaN."""
    return (adjusted >= multiples[0] * tfr) & (adjusted <= multiples[1] * tfr)


def roughness(surface: Surface) -> float:
    """The noise in a rate, as a share of its year's highest rate; 0 if no year has births.

    Fourth differences over age remove a smooth schedule, and multiply the variance of independent noise by 70.
    """
    peak = surface.rates.max(axis=0)
    differences = np.diff(surface.rates[:, peak > 0] / peak[peak > 0], 4, axis=0)
    return float(np.sqrt((differences**2).mean() / 70)) if differences.size else 0.0


def screen_dagger(
    stretch: Surface, adjusted: Floats, estimated: Bools, is_latest: bool = True
) -> tuple[Floats, Labels]:
    """One stretch's TFR† with NaN for implausible values, and each year's gravest reason for care.

    `estimated` marks the cohorts that have their own S′. The last years of the latest stretch are provisional, which
    is no status; those of an earlier stretch are as uncertain, but for good.
    """
    tfr, years = stretch.total(), stretch.years
    borrowed = (stretch.rates * ~estimated[stretch.cohort_index]).sum(axis=0)
    flags = {
        "implausible": ~within(PLAUSIBLE_DAGGER, adjusted, tfr),
        "weak_cohorts": borrowed > MAX_BORROWED * tfr,
        "noisy": np.full(years.size, roughness(stretch) > NOISY),
        "large_adjustment": ~within(USUAL, adjusted, tfr),
        "short_series": np.full(years.size, years.size < SHORT_YEARS),
        "stretch_edge": (years < years[0] + EDGE_YEARS) | ((years > years[-1] - EDGE_YEARS) & (not is_latest)),
    }
    return np.where(flags["implausible"], np.nan, adjusted), np.select(list(flags.values()), list(flags), "ok")
