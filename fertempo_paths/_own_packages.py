"""Our packages have plain names, which a user's own files may have too. Those must never run in their place."""

import sys
import warnings
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

_PACKAGES = ("assets", "estimators", "pipelines", "quality", "warehouse")
_ROOT = Path(__file__).parents[1]


def _is_ours(name: str, file: str | None) -> bool:
    return file is not None and Path(file).parent.resolve() == (_ROOT / name).resolve()


class _OwnPackageFinder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _PACKAGES:
            return None
        usual = PathFinder.find_spec(name)
        if usual and usual.origin and not _is_ours(name, usual.origin):
            hidden = f"{usual.origin} has the name of fertempo's package `{name}`, which is imported in its place."
            warnings.warn(f"{hidden} Rename the file if you want to import it.", stacklevel=1)
        return PathFinder.find_spec(name, [str(_ROOT)])


def prefer_own_packages() -> None:
    """From now on our packages' names import ours. Raises ImportError if one has already imported another."""
    for name in _PACKAGES:
        module = sys.modules.get(name)
        if module and not _is_ours(name, file := getattr(module, "__file__", None)):
            where = file or next(iter(getattr(module, "__path__", ())), name)
            raise ImportError(
                f"{where} has been imported as `{name}`, which is also the name of one of fertempo's packages. "
                f"Rename it, for instance to my_{name}, and start Python again."
            )
    sys.meta_path.insert(0, _OwnPackageFinder())
