"""Run the cohort and translation measures on a surface, each on its parents' rows, as the pipeline does."""

from functools import cache

import numpy as np
import pandas as pd

from assets.measures import cohorts, forecasts, translation
from tests.real import hfd_surfaces
from warehouse.storage._settings import MethodSettings

MEASURES = (
    cohorts.gompertz_fits,
    cohorts.hadwiger_fits,
    cohorts.pooled_rates,
    forecasts.tempered_rates,
    cohorts.cohort_completions,
    forecasts.cohort_paths,
    cohorts.unmet_need,
    cohorts.acf,
    translation.translated_fertility,
    translation.ryder_translation,
    translation.normal_schedules,
)


def _long(surface, time):
    years, ages = np.meshgrid(surface.years, surface.ages, indexing="ij")
    return pd.DataFrame({time: years.ravel(), "age": ages.ravel(), "asfr": surface.rates.T.ravel()})


def run(measure, tables, **settings):
    """One table in key order, checked against its declaration."""
    table = measure.table
    rows = pd.DataFrame(measure.rows(tables, MethodSettings(**settings)))
    key = table.key_names[1:]
    rows = rows.astype({column.name: int for column in table.key if column.type == "INTEGER"})
    assert not rows.duplicated(key).any()
    assert not np.isinf(rows.select_dtypes(float)).any(axis=None)
    for column in table.columns:
        if column.values:
            assert set(rows[column.name]) <= set(column.values), column.name
    for low, high in table.ordered:
        assert not (rows[low] > rows[high]).any(), (table.name, low, high)
    for name in table.explained:
        assert not (rows[name].isna() & (rows["status"] == "ok")).any(), (table.name, name)
    return rows.sort_values(key, ignore_index=True)


def completions(tables, method, basis="rr"):
    rows = tables["cohort_completions"]
    return rows[(rows["method"] == method) & (rows["basis"] == basis)].set_index("cohort")


def headline(tables):
    return forecasts.headline_rows(tables["cohort_completions"]).set_index("cohort")


def acf(tables, completion):
    return tables["acf"][tables["acf"]["completion"] == completion].set_index("year")


@cache
def real(code, last_year=None):
    """The cohort tables of a population of July 2025."""
    return tables_of(hfd_surfaces()[code].between(None, last_year), until="acf")


def tables_of(period, cohort_rates=None, until="normal_schedules", **settings):
    """Every table by name, in the order of `MEASURES` and as far as `until`."""
    tables = {
        "rates": _long(period, "year"),
        "cohort_rates": _long(cohort_rates, "cohort")
        if cohort_rates
        else pd.DataFrame(columns=["cohort", "age", "asfr"]),
    }
    for measure in MEASURES:
        tables[measure.table.name] = run(measure, tables, **settings)
        if measure.table.name == until:
            break
    return tables
