import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.provider_files import birth_cells, json_stat, noted, rate_cells, read, schedule, sdmx, tfrs, tsv
from warehouse.providers.eurostat._rates import GROUPS, SINGLES
from warehouse.reading.model import Hints
from warehouse.tables._grades import CAVEATS

CELLS, BIRTHS = rate_cells(), birth_cells()
SPOT = "eurostat:SE", 2018


def at(cells, ages):
    return (cells["geo"] == "SE") & (cells["time"] == 2018) & cells["age"].isin(ages)


def first_table(folder, cells, hints=None):
    table = read(folder, tsv(cells), hints=hints).tables[0]
    assert {note.caveat for note in table.notes} <= set(CAVEATS)
    return table


def mean_age(table):
    return np.average(table.rows["age"], weights=table.rows["value"])


@given(st.sets(st.sampled_from([*SINGLES, *GROUPS, "TOTAL"])))
def test_absent_cells_never_lower_the_tfr_silently(tmp_path_factory, absent):
    rates = first_table(tmp_path_factory.getbasetemp(), CELLS[~at(CELLS, absent)])
    found = tfrs(rates)
    if SPOT in found:
        lost_ends = "TOTAL" in absent and SPOT in noted(rates, "taken_as_zero")
        assert found[SPOT] == pytest.approx(1.602, abs=0.0025 if lost_ends else 0.001)
    else:
        assert SPOT in noted(rates, "years_left_out")
    assert len(found.drop(SPOT, errors="ignore")) == 5


@pytest.mark.parametrize(
    ("absent", "caveat"),
    [
        (SINGLES, "age_groups"),
        ([*SINGLES[20:], "TOTAL"], "age_groups"),
        (["Y30"], "age_groups"),
        (["Y16", "Y47", "Y48", "Y10-14", "Y_GE50"], "assumed"),
        (["Y47", "Y48", "Y49", "Y45-49"], "assumed"),
    ],
)
def test_absent_ages_come_back_from_the_groups_and_the_total(tmp_path, absent, caveat):
    rates = first_table(tmp_path, CELLS[~at(CELLS, absent)])
    own = rates.rows.query("population == 'eurostat:SE' and time == 2018 and 15 <= age <= 49")
    assert own["value"].tolist() == pytest.approx(schedule(), abs=0.002)
    assert noted(rates, caveat) == {SPOT}


@pytest.mark.parametrize("absent", [["Y30", "Y30-34"], ["Y49", "Y45-49", "TOTAL"], [*SINGLES, *GROUPS]])
def test_a_year_that_nothing_completes_is_left_out(tmp_path, absent):
    rates = first_table(tmp_path, CELLS[~at(CELLS, absent)])
    assert SPOT not in tfrs(rates)
    assert noted(rates, "years_left_out") == {SPOT}


def test_a_total_that_disagrees_is_kept_for_the_check(tmp_path):
    rates, tfr = read(tmp_path, tsv(CELLS.assign(value=CELLS["value"].mask(at(CELLS, ["TOTAL"]), 1.61)))).tables
    assert tfrs(tfr)[SPOT] - tfrs(rates)[SPOT] == pytest.approx(0.008, abs=1e-4)


@pytest.mark.parametrize("factor", [1000, 0, -1, 0.01])
def test_an_impossible_country_does_not_stop_the_others(tmp_path, factor):
    reading = read(tmp_path, tsv(CELLS.assign(value=CELLS["value"] * np.where(CELLS["geo"] == "EL", factor, 1))))
    assert set(reading.tables[0].rows["population"]) == set(reading.tables[1].rows["population"]) == {"eurostat:SE"}
    assert "eurostat:EL: years were left out that are impossible" in reading.skipped[0].what


def test_forecasts_and_years_after_the_users_last_are_left_out(tmp_path):
    rates = first_table(tmp_path, CELLS.assign(flag=np.where(at(CELLS, SINGLES), "f", "")), Hints(last_year=2019))
    assert tfrs(rates).index.tolist() == [("eurostat:EL", 2018), ("eurostat:EL", 2019), ("eurostat:SE", 2019)]


def test_age_reached_is_converted_unless_the_year_has_completed_ages(tmp_path):
    reached, completed = first_table(tmp_path, rate_cells(agedef="REACH")), first_table(tmp_path, CELLS)
    assert mean_age(reached) == pytest.approx(mean_age(completed) - 0.5, abs=0.001)
    assert tfrs(reached).tolist() == pytest.approx(tfrs(completed).tolist())
    both = first_table(tmp_path, pd.concat([rate_cells(agedef="REACH"), CELLS[~at(CELLS, CELLS["age"])]]))
    assert noted(both, "age_reached") == {SPOT}
    assert both.rows.query("time > 2018").equals(completed.rows.query("time > 2018"))


def test_births_by_age_reached_are_known_by_their_code(tmp_path):
    completed = mean_age(first_table(tmp_path, BIRTHS))
    for content, name in ((json_stat(BIRTHS, "DEMO_FORDAGER"), "a"), (tsv(BIRTHS), "estat_demo_fordager.tsv")):
        assert mean_age(read(tmp_path, content, name).tables[0]) == pytest.approx(completed - 0.5)


@pytest.mark.parametrize(
    ("places", "loaded"),
    [
        (["DE", "EU27_2020", "EA20", "EEA31", "EFTA", "EE"], {"DE": "DEU", "EE": "EST"}),
        (["EU27_2020"], {"EU27_2020": None}),
        (["DE", "DE_TOT"], {"DE": "DEU", "DE_TOT": "DEU"}),
    ],
)
def test_sums_of_countries_load_only_alone_and_germany_twice_only_if_it_differs(tmp_path, places, loaded):
    rates = first_table(tmp_path, rate_cells(places))
    assert {each.removeprefix("eurostat:"): rates.countries.get(each) for each in rates.names} == loaded


def test_orders_are_left_out_where_they_are_mostly_unknown_or_absent(tmp_path):
    cells = pd.concat([birth_cells(years=[2015], unknown=0.6), birth_cells(years=[2016], unknown=0.2), BIRTHS])
    cells = cells[~(at(cells, ["Y30", "Y30-34"]) & (cells["ord_brth"] == "2"))]
    cells = cells[~((cells["time"] == 2019) & cells["age"].isin(["Y49", "Y45-49"]) & (cells["ord_brth"] == "GE4"))]
    births = read(tmp_path, sdmx(cells, "DEMO_FORDAGEC")).tables[0]
    assert births.rows["time"].unique().tolist() == [2016, 2019, 2020]
    assert noted(births, "years_left_out") == {("eurostat:SE", 2015), SPOT}
    assert noted(births, "many_unknown") == {("eurostat:SE", 2016)}
    assert noted(births, "taken_as_zero") == {("eurostat:SE", 2019)}
    assert {note.caveat for note in births.notes} <= set(CAVEATS)


def test_births_by_group_are_split(tmp_path):
    births = first_table(tmp_path, BIRTHS[~at(BIRTHS, SINGLES)])
    assert noted(births, "age_groups") == {SPOT}
    first = births.rows.query("time == 2018 and 15 <= age <= 49")["order_1"] / 0.45e7
    assert first.tolist() == pytest.approx(schedule(), abs=0.002)
