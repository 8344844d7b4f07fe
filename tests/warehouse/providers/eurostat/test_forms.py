from datetime import date
from functools import partial

import pandas as pd
import pytest

from tests.provider_files import (
    ORDERS,
    birth_cells,
    json_stat,
    noted,
    r_output,
    rate_cells,
    read,
    schedule,
    sdmx,
    tfrs,
    tsv,
)
from tests.real import shared
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.providers.eurostat._text import layout_of


def in_words(cells):
    """As the data browser writes it with labels in place of codes."""
    ages = cells["age"].str.replace(r"Y(\d+)-(\d+)", r"From \1 to \2 years", regex=True)
    words = {"TOTAL": "Total", "Y_GE50": "50 years or over", "COMPLET": "Age in completed years", "A": "Annual"}
    words |= {"SE": "Sweden", "EL": "Greece", "NR": "Number", "1": "First", "GE4": "Fourth and following"}
    return sdmx(cells.assign(age=ages.str.replace(r"Y(\d+)", r"\1 years", regex=True)).replace(words))


FORMS = {
    "tsv": tsv,
    "old tsv": partial(tsv, old=True),
    "wide csv": lambda cells: tsv(cells).replace(b"\t", b","),
    "sdmx": sdmx,
    "sdmx with labels": partial(sdmx, labelled=True),
    "sdmx with both in a cell": lambda cells: sdmx(cells.assign(geo=cells["geo"] + ":Name", freq="A:Annual")),
    "sdmx in words": in_words,
    "json": json_stat,
    "r": partial(r_output, index=False),
    "r with row names": partial(r_output, time="time", quoting=2),
    "r with semicolons": partial(r_output, sep=";", decimal=","),
    "utf-16": lambda cells: tsv(cells).decode().encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS)
def test_rates_in_every_form(tmp_path, form):
    cells = rate_cells()
    cells.loc[(cells["geo"] == "EL") & (cells["time"] == 2019) & (cells["age"] == "TOTAL"), "flag"] = "bp"
    rates, tfr = read(tmp_path, FORMS[form](cells)).tables
    own = rates.rows.query("population == 'eurostat:SE' and time == 2018").set_index("age")["value"]
    assert own.loc[15:49].tolist() == schedule().tolist()
    assert [own.loc[:14].sum(), own.loc[50:].sum()] == pytest.approx([0.0015, 0.0005])
    assert tfrs(rates).tolist() == pytest.approx([1.702] * 3 + [1.602] * 3, abs=1e-4)
    assert tfrs(tfr).tolist() == pytest.approx(tfrs(rates).tolist())
    assert noted(rates, "break_in_series") == noted(rates, "provisional") == {("eurostat:EL", 2019)}
    assert rates.countries == {"eurostat:SE": "SWE", "eurostat:EL": "GRC"}
    assert "demo_frate" in rates.credit.citation
    is_dated = form == "json" or (form.startswith("sdmx") and form != "sdmx with labels")
    assert rates.last_modified == (date(2026, 3, 25) if is_dated else None)


@pytest.mark.parametrize("form", FORMS)
def test_births_in_every_form(tmp_path, form):
    content = FORMS[form](birth_cells(unknown=0.04)).replace(b"DEMO_FRATE", b"DEMO_FORDAGEC")
    (births,) = read(tmp_path, content).tables
    sums = births.rows.filter(like="order_").sum()
    assert births.kind == "births_by_order"
    assert (sums / (3e7 * schedule().sum())).tolist() == pytest.approx(list(ORDERS.values()), abs=1e-5)
    assert len(noted(births, "unknown_spread")) == 3


def test_a_label_names_a_region_and_the_countries_are_left_to_the_national_table(tmp_path):
    reading = read(
        tmp_path, sdmx(rate_cells(["SE", "SE1", "SE11"]).drop(columns="agedef"), "DEMO_R_FRATE2", labelled=True)
    )
    assert reading.tables[0].names == {"eurostat:SE1": "Ärea, SE1", "eurostat:SE11": "Ärea, SE11"}
    assert set(reading.tables[0].countries.values()) == {"SWE"}
    assert reading.skipped[0].what.endswith("national table: SE")


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (tsv(rate_cells().rename(columns={"agedef": "sex"})), "by sex"),
        (tsv(rate_cells().assign(unit="PC")), "unit PC"),
        (tsv(rate_cells().replace("Y49", "Y80")), "ages Y80"),
        (tsv(rate_cells().query("age == 'TOTAL'")), "only Eurostat's TFRs"),
        (tsv(rate_cells().query("age in ('Y20', 'Y21', 'TOTAL')")), "lack ages"),
        (tsv(birth_cells().query("ord_brth == 'TOTAL'").drop(columns="ord_brth")), "counts by age"),
        (tsv(birth_cells().query("ord_brth == '1'")), "only some orders"),
        (tsv(rate_cells()).partition(b"\n")[0], "without any value"),
        (sdmx(rate_cells(), "DEMO_MAGEC"), "demo_magec"),
        (sdmx(rate_cells(["Stockholm"])), "by a label"),
        (json_stat(rate_cells()[:0]), "without any value"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_tables_are_skipped_as_what_they_are(tmp_path, content, what):
    reading = read(tmp_path, content)
    assert reading.tables == []
    assert what in reading.skipped[0].what


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (tsv(rate_cells())[:-15], "line 91: the row has 7 fields"),
        (tsv(rate_cells()).replace(b"0.0003 ", b"0.0o03 ", 1), r"line 4: '0.0o03 ' is neither"),
        (tsv(rate_cells()).replace(b"2019 ", b"2019-Q1 ", 1), "must be a year"),
        (sdmx(pd.concat([rate_cells(), rate_cells()[:1].assign(value=0.5)])), "two different values for .*Y10-14"),
        (json_stat(rate_cells())[:-40], "cut off"),
        (json_stat(rate_cells()).replace(b'"size": [1', b'"size": [2'), "malformed"),
        (json_stat(rate_cells()).replace(b'"0":', b'"9999":', 1), "malformed"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_damage_is_refused(tmp_path, content, message):
    with pytest.raises(FertempoError, match=f"table.*{message}"):
        read(tmp_path, content)


def test_a_users_own_table_with_a_column_geo_is_not_eurostats():
    assert layout_of("geo,age,time,values\nSE,15,2020,0.001\nSE,16,2020,0.002\n") is None


def real(name):
    return read_source(shared(f"sources/eurostat/{name}"), label=name)


def test_the_real_bulk_table():
    rates, tfr = real("estat_demo_frate.tsv").tables
    ours, theirs = tfrs(rates), tfrs(tfr)
    assert len(rates.names) == len(rates.countries) == 40
    assert len(theirs) > 1300
    assert (ours - theirs).abs().max() < 0.001
    assert ours["eurostat:LT", 2023] == pytest.approx(1.18372)
    assert ours["eurostat:CZ"].index.tolist() == list(range(1960, 2024))
    assert {("eurostat:DE", 2011), ("eurostat:CZ", 2020)} <= noted(rates, "break_in_series")
    assert ("eurostat:LU", 1970) in noted(rates, "age_groups")
    assert (ours - tfrs(real("demo_frate_CZ.json").tables[0]))["eurostat:CZ"].loc[:2019].abs().max() < 1e-9


def test_the_real_births():
    (births,) = real("demo_fordagec_EL_CY.json").tables
    greece = births.rows.query("population == 'eurostat:EL' and time == 2021")
    assert greece.filter(like="order_").sum().tolist() == pytest.approx([39058, 32990, 9839, 3459])


@pytest.mark.parametrize(
    ("name", "what"),
    [("demo_r_frate2.xlsx", "TFRs"), ("tps00199.tsv", "TFRs"), ("estat_demo_fordagec_filtered_en.csv", "all orders")],
)
def test_the_real_files_that_hold_no_rates(name, what):
    reading = real(name)
    assert reading.tables == []
    assert [what in each.what for each in reading.skipped] == [True]
