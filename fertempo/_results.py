"""`fertempo.compute`."""

import difflib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from assets.runtime._tabulate import Tabulation, follows_from_rates
from fertempo._frames import with_plain_text
from fertempo._loading import Data, InputError, as_list, load
from quality.plain import run_plainly
from quality.suites import suite
from warehouse.errors import FertempoError
from warehouse.reading.model import Hints
from warehouse.storage._settings import MethodSettings, Settings, settings_from
from warehouse.tables.inputs import INPUT_TABLES
from warehouse.tables.registry import TABLES

_FINDINGS_SHOWN = 3


def _check_choice(what: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        close = difflib.get_close_matches(str(given), choices, n=1)
        advice = f"Did you mean {close[0]!r}?" if close else f"Choose from {', '.join(sorted(choices))}."
        raise InputError(f"There is no {what} {given!r}. {advice}")


def _as_in_toml(value: Any) -> Any:
    if isinstance(value, Mapping | pd.Series):
        return {str(key): _as_in_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_as_in_toml(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _settings(given: Mapping[str, Any], populations: Collection[str], full_fits: bool) -> dict[str, MethodSettings]:
    parsed = {}
    for name, value in given.items():
        _check_choice("setting", name, [each.name for each in fields(MethodSettings)])
        parsed[name] = _as_in_toml(value)
        if not isinstance(getattr(Settings(), name), Mapping):
            continue
        # A setting by population may also be given once for all; a mapping of years is such a one.
        if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
            parsed[name] = dict.fromkeys(populations, parsed[name])
        for population in parsed[name]:
            _check_choice("population", population, populations)
    try:
        settings = settings_from(parsed, "fertempo.compute")
    except FertempoError as error:
        raise InputError(str(error)) from None
    return {population: settings.for_population(population, full_fits=full_fits) for population in populations}


def _check_rates(tables: Tabulation) -> None:
    loaded = {name for vintage in tables.vintages.values() for name in vintage.series}
    for table in (each for each in INPUT_TABLES if each.name in loaded):
        outcomes = run_plainly([check for check in suite(table) if check.blocking], {table.name: tables[table.name]})
        if failed := [outcome for outcome in outcomes if not outcome.passed]:
            lines = [finding["message"] for outcome in failed for finding in outcome.findings[:_FINDINGS_SHOWN]]
            count = sum(outcome.failures for outcome in failed)
            raise InputError("\n  ".join([f"These {table.name} are impossible ({count} at fault):", *lines]))


def compute(
    rates: Data | Sequence[Data],
    table: str = "period_fertility",
    *,
    rates_by_order: Data | None = None,
    cohort_rates: Data | None = None,
    population: str | None = None,
    full_fits: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """A table of results, as a refresh would publish it. Only the measures that it needs are run.

    Parameters
    ----------
    rates : what `read` returns, a DataFrame with any headers that the reader knows, a path, or a list of them.
    table : a table of results in docs/tables.md, such as `period_fertility`, `cohort_fertility` or `cohort_parity`.
    rates_by_order, cohort_rates : these rates, if they are in a table of their own.
    population : the name for rates that have none; otherwise, compute only this population.
    full_fits : add the slow, fully optimised fits to `model_fits`.
    settings : those of the methods in `fertempo.toml`. One that is by population may be given once for all.

    Raises ValueError, with the place and the cause, for rates that a refresh would refuse.

    >>> fertempo.compute(fertempo.read("asfrRR.txt"), "tfr_dagger", population="CZE", break_years=[1990])
    """
    if table in TABLES and not follows_from_rates(table):
        raise InputError(f"{table} needs a home: use fertempo.refresh and fertempo.sql.")
    _check_choice("table", table, [name for name in TABLES if follows_from_rates(name)])
    given = [*as_list(rates), rates_by_order, cohort_rates]
    vintages = load([each for each in given if each is not None], population, Hints())
    tables = Tabulation(vintages, _settings(settings, list(vintages), full_fits))
    _check_rates(tables)
    return with_plain_text(tables[table])
