"""Tables of results straight from rates, by the pipeline's own measures, without Dagster or a build database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import pandas as pd

from assets.measures.registry import MEASURES
from assets.runtime._compute import compute, populations_of
from assets.runtime._mapping import Mapper
from warehouse.releases._source_tables import input_frame
from warehouse.releases._vintages import Vintage
from warehouse.storage._settings import MethodSettings
from warehouse.tables._frames import evaluate, slices
from warehouse.tables.inputs import INPUT_TABLES
from warehouse.tables.registry import TABLES


@cache
def follows_from_rates(name: str) -> bool:
    """Whether the table can be computed from rates alone, without a home."""
    table = TABLES[name]
    parents = MEASURES[name].parents if name in MEASURES else table.parents if table.query else ()
    return table in INPUT_TABLES or (bool(parents) and all(map(follows_from_rates, parents)))


@dataclass
class Tabulation:
    """Computes a table, and the parents that it needs, once. Each vintage is the population of its key."""

    vintages: Mapping[str, Vintage]
    settings: Mapping[str, MethodSettings]
    mapper: Mapper = map
    known: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict)
    """The tables so far, by their name and populations."""

    def __getitem__(self, name: str) -> pd.DataFrame:
        key = name, *self.vintages
        if key not in self.known:
            self.known[key] = self._computed(name)
        return self.known[key]

    def _computed(self, name: str) -> pd.DataFrame:
        table = TABLES[name]
        if table in INPUT_TABLES:
            return input_frame(table, self.vintages)
        if table.query:
            return evaluate(table, {TABLES[parent]: self[parent] for parent in table.parents})
        parents = {parent: self[parent] for parent in MEASURES[name].parents}
        populations = populations_of(MEASURES[name], lambda parent: slices(parents[parent]))
        return compute(MEASURES[name], parents, {each: self.settings[each] for each in populations}, self.mapper)
