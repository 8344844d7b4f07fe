"""The columns of `period_by_order` that take tempo out of one birth order's rates."""

from collections.abc import Collection

import numpy as np

from assets.measures.grading import judged
from estimators.parity.smoothed import EDGE_YEARS, smoothed_pace
from estimators.reliability import screen_dagger
from estimators.shifts import cohort as cohort_shifts
from estimators.shifts import period as period_shifts
from estimators.shifts._doubts import too_noisy
from estimators.stretches import stretches, year_status
from estimators.surface import Bools, Floats, Labels, Surface, UnusableInputError

Columns = dict[str, np.ndarray]

_FAR_SHARE, _FAR_CHILDREN = 0.13, 0.05
"""An order's TFR† is far from its smoothed TFR* when it is off by both this share of it and these children."""
_DOUBTFUL_YEARS, _PROVISIONAL_YEARS = 6, 15
"""At either end of a stretch, for an order's TFR†."""
_OF_ALL_ORDERS = ("sudden_onset", "far_from_period", "outside_nowcast")


def _adjusted(tfr: Floats, slope: Floats, minor: Bools, noisy: bool) -> tuple[Floats, Labels]:
    """TFR/(1 − R′) and its status. Where the order is `minor`, it counts as it stands rather than not at all."""
    values, status = period_shifts.sum_over_orders(tfr[None], slope[None])
    as_it_stands = minor & np.isnan(values)
    status = np.select([as_it_stands, np.isfinite(values) & noisy], ["order_unadjusted", "noisy"], status)
    return np.where(as_it_stands, tfr, values), status


def star_columns(surface: Surface, minor: Bools, noisy: bool, break_years: Collection[int]) -> Columns:
    tfr, pace = surface.total(), smoothed_pace(surface.mean_age(), surface.years, break_years)
    slope = period_shifts.r_prime(surface, break_years)
    plain, plain_status = _adjusted(tfr, slope, minor & np.isfinite(slope), noisy)
    smoothed, status = _adjusted(tfr, pace.r_prime, minor, noisy)
    # A change of R′ moves TFR/(1 − R′) by that change over 1 − R′, as a share of itself.
    reach = np.where(status == "order_unadjusted", 0, pace.margin * smoothed / np.where(tfr > 0, tfr, 1))
    reach[np.flatnonzero(np.isfinite(tfr))[:-EDGE_YEARS]] = np.nan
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


def dagger_columns(surface: Surface, smoothed: Floats, all_orders: Columns, break_years: Collection[int]) -> Columns:
    """TFR† of one order. It is trusted no more than that of all orders, and having no nowcast, less at the end."""
    values, status = np.full(surface.years.size, np.nan), year_status(surface).astype(object)
    edge, failed = np.zeros(surface.years.size, dtype=int), all_orders["tfr_dagger_grade"] == "doubtful"
    parts = stretches(surface, break_years)
    for part in parts:
        columns = part.years - surface.years[0]
        edge[columns] = np.minimum(columns - columns[0], columns[-1] - columns)
        failed[columns] |= too_noisy(part)
        try:
            shifts = cohort_shifts.peak_shifts(cohort_shifts.normalize(part))
        except UnusableInputError as error:
            status[columns] = error.status
        else:
            plain = cohort_shifts.tfr_dagger(part, shifts)
            values[columns], status[columns] = screen_dagger(part, plain, shifts.estimated, part is parts[-1])
    doubts = {reason: all_orders["tfr_dagger_status"] == reason for reason in _OF_ALL_ORDERS}
    doubts["far_from_period"] |= np.abs(values - smoothed) > np.maximum(_FAR_SHARE * smoothed, _FAR_CHILDREN)
    moves = (edge < _PROVISIONAL_YEARS) | (all_orders["tfr_dagger_grade"] != "firm")
    status, grade = judged(status, doubts, doubtful=failed | (edge < _DOUBTFUL_YEARS), moves=moves)
    return {"tfr_dagger": values, "tfr_dagger_status": status, "tfr_dagger_grade": grade}
