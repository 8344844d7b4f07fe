"""Tempo-adjusted fertility measures on DataFrames.

    rates = fertempo.read("asfrRR.txt")
    fertempo.compute(rates, "period_fertility")

`read` and `compute` need no home. `refresh` and `sql` keep and query a warehouse, as the command line does.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fertempo._files import read
    from fertempo._home import refresh, sql
    from fertempo._results import compute
    from warehouse.errors import FertempoError

__all__ = ["FertempoError", "compute", "read", "refresh", "sql"]

_MODULES = {
    "FertempoError": "warehouse.errors",
    "compute": "fertempo._results",
    "read": "fertempo._files",
    "refresh": "fertempo._home",
    "sql": "fertempo._home",
}


def __getattr__(name: str) -> Any:
    """Each name is imported when it is first used, so that `python -m fertempo --help` answers at once."""
    if name == "__version__":
        return import_module("importlib.metadata").version("fertempo")
    if name not in _MODULES:
        raise AttributeError(f"module 'fertempo' has no attribute {name!r}")
    import_module("fertempo_paths")  # first, so that no file of the user's stands in for one of our packages
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
