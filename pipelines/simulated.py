"""Simulated populations from the papers' models, with their known truth, written as HFD files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from estimators.simulate import evaluate, gamma_schedule, shifted_surface, with_poisson_noise
from estimators.surface import Floats, Surface
from warehouse.providers.hfd._write import write_table
from warehouse.reading.model import Kind, SourceTable
from warehouse.releases._vintages import ORDERS

AGES = np.arange(12, 56)
_ORDER_SCHEDULES = ((0.45, 23.5, 4.0), (0.33, 26.5, 4.1), (0.14, 29.0, 4.2), (0.05, 31.0, 4.2), (0.03, 33.0, 4.2))
"""For each birth order: its share of all births, and its baseline's mean age and standard deviation."""

Shift = Callable[[ArrayLike], Floats] | float


def waving(level: float, swing: float, period: float, peak: float) -> Callable[[ArrayLike], Floats]:
    """A quantum that swings about a level."""
    return lambda year: level + swing * np.cos(2 * np.pi * (np.asarray(year, dtype=float) - peak) / period)


@dataclass(frozen=True)
class Simulated:
    name: str
    quantum: Shift
    cohort_shift: Shift = 0.0
    period_shift: Shift = 0.0
    women: float = 200_000
    """At each age; the fewer, the noisier."""
    first_year: int = 1955
    last_year: int = 2024
    has_orders: bool = True
    seed: int = 0

    def expected(self, years: ArrayLike) -> list[Surface]:
        """The rates of each birth order, without noise."""
        orders = []
        for share, mean, sd in _ORDER_SCHEDULES:
            rates = shifted_surface(
                AGES, years, self.quantum, self.cohort_shift, self.period_shift, gamma_schedule(mean, sd)
            )
            orders.append(rates.with_rates(share * rates.rates))
        return orders

    def true_quantum(self, year: int) -> float:
        return float(evaluate(self.quantum, year))

    def true_completed(self, cohort: int) -> float:
        """What the cohort ends with, in the years after the data too."""
        return float(sum(np.trace(order.rates) for order in self.expected(cohort + AGES)))

    def true_childless(self, cohort: int) -> float:
        """The share of the cohort that never has a first birth."""
        return 1 - float(np.trace(self.expected(cohort + AGES)[0].rates))

    def rows(self) -> pd.DataFrame:
        """The observed rates, as `SourceTable.rows` of rates by order."""
        years, rng = np.arange(self.first_year, self.last_year + 1), np.random.default_rng(self.seed)
        orders = [with_poisson_noise(order, self.women, rng).rates.T.ravel() for order in self.expected(years)]
        place = {"population": self.name, "time": np.repeat(years, AGES.size), "age": np.tile(AGES, years.size)}
        return pd.DataFrame({**place, "value": sum(orders), **dict(zip(ORDERS, orders, strict=True))})


def write_release(folder: Path, populations: Sequence[Simulated], dated: date) -> list[Path]:
    """Write `asfrRR.txt` and, if any population has birth orders, `asfrRRbo.txt`. Their titles say "simulated"."""
    folder.mkdir(parents=True, exist_ok=True)
    frames = [population.rows() for population in populations]
    tables: dict[Kind, tuple[str, list[pd.DataFrame]]] = {
        "rates": ("asfrRR.txt", [frame.drop(columns=ORDERS) for frame in frames]),
        "rates_by_order": (
            "asfrRRbo.txt",
            [rows for rows, own in zip(frames, populations, strict=True) if own.has_orders],
        ),
    }
    for kind, (name, parts) in tables.items():
        if parts:
            write_table(
                SourceTable(kind, "", dated, pd.concat(parts, ignore_index=True), simulated=True), folder / name
            )
    return [folder / name for name, parts in tables.values() if parts]
