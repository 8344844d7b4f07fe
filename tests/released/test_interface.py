"""A program written against a release keeps working. Each `*.json` here is one release's frozen interface."""

import importlib
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from assets.measures.registry import MEASURES
from assets.runtime._tabulate import Tabulation
from assets.tables import SourcesConfig
from fertempo_paths import MOVED
from tests.driver import PLACES
from tests.released.interface import commands, dagster_names, modules, parameters, public_names
from warehouse.releases._vintages import Series, Vintage
from warehouse.storage._home import Home
from warehouse.storage._settings import MethodSettings, Settings
from warehouse.tables._frames import conform
from warehouse.tables.registry import TABLES

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))}
each_release = pytest.mark.parametrize("released", RELEASES.values(), ids=list(RELEASES))


def takes_every_call(old, new):
    """Whether a function with the parameters `new` takes every call that one with `old` took."""
    old, new = old.split(), new.split()
    old_names, new_names = ([each.strip(":=") for each in found] for found in (old, new))
    old_places, new_places = ([each.strip("=") for each in found if each[0] not in ":*"] for found in (old, new))
    may_be_needed = {each.strip(":") for each in old if not each.endswith("=")}
    return (
        new_places[: len(old_places)] == old_places
        and set(old_names) <= set(new_names)
        and all(each.endswith("=") or each[0] == "*" or each.strip(":") in may_be_needed for each in new)
    )


@pytest.mark.parametrize(
    ("new", "holds"),
    [("a b= :c=", True), ("a= b= c= d=", True), ("b= a :c=", False), ("a b :c=", False), ("a b= :c= :d", False)],
)
def test_a_change_of_parameters_is_judged_rightly(new, holds):
    assert takes_every_call("a b= :c=", new) is holds


def _faults(module, names):
    for name, old in names.items():
        owner, _, member = name.rpartition(".")
        holder = getattr(module, owner, None) if owner else module
        fields = {field for base in getattr(holder, "__mro__", ()) for field in vars(base).get("__annotations__", ())}
        if not hasattr(holder, member) and member not in fields:
            yield f"{module.__name__}.{name} is gone"
        elif old is not None and not takes_every_call(old, new := parameters(getattr(holder, member)) or ""):
            yield f"{module.__name__}.{name}({old}) is now ({new})"


@each_release
def test_import_paths_functions_classes_and_arguments_still_work(released):
    found = (_faults(importlib.import_module(path), names) for path, names in released["modules"].items())
    assert [fault for faults in found for fault in faults] == []


@each_release
def test_commands_flags_settings_and_dagsters_names_still_exist(released):
    today = commands()
    assert {name: set(old) - set(today.get(name, ())) for name, old in released["commands"].items()} == {
        name: set() for name in released["commands"]
    }
    assert set(released["settings"]) <= set(vars(Settings()))
    assert set(released["run_config"]) <= set(SourcesConfig.model_fields)
    assert set(released["dagster"]) <= set(dagster_names())


@each_release
def test_tables_keep_their_keys_and_their_columns_in_place(released):
    for name, old in released["tables"].items():
        columns = [f"{column.name}:{column.type}" for column in TABLES[name].columns]
        assert columns[: len(old.split())] == old.split(), name
        assert TABLES[name].key_names == released["keys"][name].split(), name


@each_release
def test_a_measure_gives_the_same_rows_from_just_its_released_parents(released):
    simulated = Series("rates", "North", None, replace(PLACES[0], last_year=2019).rows(), ())
    tables = Tabulation({"North": Vintage({"rates": simulated})}, {"North": MethodSettings()})
    for name, parents in released["measures"].items():
        rows = MEASURES[name].rows({parent: tables[parent] for parent in parents.split()}, MethodSettings())
        ours = conform(TABLES[name], pd.DataFrame(rows).assign(population="North"))
        pd.testing.assert_frame_equal(ours, tables[name], obj=name)


@each_release
def test_the_cookbooks_queries_still_give_rows(released, main_job):
    assert [query for query in released["queries"] if not main_job.rows(query)] == []


def test_an_old_path_gives_the_same_module_and_runs_as_a_program():
    assert importlib.import_module("warehouse.home") is importlib.import_module(Home.__module__)
    printed = subprocess.run([sys.executable, "-m", "warehouse.reference"], capture_output=True, check=True).stdout
    assert b"period_fertility" in printed


def test_a_new_public_name_is_one_that_the_docs_offer():
    """Whatever is public at a release must work for ever."""
    docs = " ".join(page.read_text(encoding="utf-8") for page in (Path(__file__).parents[2] / "docs").rglob("*.md"))
    released = {
        (MOVED.get(path, path), name)
        for release in RELEASES.values()
        for path, names in release["modules"].items()
        for name in names
    }
    new = [
        f"{module.__name__}:{name}"
        for module in modules()
        for name in public_names(module)
        if (module.__name__, name) not in released and not re.search(rf"[`. ]{name.rpartition('.')[2]}[`(=,\n]", docs)
    ]
    assert new == []
