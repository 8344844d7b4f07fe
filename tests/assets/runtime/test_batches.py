"""Results do not depend on how populations are cut into batches and tasks."""

from dataclasses import replace

import pandas as pd
import pytest

from assets.measures.registry import MEASURES
from assets.runtime._compute import compute_batches
from assets.runtime._mapping import map_in_order
from assets.runtime._tabulate import Tabulation
from quality._outcomes import merge_outcomes
from quality.plain import run_plainly
from quality.suites import suite
from tests.driver import PLACES
from warehouse.releases._source_tables import input_frame
from warehouse.releases._vintages import Series, Vintage
from warehouse.storage._settings import MethodSettings
from warehouse.tables._frames import conform, joined, rows_of
from warehouse.tables.inputs import RATES


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr("warehouse.tables._frames.BATCH_SIZE", 1)


def test_a_refresh_in_batches_publishes_the_same_rows_in_the_same_order(two_places, small_batches, fertempo):
    fertempo.ok("refresh", *two_places.files)
    assert fertempo.contents() == two_places.contents()
    for table in ("quality_results", "rates", "fitted_rates", "cohort_paths", "populations"):
        assert fertempo.rows(f"from {table}") == two_places.rows(f"from {table}"), table


def test_a_fault_in_an_early_batch_blocks_publishing(two_places, small_batches, fertempo, monkeypatch):
    def with_a_fault(table, vintages):
        rows = input_frame(table, vintages)
        return rows.assign(asfr=rows["asfr"] + 1) if table is RATES and "North" in vintages else rows

    monkeypatch.setattr("warehouse.releases._source_tables.input_frame", with_a_fault)
    assert "population North, year 1979, age 25: the rates sum to" in fertempo.refused("refresh", *two_places.files)


@pytest.mark.parametrize("name", ["period_shifts", "gompertz_fits", "fertility_tables"])
def test_a_measure_in_batches_equals_it_whole(monkeypatch, name):
    vintages = {}
    for seed, code in enumerate(["b", "A", "é", "Z", "a"]):
        rows = replace(PLACES[0], first_year=2000 - 10 * seed, last_year=2015, seed=seed).rows()
        kinds = ["rates", "rates_by_order"] if code in "Aé" else ["rates"]
        vintages[code] = Vintage({kind: Series(kind, code, None, rows, ()) for kind in kinds})
    settings = dict.fromkeys(vintages, MethodSettings())
    tables = Tabulation(vintages, settings)
    whole = tables[name]
    monkeypatch.setattr("warehouse.tables._frames.BATCH_SIZE", 2)

    def read_parents(populations):
        return {parent: rows_of(tables[parent], populations) for parent in MEASURES[name].parents}

    populations, frames = zip(*compute_batches(MEASURES[name], read_parents, settings, map), strict=True)
    assert populations == (["A", "Z"], ["a", "b"], ["é"])
    pd.testing.assert_frame_equal(joined(frames), whole)


def test_outcomes_of_batches_merge_into_those_of_the_whole_table():
    """Two rules of one check fail, one of them more often than is listed."""
    cells = [(name, year, age) for name in "ABC" for year in (999, 2000, 2001) for age in range(9, 50)]
    rates = conform(RATES, pd.DataFrame(cells, columns=RATES.key_names).assign(asfr=-0.1))
    by_batch = [run_plainly(suite(RATES), {"rates": rows_of(rates, [name])}) for name in "ABC"]
    whole = run_plainly(suite(RATES), {"rates": rates})
    assert [merge_outcomes(each) for each in zip(*by_batch, strict=True)] == whole
    assert any(each.failures > len(each.findings) for each in whole)


def test_a_map_starts_at_once_and_keeps_only_a_window_of_items_in_hand():
    submitted = []
    results = map_in_order(lambda work: submitted.append(work) or work, 3, abs, range(0, -10, -1))
    assert len(submitted) == 3
    assert (next(results), len(submitted)) == (0, 4)
    assert list(results) == list(range(1, 10))
