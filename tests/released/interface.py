"""The interface that programs can rely on, as plain data. `python -m tests.released.interface` prints today's.

At each release, save that beside the earlier lists. They are never edited.
"""

import ast
import importlib
import inspect
import json
import pkgutil
import re
from importlib.util import find_spec
from pathlib import Path

from typer.main import get_command

from assets.measures.registry import MEASURES
from assets.tables import SourcesConfig
from pipelines.cli import app
from pipelines.definitions import definitions_for
from warehouse.storage._home import Home
from warehouse.storage._settings import Settings
from warehouse.tables.registry import TABLES

PACKAGES = ("fertempo", "assets", "estimators", "pipelines", "quality", "warehouse")
_MARKS = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}


def parameters(function):
    """Its parameters in order: `name`, `name=` with a default, `:name` by keyword only, `*name` and `**name`."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return " ".join(
        _MARKS.get(each.kind, ":" * (each.kind is each.KEYWORD_ONLY))
        + each.name
        + "=" * (each.default is not each.empty)
        for each in found
    )


def _defined(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from ((each.id, node) for each in ast.walk(target) if isinstance(each, ast.Name))


def _signature(thing):
    return parameters(thing) if inspect.isroutine(thing) or inspect.isclass(thing) else None


def public_names(module):
    found = {name: _signature(getattr(module, name)) for name in getattr(module, "__all__", ())}
    for name, node in _defined(ast.parse(inspect.getsource(module)).body):
        if name.startswith("_"):
            continue
        thing = getattr(module, name)
        found[name] = None if isinstance(node, ast.Assign | ast.AnnAssign) else _signature(thing)
        if isinstance(node, ast.ClassDef):
            members = (member for member, _ in _defined(node.body) if not member.startswith("_"))
            found |= {f"{name}.{member}": _signature(getattr(thing, member, None)) for member in members}
    return found


def modules():
    for package in (importlib.import_module(name) for name in PACKAGES if find_spec(name)):
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if "._" not in found.name:
                yield importlib.import_module(found.name)


def commands():
    group = get_command(app)
    return {
        name: sorted(option for each in command.params for option in each.opts)
        for name, command in {"": group, **group.commands}.items()
    }


def dagster_names():
    found = definitions_for(Home(Path("no-such-home")))
    assets = [key.to_user_string() for key in found.resolve_all_asset_keys()]
    return sorted([*assets, *(each.name for each in (*found.jobs, *found.schedules, *found.sensors))])


def interface():
    cookbook = Path(find_spec("pipelines").origin).parents[1] / "docs/sql.md"
    return {
        "modules": {module.__name__: public_names(module) for module in modules()},
        "commands": commands(),
        "settings": sorted(vars(Settings())),
        "run_config": sorted(SourcesConfig.model_fields),
        "dagster": dagster_names(),
        "tables": {
            name: " ".join(f"{each.name}:{each.type}" for each in table.columns) for name, table in TABLES.items()
        },
        "measures": {name: " ".join(measure.parents) for name, measure in MEASURES.items()},
        "keys": {name: " ".join(table.key_names) for name, table in TABLES.items()},
        "queries": re.findall(r"^```sql\n(.*?)^```", cookbook.read_text(encoding="utf-8"), re.M | re.S),
    }


if __name__ == "__main__":
    print(json.dumps(interface(), indent=1))
