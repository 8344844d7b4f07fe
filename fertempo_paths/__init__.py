"""Keeps every released import path working. `renamed.txt` says where each module or name is now.

The old path of a moved module gives the very same module as its new one.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from fertempo_paths._own_packages import prefer_own_packages

_RENAMED = dict(
    line.split()
    for table in sorted(Path(__file__).parent.glob("*.txt"))
    for line in table.read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
)
MOVED = {old: new for old, new in _RENAMED.items() if ":" not in old}
_WITH_OLD_NAMES = {old.partition(":")[0] for old in _RENAMED if ":" in old}
_OLD_PACKAGES = {old.rpartition(".")[0] for old in MOVED}


def _offer_old_names(module: ModuleType, path: str) -> None:
    """Let the module answer for the names that it had at this released path."""
    earlier = vars(module).get("__getattr__")

    def find(name: str) -> Any:
        if target := _RENAMED.get(f"{path}:{name}"):
            home, _, new_name = target.partition(":")
            return getattr(import_module(home), new_name)
        if earlier:
            return earlier(name)
        raise AttributeError(f"module {path!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = find


class _OldPathLoader:
    """Loads a module that has moved, has lost names, or is gone but for its names. `loader` is its own, if any."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        path = module.__name__
        if path in MOVED:
            module = sys.modules[path] = import_module(MOVED[path])
        elif self._loader:
            self._loader.exec_module(module)
        if path in _WITH_OLD_NAMES:
            _offer_old_names(module, path)

    def get_code(self, path: str) -> CodeType:
        """For `python -m`."""
        if self._loader:
            return self._loader.get_code(path)
        return compile(f"import runpy; runpy.run_module({MOVED[path]!r}, run_name='__main__')", path, "exec")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)


class _OldPathFinder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if "." not in name or not (name in MOVED or name in _WITH_OLD_NAMES or name in _OLD_PACKAGES):
            return None
        spec = None if name in MOVED else PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a folder without an origin holds only an earlier release's bytecode
            spec = ModuleSpec(name, None, is_package=name in _OLD_PACKAGES)
        loader: Any = _OldPathLoader(spec.loader)
        spec.loader = loader
        return spec


prefer_own_packages()
sys.meta_path.insert(0, _OldPathFinder())
