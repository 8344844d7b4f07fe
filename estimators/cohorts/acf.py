"""The timing index and average cohort fertility (Schoen 2004, Eq. 5-8; Schoen 2022, Eq. 17)."""

from dataclasses import dataclass

import numpy as np

from estimators.cohorts._totals import observe
from estimators.stretches import year_status
from estimators.surface import Bools, Floats, Labels, Surface, UnusableInputError

MIN_YEARS = 10
RECENT_YEARS = 5
PARTLY, MOSTLY = 0.2, 0.5
"""The imputed shares above which a year is flagged."""


@dataclass(frozen=True, eq=False)
class AverageCohortFertility:
    """Arrays by year."""

    acf: Floats
    timing_index: Floats
    period_weighted_acf: Floats
    share_imputed: Floats
    """The part of `acf` that was filled in, not seen."""
    share_fallback: Floats
    """The part of `acf` that comes from Schoen's fill where the given forecast had none."""
    status: Labels


@dataclass(frozen=True, eq=False)
class FilledCohorts:
    """Each cohort's fertility in three parts, with Schoen's fill for whatever was not seen."""

    surface: Surface
    seen: Floats
    filled: Floats
    """Before the series, in its gaps, and after age 49 for a cohort seen to that age."""
    future: Floats
    """After the last age seen: the part that another forecast can replace."""

    def average(self, remaining: Floats | None = None) -> AverageCohortFertility:
        """ACF(t) = TFR(t)/TI(t), with TI(t) = Σ β(x, t) and β(x, t) = f(x, t)/CFR(t − x).

        `remaining` is a forecast of each of `surface.cohorts` after its last age seen; where it is NaN, or without it,
        Schoen's fill stands. A series of under ten years gives only the shares.
        """
        forecast = self.future if remaining is None else remaining
        fallback = np.where(np.isnan(forecast), self.future, 0.0)
        imputed = self.filled + np.nan_to_num(forecast) + fallback
        index, status = self.surface.cohort_index, year_status(self.surface)
        usable = status == "ok"
        rates, cfr = np.where(usable, self.surface.rates, np.nan), (self.seen + imputed)[index]
        tfr = rates.sum(axis=0)
        beta = rates / np.where(cfr > 0, cfr, 1.0)
        share_imputed = np.minimum((beta * imputed[index]).sum(axis=0) / tfr, 1.0)
        short = usable.sum() < MIN_YEARS
        timing_index = np.where(short, np.nan, beta.sum(axis=0))
        return AverageCohortFertility(
            acf=tfr / timing_index,
            timing_index=timing_index,
            period_weighted_acf=np.where(short, np.nan, (rates * cfr).sum(axis=0) / tfr),
            share_imputed=share_imputed,
            share_fallback=np.minimum((beta * fallback[index]).sum(axis=0) / tfr, share_imputed),
            status=np.select(
                [~usable, short, share_imputed > MOSTLY, share_imputed > PARTLY],
                [status, "too_few_years", "mostly_imputed", "partly_imputed"],
                "ok",
            ),
        )


def _bridged(surface: Surface, known: Bools) -> Floats:
    """The rates with each unknown one on the line between its age's nearest known years, level past the ends."""
    rates = np.where(known, surface.rates, 0.0)
    for row in np.flatnonzero(known.any(axis=1) & ~known.all(axis=1)):
        rates[row] = np.interp(surface.years, surface.years[known[row]], rates[row, known[row]])
    return rates


def fill_cohorts(surface: Surface) -> FilledCohorts:
    """Fill the past with the first year's rates and the future with the mean of the last five (Schoen 2004).

    Gaps are bridged in a line. A year without births counts as seen, but is never the pattern for other years.
    """
    pattern = _bridged(surface, np.isfinite(surface.rates) & (surface.total() != 0))
    pattern = np.column_stack([pattern, pattern[:, -RECENT_YEARS:].mean(axis=1)])
    columns = surface.cohorts + surface.ages[:, None] - surface.years[0]
    fill = np.take_along_axis(pattern, columns.clip(0, surface.years.size), axis=1)
    cohorts = surface.by_cohort()
    observed = observe(cohorts)
    elsewhere = np.isnan(cohorts.rates) & ~observed.unseen
    return FilledCohorts(
        surface, np.nansum(cohorts.rates, axis=0), (fill * elsewhere).sum(axis=0), observed.remaining(fill)
    )


def average_cohort_fertility(surface: Surface, remaining: Floats | None = None) -> AverageCohortFertility:
    """ACF by year from period rates: `FilledCohorts.average`, refusing a series that is too short."""
    if (years := int((surface.total() > 0).sum())) < MIN_YEARS:
        raise UnusableInputError("too_few_years", f"ACF needs {MIN_YEARS} years with all rates and births, not {years}")
    return fill_cohorts(surface).average(remaining)
