"""Every measure that a module of this package declares, by the name of its table, each after its parents."""

from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

import assets.measures
from assets.measures.base import Measure

_DECLARED = {
    measure.table.name: measure
    for module in iter_modules(assets.measures.__path__, "assets.measures.")
    if module.name != __name__
    for measure in vars(import_module(module.name)).values()
    if isinstance(measure, Measure)
}

MEASURES: dict[str, Measure] = {
    name: _DECLARED[name]
    for name in TopologicalSorter({name: measure.parents for name, measure in _DECLARED.items()}).static_order()
    if name in _DECLARED
}
