"""The asset graph and the declarations behind it."""

from pathlib import Path

import dagster as dg
import pytest
import yaml

from assets.steps import STEPS
from pipelines.definitions import definitions_for
from pipelines.jobs import ASSETS
from warehouse.storage._home import Home
from warehouse.tables.registry import TABLES

SPECS = {spec.key.to_user_string(): spec for asset in ASSETS for spec in asset.specs}


@pytest.mark.parametrize(
    ("asset", "parents"),
    [
        ("rates", "sources"),
        ("normalized_rates", "rates"),
        ("cohort_shifts", "normalized_rates rates"),
        ("tfr_dagger", "cohort_shifts rates"),
        ("period_shifts", "rates rates_by_order"),
        ("gompertz_fits", "cohort_rates rates"),
        (
            "cohort_completions",
            "cohort_rates gompertz_fits hadwiger_fits pooled_rates rates tempered_rates tfr_intervals",
        ),
        ("acf", "cohort_completions pooled_rates rates tempered_rates tfr_intervals"),
        ("forecast_record", "cohort_paths cohort_paths_history"),
        (
            "period_fertility",
            "acf adjusted_fertility period_shifts tfr_dagger tfr_dagger_nowcast tfr_intervals tfr_star",
        ),
        ("adjusted_fertility", "birth_totals rates rates_by_order tfr_intervals"),
        ("parity_decomposition", "fertility_tables period_parity"),
        ("cohort_recuperation", "cohort_paths"),
        ("warehouse", "quality_results"),
        ("report", "warehouse"),
    ],
)
def test_the_lineage_is_the_method(asset, parents):
    graded = ["caveats"] if asset in TABLES and TABLES[asset].gradings else []
    assert {dep.asset_key.to_user_string() for dep in SPECS[asset].deps} == {*parents.split(), *graded}


def test_every_table_is_an_asset_that_describes_itself():
    assert SPECS.keys() - {"warehouse", "report"} == TABLES.keys() - {"warehouse_info"}
    for name, spec in SPECS.items():
        assert all((spec.description, spec.code_version, spec.group_name != "default")), name
        if name in TABLES:
            assert [column.name for column in spec.metadata["dagster/column_schema"].columns] == TABLES[
                name
            ].column_names


def test_column_lineage_names_columns_of_parents():
    for step in STEPS.values():
        for origin in (origin for column in step.table.columns for origin in column.made_from):
            table, column = origin.split(".")
            assert table in step.parents, (step.table.name, origin)
            assert column in TABLES[table].column_names, (step.table.name, origin)


def test_the_definitions_load_with_the_homes_schedule(tmp_path):
    (tmp_path / "fertempo.toml").write_text('cron = "30 2 1 3 *"\ntimezone = "Europe/Vienna"')
    definitions = definitions_for(Home(tmp_path))
    dg.Definitions.validate_loadable(definitions)
    schedule = definitions.resolve_schedule_def("yearly_refresh")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("30 2 1 3 *", "Europe/Vienna")


def test_no_usage_data_is_sent(two_places):
    for path in (Path(__file__).parents[2] / "dagster.yaml", two_places.home.dagster / "dagster.yaml"):
        config = yaml.safe_load(path.read_text())
        assert (config["telemetry"], config["nux"]) == ({"enabled": False}, {"enabled": False})
