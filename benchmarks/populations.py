"""Simulated populations of any number, for timing."""

from dataclasses import replace

import numpy as np

from estimators.simulate import logistic
from pipelines.simulated import Simulated, waving


def countries(count: int) -> list[Simulated]:
    """HFD-sized: 70 years with birth orders, and 2,000 to 2 million women per age."""
    rng = np.random.default_rng(1)
    return [
        Simulated(
            f"SIM{number:04d}",
            waving(rng.uniform(1.5, 2.3), rng.uniform(0.05, 0.3), rng.uniform(25, 60), rng.uniform(1950, 1990)),
            logistic(rng.uniform(0, 5), rng.uniform(1950, 1980), rng.uniform(5, 10)),
            logistic(rng.uniform(0, 2), rng.uniform(1975, 2010), rng.uniform(4, 10)),
            women=round(2000 * 1000 ** rng.uniform()),
            seed=number,
        )
        for number in range(count)
    ]


def regions(count: int) -> list[Simulated]:
    """County-sized: 35 years without orders, and a median of 160 women per age, from 10 up. Many rates are zero."""
    sizes = np.maximum(np.random.default_rng(2).lognormal(np.log(160), 1.4, count).round(), 10)
    return [
        replace(country, women=women, first_year=1990, has_orders=False)
        for country, women in zip(countries(count), sizes, strict=True)
    ]
