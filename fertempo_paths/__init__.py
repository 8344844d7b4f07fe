"""Keeps the released import path of every module that has moved. Both names give the same module."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "estimators.nowcast_backtest": "estimators.nowcast.backtest",
    "estimators.nowcast_model": "estimators.nowcast.model",
    "estimators.pooled_fit": "estimators.pooled.fit",
    "estimators.pooled_model": "estimators.pooled.model",
    "estimators.pooled_parameters": "estimators.pooled.parameters",
    "estimators.pooled_smoothing": "estimators.pooled.smoothing",
    "warehouse.hfd.cells": "warehouse.reading.cells",
    "warehouse.hfd.columns": "warehouse.reading.columns",
    "warehouse.hfd.containers": "warehouse.reading.containers",
    "warehouse.hfd.encodings": "warehouse.reading.encodings",
    "warehouse.hfd.heading": "warehouse.reading.heading",
    "warehouse.hfd.limits": "warehouse.reading.limits",
    "warehouse.hfd.lookalikes": "warehouse.reading.lookalikes",
    "warehouse.hfd.model": "warehouse.reading.model",
    "warehouse.hfd.populations": "warehouse.reading.populations",
    "warehouse.hfd.read": "warehouse.reading.read",
    "warehouse.hfd.values": "warehouse.reading.values",
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(_OldPaths())
