"""The columns of `period_by_order` that take tempo out of one birth order's rates."""

from collections.abc import Collection

import numpy as np

from estimators import cohort_shifts, period_shifts
from estimators.parity.smoothed import EDGE_YEARS, smoothed_pace
from estimators.reliability import EDGE_YEARS as DAGGER_EDGE_YEARS
from estimators.reliability import screen_dagger
from estimators.stretches import stretches, year_status
from estimators.surface import Bools, Floats, Labels, Surface, UnusableInputError

Columns = dict[str, np.ndarray]


def adjusted(tfr: Floats, slope: Floats, minor: Bools, noisy: bool) -> tuple[Floats, Labels]:
    """One order's TFR/(1 − R′) and its status. Where it is `minor`, it counts as it stands rather than not at all."""
    values, status = period_shifts.sum_over_orders(tfr[None], slope[None])
    as_it_stands = minor & np.isnan(values)
    flagged = np.isfinite(values) & noisy
    return np.where(as_it_stands, tfr, values), np.select(
        [as_it_stands, flagged], ["order_unadjusted", "noisy"], status
    )


def star_columns(surface: Surface, minor: Bools, noisy: bool, break_years: Collection[int]) -> Columns:
    tfr, pace = surface.total(), smoothed_pace(surface.mean_age(), surface.years, break_years)
    plain, plain_status = adjusted(tfr, period_shifts.r_prime(surface, break_years), minor, noisy)
    smoothed, status = adjusted(tfr, pace.r_prime, minor, noisy)
    reach = np.full(tfr.size, np.nan)
    recent = np.flatnonzero(np.isfinite(tfr))[-EDGE_YEARS:]
    reach[recent] = np.where(status == "order_unadjusted", 0, pace.margin * smoothed / np.where(tfr > 0, tfr, 1))[
        recent
    ]
    one_sided = (status == "ok") & pace.one_sided
    return {
        "tfr": tfr,
        "tfr_star_smoothed": smoothed,
        "smoothed_lower_80": smoothed * np.exp(-reach),
        "smoothed_upper_80": smoothed * np.exp(reach),
        "tempo_effect": tfr - smoothed,
        "status": np.select([status == "no_neighbour", one_sided], ["too_few_years", "one_sided"], status),
        "tfr_star": plain,
        "tfr_star_status": plain_status,
    }


def dagger_columns(surface: Surface, break_years: Collection[int]) -> Columns:
    values, status = np.full(surface.years.size, np.nan), year_status(surface).astype(object)
    parts = stretches(surface, break_years)
    for part in parts:
        columns = part.years - surface.years[0]
        try:
            shifts = cohort_shifts.peak_shifts(cohort_shifts.normalize(part))
        except UnusableInputError as error:
            status[columns] = error.status
        else:
            plain = cohort_shifts.tfr_dagger(part, shifts)
            values[columns], status[columns] = screen_dagger(part, plain, shifts.estimated, part is parts[-1])
    recent = surface.years > (parts[-1].years[-1] if parts else 0) - DAGGER_EDGE_YEARS
    return {
        "tfr_dagger": values,
        "tfr_dagger_status": status,
        "tfr_dagger_grade": np.where(recent, "provisional", "firm"),
    }
