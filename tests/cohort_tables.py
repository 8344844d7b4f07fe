"""Run the cohort and translation measures on a surface, each on its parents' rows, as the pipeline does."""

import numpy as np
import pandas as pd

from assets.measures import cohorts, forecasts, translation
from warehouse.settings import MethodSettings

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


def tables_of(period, cohort_rates=None, **settings):
    """Every table by name."""
    tables = {
        "rates": _long(period, "year"),
        "cohort_rates": _long(cohort_rates, "cohort")
        if cohort_rates
        else pd.DataFrame(columns=["cohort", "age", "asfr"]),
    }
    for measure in MEASURES:
        tables[measure.table.name] = run(measure, tables, **settings)
    return tables
