"""Every table and view that a module of this package declares, in an order in which they can be created."""

from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

import warehouse.tables
from warehouse.tables._schema import Table

_DECLARED = {
    table.name: table
    for module in iter_modules(warehouse.tables.__path__, "warehouse.tables.")
    if module.name != __name__
    for table in vars(import_module(module.name)).values()
    if isinstance(table, Table)
}

TABLES: dict[str, Table] = {
    name: _DECLARED[name]
    for name in TopologicalSorter({name: table.parents for name, table in _DECLARED.items()}).static_order()
}
