"""Each check fails on the fault that it is for, and says where."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from quality.plain import run_plainly
from quality.suites import HFD_TOLERANCES, suite
from tests.driver import PLACES
from warehouse.releases._source_tables import rates_frame
from warehouse.releases._vintages import Series
from warehouse.tables._frames import conform
from warehouse.tables.registry import TABLES

SIMULATED = replace(PLACES[0], first_year=2000, last_year=2009).rows().round(5)


def clean(name):
    return rates_frame(TABLES[name], [Series(name, "North", None, SIMULATED, ())])


@pytest.fixture
def failures(validator):
    """By check that fails: whether it blocks, and its first finding."""

    def run(name, frame):
        frames = {name: conform(TABLES[name], frame)}
        outcomes = validator.submit(name, frames).result()
        assert run_plainly(suite(TABLES[name]), frames) == outcomes
        return {each.check_name: (each.blocking, each.findings[0]["message"]) for each in outcomes if not each.passed}

    return run


def cell(rows):
    return (rows.iloc[:, 1] == 2004) & (rows["age"] == 27)


def with_rate(value):
    return lambda rows: rows.assign(asfr=rows["asfr"].mask(cell(rows), value))


@pytest.mark.parametrize("name", ["rates", "rates_by_order", "cohort_rates"])
def test_clean_rates_pass(failures, name):
    assert failures(name, clean(name)) == {}


@pytest.mark.parametrize(
    ("spoil", "check", "blocking", "words"),
    [
        (with_rate(-0.01), "rates_in_range", True, "population North, year 2004, age 27: the rate is -0.01"),
        (with_rate(np.inf), "rates_in_range", True, "year 2004, age 27: the rate is inf"),
        (lambda rows: rows.assign(asfr=np.nan), "rates_in_range", True, "every rate is missing"),
        (
            lambda rows: rows[~cell(rows)],
            "full_age_grid",
            True,
            "population North, year 2004, age 27: this age has no row",
        ),
        (lambda rows: rows[rows["age"] < 45], "full_age_grid", True, "year 2000, age 45"),
        (lambda rows: pd.concat([rows, rows[cell(rows)]]), "unique_keys", True, "year 2004, age 27"),
        (lambda rows: rows.assign(asfr=rows["asfr"] * 1000), "plausible_tfr", True, "per 1,000"),
        (lambda rows: rows.assign(asfr=rows["asfr"] / 1000), "plausible_tfr", True, "the highest TFR is 0.00"),
        (lambda rows: rows.assign(year=rows["year"] - 2000), "schema", True, "not a year"),
        (lambda rows: rows.assign(age=rows["age"].replace(55, 99)), "schema", True, "age 99"),
        (lambda rows: rows[rows["year"] != 2004], "no_gaps", False, "year 2005: a gap of 1 in the years ends here"),
        (with_rate(np.nan), "no_missing_cells", False, "year 2004, age 27"),
        (with_rate(0.9), "no_sudden_jumps", False, "year 2004: the TFR jumps"),
    ],
)
def test_a_fault_in_rates(failures, spoil, check, blocking, words):
    found = failures("rates", spoil(clean("rates")))
    assert found[check][0] == blocking
    assert words in found[check][1]
    assert blocking or not any(blocks for blocks, _ in found.values())


@pytest.mark.parametrize(
    ("decimals", "off", "passes"), [(5, 0, True), (5, 1e-4, False), (3, 0, True), (3, 0.01, False)]
)
def test_orders_sum_to_the_total_within_the_files_own_rounding(failures, decimals, off, passes):
    rows = clean("rates_by_order").round(decimals)
    rows.loc[cell(rows) & (rows["birth_order"] == 2), "asfr"] += off
    found = failures("rates_by_order", rows)
    assert found == {} if passes else "year 2004, age 27: the orders sum to" in found["orders_sum"][1]


def test_a_cohort_may_lack_its_ends_but_not_its_middle(failures):
    rows = clean("cohort_rates")
    assert failures("cohort_rates", rows.assign(asfr=rows["asfr"].where(rows["age"] < 30))) == {}
    assert "cohort 2004, age 27" in failures("cohort_rates", with_rate(np.nan)(rows))["no_missing_cells"][1]
    assert "cohort 2004, age 27" in failures("cohort_rates", rows[~cell(rows)])["full_age_grid"][1]


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("cohort_rates_by_order", 25.0, "asfr is 25, outside 0 to 1"),
        ("conditional_rates", -0.1, "conditional_rate is -0.1, below 0"),
        ("parity_exposures", -5.0, "exposure is -5, below 0"),
    ],
)
def test_an_impossible_value_by_parity_blocks(failures, name, value, words):
    rows, column = clean(name), TABLES[name].values[0].name
    assert failures(name, rows) == {}
    blocking, message = failures(name, rows.assign(**{column: rows[column].mask(cell(rows), value)}))["values_in_range"]
    assert blocking
    assert "2004, age 27" in message
    assert words in message


COMPLETION = dict.fromkeys(TABLES["cohort_completions"].column_names) | {
    "population": "North", "cohort": 1980, "basis": "rr", "method": "frozen",
    "observed": 1.5, "remaining": 0.2, "completed": 1.7, "status": "ok",
}  # fmt: skip


@pytest.mark.parametrize(
    ("rows", "check", "words"),
    [
        ([{"completed": np.inf}], "well_formed_and_finite", "cohort 1980, basis rr, method frozen: completed is inf"),
        ([{"remaining": -np.inf}], "well_formed_and_finite", "remaining is inf"),
        ([{"completed": None}], "well_formed_and_finite", "completed is NULL, and no status gives a reason"),
        ([{"cohort": None}], "well_formed_and_finite", "cohort is NULL"),
        ([{"status": "fine"}], "well_formed_and_finite", "status is fine"),
        ([{}, {}], "well_formed_and_finite", "more than once"),
        ([{"completed": 1.4}], "in_order", "completed is below observed by 0.1"),
        ([{"lower_80": 1.8}], "in_order", "completed is below lower_80"),
    ],
)
def test_a_fault_in_results_blocks(failures, rows, check, words):
    ((name, (blocking, message)),) = failures("cohort_completions", [COMPLETION | row for row in rows]).items()
    assert (name, blocking) == (check, True)
    assert words in message


def test_a_null_with_a_reason_passes(failures):
    assert failures("cohort_completions", [COMPLETION | {"completed": None, "status": "before_peak"}]) == {}


@pytest.mark.parametrize(("figure", "tolerance"), HFD_TOLERANCES.items())
def test_a_difference_from_hfds_figure_warns(failures, figure, tolerance):
    def row(year, difference):
        values = {"hfd_value": 2, "our_value": 2 + difference, "difference": difference}
        return {"population": "North", "figure": figure, "year": year, **values}

    ((name, (blocking, message)),) = failures(
        "hfd_comparison", [row(2000, 0.9 * tolerance), row(2001, -1.1 * tolerance)]
    ).items()
    assert (name, blocking) == (f"{figure}_matches_hfd", False)
    assert "year 2001" in message
