"""What a measure is: a table, and the function that computes one population's rows of it from its parents' rows."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assets.measures._labels import Labels, decode, encode
from assets.measures.grading import _grade_ranks
from estimators.surface import Surface
from warehouse.storage._settings import MethodSettings
from warehouse.tables._frames import conform
from warehouse.tables._grades import GRADES
from warehouse.tables._schema import Table
from warehouse.tables.registry import TABLES

Block = Mapping[str, ArrayLike | None]
"""Some rows, by column, without `population`. Values broadcast together; NaN, None and absent columns are NULL.

A grade that is given is the best that the row can get: its status and the caveats of its rates may lower it.
"""

_SETTINGS = frozenset(setting.name for setting in fields(MethodSettings))


@dataclass(frozen=True)
class Measure:
    """The parameters of `compute` are named after its parent tables and after fields of `MethodSettings`.

    A parent arrives as a frame of one population's rows in key order, which may be empty.
    """

    table: Table
    group: str
    compute: Callable[..., Iterable[Block]]
    parents: tuple[str, ...]
    settings: tuple[str, ...]

    @cached_property
    def _parameters(self) -> list[str]:
        return list(inspect.signature(self.compute).parameters)

    def rows(
        self, parents: Mapping[str, pd.DataFrame], settings: MethodSettings, labels: Labels | None = None
    ) -> dict[str, np.ndarray]:
        """One population's rows as whole columns, without `population`.

        A parent that is not given is computed from those that are, or else is empty. With `labels`, which this adds
        to, columns of text come as their codes.
        """
        frames = {name: parents[name] if name in parents else _made(name, parents, settings) for name in self.parents}
        arguments: dict[str, Any] = {name: frames[name] for name in self._parameters if name in frames}
        arguments |= {name: getattr(settings, name) for name in self.settings}
        known = {} if labels is None else labels
        rows = _join_blocks(self.table, self.compute(**arguments), known)
        ranks = {
            each.grade: _grade_ranks(self.table, each, rows, known, frames["caveats"]) for each in self.table.gradings
        }
        rows |= {name: encode(list(GRADES), known[name])[own] for name, own in ranks.items()}
        return rows | {name: decode(rows[name], known[name]) for name in known if labels is None}


def _join_blocks(table: Table, blocks: Iterable[Block], labels: Labels) -> dict[str, np.ndarray]:
    """The blocks' rows as whole columns. Those that are not numbers are codes of `labels`."""
    names, columns = table.column_names[1:], table.columns[1:]
    known = [None if each.type in ("DOUBLE", "INTEGER") else labels.setdefault(each.name, {}) for each in columns]
    pieces = []
    for block in blocks:
        if unknown := block.keys() - names:
            raise KeyError(f"{table.name} has no column {sorted(unknown)}")
        given = [
            np.asarray(block.get(name), dtype=float) if own is None else encode(block.get(name), own)
            for name, own in zip(names, known, strict=True)
        ]
        pieces.append((np.broadcast(*given), given))
    size, start = sum(cells.size for cells, _ in pieces), 0
    rows = [np.empty(size, float if own is None else np.int32) for own in known]
    for cells, given in pieces:
        for column, values in zip(rows, given, strict=True):
            column[start : start + cells.size].reshape(cells.shape)[...] = values
        start += cells.size
    return dict(zip(names, rows, strict=True))


@cache
def _declared_measures() -> dict[str, Measure]:
    """Every measure that a module of this package declares, by the name of its table, each after its parents."""
    paths = (f"{__package__}.{module.name}" for module in iter_modules([str(Path(__file__).parent)]))
    modules = (import_module(path) for path in paths if not path.endswith(".registry"))
    found = {each.table.name: each for module in modules for each in vars(module).values() if isinstance(each, Measure)}
    in_order = TopologicalSorter({name: each.parents for name, each in found.items()}).static_order()
    return {name: found[name] for name in in_order if name in found}


def _made(name: str, given: Mapping[str, pd.DataFrame], settings: MethodSettings) -> pd.DataFrame:
    declared = _declared_measures()
    rows = declared[name].rows(given, settings) if name in declared else {}
    return conform(TABLES[name], pd.DataFrame(rows).assign(population="")).drop(columns="population")


def measure(table: Table, group: str) -> Callable[[Callable[..., Iterable[Block]]], Measure]:
    """Declare the decorated function as the way to compute `table`, shown in `group` of the lineage."""

    def declare(compute: Callable[..., Iterable[Block]]) -> Measure:
        names = list(inspect.signature(compute).parameters)
        graded = ["caveats"] if table.gradings and "caveats" not in names else []
        parents = tuple(name for name in names + graded if name not in _SETTINGS)
        return Measure(table, group, compute, parents, tuple(name for name in names if name in _SETTINGS))

    return declare


def surface_of(rows: pd.DataFrame, value: str = "asfr", time: str = "year") -> Surface:
    """Rows with an age, a year (or cohort) and a value, as a surface."""
    return Surface.from_long(rows[value].to_numpy(), rows["age"].to_numpy(), rows[time].to_numpy())


def surfaces_by_order(rates_by_order: pd.DataFrame) -> dict[int, Surface]:
    """A surface for each birth order; none if the population has no rates by order."""
    order, age, year, asfr = (rates_by_order[name].to_numpy() for name in ("birth_order", "age", "year", "asfr"))
    rows_of = {int(each): order == each for each in np.unique(order)}
    return {each: Surface.from_long(asfr[rows], age[rows], year[rows]) for each, rows in rows_of.items()}
