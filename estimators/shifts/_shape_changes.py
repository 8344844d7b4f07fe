"""How the age schedule changes from each year to the next, and what each kind of shift would do to it.

Let φ(a, t) be the share of year t's births at age a. If births move up the ages at the pace v = r(t) + s(t − a), by
period and by cohort (Goldstein and Cassidy 2014, Eq. 3), then for any function ψ of age

    Σ ψ ∂φ/∂t = Σ φ v ∂ψ/∂a − cov(ψ, ∂s/∂t).

The quantum has dropped out, and r and s enter linearly. Three ψ are used, whose changes stand for those of the mean
age, the spread and the skew. They are orthogonal polynomials, so their sampling errors are independent.
"""

from dataclasses import dataclass

import numpy as np

from estimators.surface import Bools, Floats, Surface

_LEAST_VARIANCE = np.array([[16.0], [8.0], [2.0]])
"""Of each ψ, in years squared: a year with a handful of births must not look exact because they fell at one age."""
_ORDERS_TOLERANCE = 0.05


@dataclass(frozen=True, eq=False)
class ShapeChanges:
    """Arrays by ψ and step, where a step leads from one year to the next. Changes are in years of age."""

    observed: Floats
    """With the mix of birth orders held fixed in the steps that are `by_order`."""
    by_order: Bools
    per_period_pace: Floats
    per_cohort_pace: Floats
    """With a last axis for the cohorts."""
    variance: Floats
    """Of ψ among the births."""
    skewness: Floats
    """By step alone."""


def _midway(values: Floats) -> Floats:
    return (values[..., 1:] + values[..., :-1]) / 2


def _polynomials(ages: Floats, shares: Floats) -> tuple[Floats, Floats, Floats]:
    """ψ and ∂ψ/∂a by degree, age and step, and the skewness by step. For a normal curve they are Hermite's."""
    distance = ages[:, None] - ages @ shares
    sd = np.sqrt(np.maximum((shares * distance**2).sum(axis=0), 4))
    z = distance / sd
    cube = z * z * z
    skewness, kurtosis = (shares * cube).sum(axis=0), (shares * cube * z).sum(axis=0)
    second = z * z - skewness * z - 1
    overlap = (shares * cube * second).sum(axis=0) / np.maximum((shares * second**2).sum(axis=0), 0.5)
    third = cube - overlap * second - kurtosis * z - skewness
    slopes = [np.ones_like(z), z - skewness / 2, (3 * z * z - overlap * (2 * z - skewness) - kurtosis) / 6]
    return np.array([z, second / 2, third / 6]) * sd, np.array(slopes), skewness


def _within_groups(psi: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """The mean over groups of births of each ψ's change, and φ (ψ − its group's mean) by age.

    `rates` is by group, age and year. A group without births in either year of a step is left out of it.
    """
    totals = rates.sum(axis=1, keepdims=True)
    shares = rates / np.where(totals > 0, totals, 1)
    weights = _midway(totals) * (totals[..., 1:] > 0) * (totals[..., :-1] > 0)
    weights /= np.maximum(weights.sum(axis=0), 1e-12)
    midway = _midway(shares)
    weighted = weights * midway
    means = np.einsum("kat,gat->kgt", psi, midway)
    change = (psi * (weights * np.diff(shares)).sum(axis=0)).sum(axis=1)
    return change, psi * weighted.sum(axis=0) - np.einsum("kgt,gat->kat", means, weighted)


def shape_changes(stretch: Surface, orders: Floats | None = None) -> ShapeChanges:
    """`orders` holds rates by birth order, age and year, with NaN where there are none.

    They are used in the steps in whose two years they add up to the TFR, within 5%.
    """
    tfr, steps = stretch.total(), np.arange(stretch.years.size - 1)
    shares = _midway(stretch.rates / tfr)
    psi, slopes, skewness = _polynomials(stretch.midpoints, shares)
    observed, centred = _within_groups(psi, stretch.rates[None])
    by_order = np.zeros(steps.size, dtype=bool)
    if orders is not None:
        complete = np.abs(orders.sum(axis=(0, 1)) - tfr) <= _ORDERS_TOLERANCE * tfr
        by_order = complete[1:] & complete[:-1]
        change, centred_by_order = _within_groups(psi, np.nan_to_num(orders))
        observed, centred = np.where(by_order, change, observed), np.where(by_order, centred_by_order, centred)
    moved, cohort = slopes * shares, stretch.cohort_index[:, :-1]
    per_cohort_pace = np.zeros((len(psi), steps.size, stretch.cohorts.size))
    per_cohort_pace[:, steps, cohort] = moved / 2 + centred
    per_cohort_pace[:, steps, cohort + 1] += moved / 2 - centred
    variance = np.maximum((centred * psi).sum(axis=1), _LEAST_VARIANCE)
    return ShapeChanges(observed, by_order, moved.sum(axis=1), per_cohort_pace, variance, skewness)


def implied_women(stretch: Surface, changes: ShapeChanges, known: Bools) -> float:
    """The number of women per age among whom chance would make the rates as rough as they are.

    It is the lesser of two estimates: from fourth differences over age, which multiply the variance of noise by 70, and
    from third differences of the shape over the years (by 20). The second also sees the noise in rates that were
    smoothed over age, as those split from five-year groups are. It uses only the steps that are `known`.
    """
    rates = stretch.rates[2:-2]
    weights = 1 / (rates.mean(axis=1, keepdims=True) + 0.01)
    over_age = (weights * np.diff(stretch.rates, 4, axis=0) ** 2).sum() / max(70 * (weights * rates).sum(), 1e-9)
    squares = np.diff(changes.observed, 2) ** 2 * (_midway(stretch.total()) / changes.variance)[:, 1:-1] / 20
    squares = squares[:, known[:-2] & known[1:-1] & known[2:]]
    over_years = np.median(squares) / 0.455 if squares.size else 0.0  # the median of a squared standard normal
    return float(1 / max(over_age, over_years, 1e-9))
