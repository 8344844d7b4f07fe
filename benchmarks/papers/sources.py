"""The real rates that the comparisons are made on."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from estimators.surface import Surface
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.reading.model import Kind

RATES_FILE, ORDERS_FILE = "2025-07/asfrRR.txt", "derived-by-order/asfrRRbo.txt"
SWEDEN_FILE = "nordic-2023/SWE_ASFR_BO.txt"


@dataclass(frozen=True, eq=False)
class Sources:
    rates: pd.DataFrame
    rates_by_order: pd.DataFrame
    swedish_orders: pd.DataFrame

    def all_orders(self, population: str) -> Surface:
        return surface_in(self.rates, population, "value")

    def by_order(self, population: str) -> dict[int, Surface]:
        return orders_in(self.swedish_orders if population == "SWE" else self.rates_by_order, population)


def surface_in(rows: pd.DataFrame, population: str, column: str) -> Surface:
    own = rows[rows["population"] == population]
    if own.empty:
        raise FertempoError(f"the comparison needs {population} in {RATES_FILE if column == 'value' else ORDERS_FILE}.")
    return Surface.from_long(own[column], own["age"], own["time"])


def orders_in(rows: pd.DataFrame, population: str) -> dict[int, Surface]:
    return {order: surface_in(rows, population, f"order_{order}") for order in range(1, 6)}


def rows_of(path: Path, kind: Kind) -> pd.DataFrame:
    for table in read_source(path, label=str(path)).tables:
        if table.kind == kind:
            return table.rows
    raise FertempoError(f"{path} holds no {kind.replace('_', ' ')}.")


def read_sources(folder: Path) -> Sources:
    rates = rows_of(folder / RATES_FILE, "rates")
    return Sources(rates, *(rows_of(folder / name, "rates_by_order") for name in (ORDERS_FILE, SWEDEN_FILE)))
