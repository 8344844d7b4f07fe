"""`iterated` S′ and TFR† as a plain loop over cohorts: the yardstick for speed, and a check that shares no code."""

import math

from estimators.surface import Surface


def _cohort_rates(surface: Surface, quantum: dict[int, float], cohort: int) -> dict[int, float]:
    """The cohort's rates over the quantum, at the ages at which it is seen."""
    return {
        age: surface.rates[row, cohort + age - surface.years[0]] / quantum[cohort + age]
        for row, age in enumerate(surface.ages)
        if cohort + age in quantum
    }


def _mean_age(rates: dict[int, float], window: range) -> float:
    total = sum(rates[age] for age in window)
    return sum((age + 0.5) * rates[age] for age in window) / total if total else math.nan


def _s_prime(surface: Surface, quantum: dict[int, float], cohort: int) -> float:
    older, own, younger = (_cohort_rates(surface, quantum, cohort + step) for step in (-1, 0, 1))
    if any(sum(rates.values()) < 0.01 for rates in (older, own, younger)):
        return 0.0
    low, high = min(older), max(younger)
    window = range(low, high + 1)
    mu_older, mu, mu_younger = (_mean_age(rates, window) for rates in (older, own, younger))
    if math.isnan(mu_older + mu + mu_younger):
        return 0.0
    total = sum(own[age] for age in window)
    denominator = 1 + own[high] / total * (mu - high - 0.5) + own[low] / total * (low + 0.5 - mu)
    return (mu_younger - mu_older) / 2 / denominator if denominator else 0.0


def looped_iterated(surface: Surface) -> tuple[list[float], list[float]]:
    """S′ by cohort and TFR† by year (Goldstein and Cassidy 2014, Eq. 12 and 4), one cohort at a time."""
    quantum = dict.fromkeys(surface.years.tolist(), 1.0)
    for _ in range(5):
        s_prime = {cohort: _s_prime(surface, quantum, cohort) for cohort in surface.cohorts.tolist()}
        quantum = {
            year: sum(surface.rates[row, column] * (1 + s_prime[year - age]) for row, age in enumerate(surface.ages))
            for column, year in enumerate(quantum)
        }
    return list(s_prime.values()), list(quantum.values())
