"""Joining simulated sources, whose true TFRs are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.monthly_files import monthly_rows, stff
from tests.provider_files import AGES, schedule
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.providers._registry import JOIN_ORDER
from warehouse.providers._territories import provider_of, territory_of
from warehouse.reading.model import ORDERS, Credit
from warehouse.releases._catalog import Catalog
from warehouse.releases._joining import join_sources
from warehouse.releases._series import Series, series_of
from warehouse.storage._archive import Source
from warehouse.storage._settings import settings_from

TRUTH = {year: 1.7 + 0.1 * np.sin(year / 3) for year in range(1980, 2025)}


def truth(first, last, scale=1.0):
    return {year: TRUTH[year] * scale for year in range(first, last + 1)}


def rates(population, tfrs, provider=None, shares=(), **more):
    """With `shares`, rates by birth order."""
    values = np.concatenate([schedule(tfr, 28 + (year - 2000) / 10) for year, tfr in tfrs.items()])
    rows = pd.DataFrame({"time": np.repeat(list(tfrs), AGES.size), "age": np.tile(AGES, len(tfrs)), "value": values})
    rows = rows.assign(**{order: values * share for order, share in zip(ORDERS, shares, strict=False)})
    credit, kind = Credit(provider or provider_of(population) or "hfd"), "rates_by_order" if shares else "rates"
    return Series(kind, population, None, rows, (Source(population, population, ""),), credit=credit, **more)


@pytest.fixture
def totals(tmp_path):
    def read(content, name="stff.csv", population=None, loaded_at=""):
        (tmp_path / name).write_bytes(content)
        tables = read_source(tmp_path / name, label=name, population=population).tables
        return [series for table in tables for series in series_of(Source(name, name, loaded_at), table)]

    return read


class Joined:
    def __init__(self, *series, order=JOIN_ORDER):
        self.catalog = Catalog(*join_sources(series, order))
        self.names = [name for name in self.catalog.current if name.startswith("latest:")]
        self.notices = "\n".join(self.catalog.joining.notices({each.sources[0].checksum for each in series}))
        if self.names:
            self.series = self.catalog.current[self.names[0]].series
            self.rates, self.origins = self.series["rates"], self.series["rates"].origins
            self.tfr = self.rates.rows.groupby("time")["value"].sum().to_dict()

    def years(self, caveat, population=None):
        notes = self.catalog.current[population or self.names[0]].series["rates"].notes
        return {year for note in notes if note.caveat == caveat for year in note.years}


SWEDEN = rates("SWE", truth(1980, 2019))


@given(st.floats(0.85, 1.15))
def test_a_steady_ratio_is_linked_away_and_the_first_source_stays(scale):
    joined = Joined(SWEDEN, rates("eurostat:SE", truth(2000, 2022, scale)))
    assert joined.names == ["latest:SWE"]
    assert joined.tfr == pytest.approx(truth(1980, 2022), abs=2e-4)
    pd.testing.assert_frame_equal(joined.rates.rows.query("time <= 2019"), SWEDEN.rows)
    assert joined.origins[2019][:4] == ("SWE", "hfd", "rates", 1)
    assert joined.origins[2020][:4] == ("eurostat:SE", "eurostat", "rates", pytest.approx(1 / scale, abs=1e-4))
    assert joined.years("linked") == {2020, 2021, 2022}


def test_after_a_census_the_newer_source_stands_and_the_error_reaches_the_other():
    joined = Joined(SWEDEN, rates("eurostat:SE", truth(2000, 2016) | truth(2017, 2022, 0.9)))
    assert joined.tfr[2022] == pytest.approx(0.9 * TRUTH[2022], abs=1e-4)
    assert joined.tfr[2022] * (1 + 1.96 * joined.origins[2022].level_error) > TRUTH[2022]
    assert joined.origins[2016].level_error == 0 < joined.origins[2017].level_error
    assert joined.years("break_in_series") == {2020}
    assert joined.years("sources_differ") == set(range(2017, 2023))
    assert joined.years("sources_differ", "SWE") == joined.years("sources_differ", "eurostat:SE") == {2017, 2018, 2019}


def test_a_gap_that_has_closed_is_not_carried_on():
    joined = Joined(SWEDEN, rates("eurostat:SE", truth(2000, 2018, 0.98) | truth(2019, 2022)))
    assert joined.tfr == pytest.approx(truth(1980, 2022), abs=2e-4)


def test_an_old_difference_counts_against_the_later_source_only():
    joined = Joined(SWEDEN, rates("eurostat:SE", truth(1980, 1994, 0.9) | truth(1995, 2019)))
    assert not joined.names
    assert joined.years("sources_differ", "eurostat:SE") == set(range(1980, 1995))
    assert 1960 in joined.years("cohorts_differ", "eurostat:SE")
    assert joined.years("sources_differ", "SWE") == joined.years("cohorts_differ", "SWE") == set()


def test_a_gap_of_one_year_is_bridged_and_a_longer_one_is_not():
    joined = Joined(SWEDEN, rates("eurostat:SE", truth(2021, 2022)))
    assert joined.tfr[2020] == pytest.approx((TRUTH[2019] + TRUTH[2021]) / 2, abs=1e-4)
    assert (joined.origins[2020].basis, joined.years("bridged")) == ("bridged", {2020})
    joined = Joined(SWEDEN, rates("eurostat:SE", truth(2022, 2023)))
    assert not joined.names
    assert "not joined to SWE" in joined.notices


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("FRATNP", "eurostat:FR"),
        ("DEUTW", "eurostat:DE"),
        ("GBRTENW", "eurostat:UK"),
        ("SWE", "eurostat:SE1"),
        ("SWE", "wpp:SWE"),
    ],
)
def test_other_territories_and_modelled_rates_are_never_joined(first, second):
    assert not Joined(rates(first, truth(1980, 2019)), rates(second, truth(2000, 2022))).names
    assert not Joined(rates(first, truth(1980, 2019)), rates(second, truth(2000, 2022), "own")).names


def test_a_country_has_its_iso_code_whatever_the_provider():
    assert {territory_of(each) for each in ("DEUTNP", "eurostat:DE_TOT", "wpp:DEU", "latest:DEU")} == {"DEU"}
    assert Joined(rates("FRATNP", truth(1980, 2019)), rates("eurostat:FX", truth(2000, 2022))).names == ["latest:FRA"]


def test_simulated_rates_never_join_real_ones(totals):
    later = rates("eurostat:SE", truth(2000, 2022))
    monthly = totals(stff(monthly_rows("SWE", truth(2015, 2022))))
    assert not Joined(replace(SWEDEN, simulated=True), later, *monthly).names
    assert not Joined(SWEDEN, replace(later, simulated=True)).names
    assert not Joined(SWEDEN, *totals(b"# simulated\nyear,tfr\n2019,1.7\n2020,1.6\n", population="SWE")).names


def test_the_setting_orders_the_sources_or_turns_joining_off():
    both = SWEDEN, rates("eurostat:SE", truth(2000, 2018, 1.01))
    joined = Joined(*both, order=settings_from({"join": ["Eurostat", "hfd"]}, "").join)
    assert [joined.origins[year].source for year in (1980, 2000, 2018, 2019)] == ["SWE", *["eurostat:SE"] * 2, "SWE"]
    assert joined.tfr == pytest.approx(truth(1980, 2019, 1.01), abs=2e-4)
    assert not Joined(*both, order=settings_from({"join": False}, "").join).names
    with pytest.raises(FertempoError, match="join must be false, or a list"):
        settings_from({"join": ["hfd", "wpp"]}, "")


def test_a_joined_population_takes_its_sources_break_years():
    settings = settings_from({"break_years": {"DEUTNP": [1990]}}, "")
    assert [settings.for_population(each).break_years for each in ("latest:DEU", "eurostat:DE")] == [(1990,), ()]


def test_birth_orders_go_on_where_the_sources_count_them_alike():
    first = rates("SWE", truth(1980, 2019), shares=(0.45, 0.35, 0.14, 0.04, 0.02))
    joined = Joined(first, rates("eurostat:SE", truth(2000, 2022, 1.01), shares=(0.45, 0.35, 0.14, 0.06)))
    last = joined.series["rates_by_order"].rows.query("time == 2022")[list(ORDERS)].sum()
    assert last.to_numpy() == pytest.approx(TRUTH[2022] * np.array([0.45, 0.35, 0.14, 0.04, 0.02]), abs=1e-4)
    joined = Joined(first, rates("eurostat:SE", truth(2000, 2022), shares=(0.55, 0.3, 0.1, 0.05)))
    assert (joined.rates.last_year, joined.series["rates_by_order"].last_year) == (2022, 2019)
    assert "count them differently" in joined.notices


@pytest.mark.parametrize(("with_tfrs", "basis", "tolerance"), [(True, "tfrs", 2e-4), (False, "births", 0.012)])
def test_totals_give_the_level_and_carry_the_ages_on(totals, with_tfrs, basis, tolerance):
    rows = monthly_rows("SWE", truth(2010, 2023, 1.01), months=7, with_tfrs=with_tfrs, shrinking=0.01)
    joined = Joined(SWEDEN, *totals(stff(rows)))
    assert joined.tfr == pytest.approx(truth(1980, 2023), abs=tolerance)
    added = [joined.origins[year] for year in range(2020, 2024)]
    assert [(each.basis, each.months) for each in added] == [*[(basis, 12)] * 3, ("partial_year", 7)]
    assert np.all(np.diff([each.level_error for each in added]) > 0)
    assert joined.years("from_totals") == {2020, 2021, 2022, 2023}
    last = joined.rates.rows.query("time == 2023")
    assert np.average(last["age"] + 0.5, weights=last["value"]) == pytest.approx(30.3, abs=0.1)


@pytest.mark.parametrize(("months", "last_year"), [(5, 2020), (6, 2021)])
def test_a_partial_year_counts_from_six_months(totals, months, last_year):
    joined = Joined(SWEDEN, *totals(stff(monthly_rows("SWE", truth(2018, 2021), months=months))))
    assert joined.rates.last_year == last_year
    assert ("fewer than 6 months" in joined.notices) == (months == 5)


@pytest.mark.parametrize(
    ("cells", "message", "basis"),
    [
        ({5: ".", 19: "."}, "no figures for March (SWE 2021)", "partial_year"),
        ({5: "many", 19: "-1"}, "'many' in line 5 is no number of births", "partial_year"),
        ({14: "900", 28: "0.02"}, "December 2021 cannot be right", "partial_year"),
        ({16: "12345"}, "total is not the sum of its months", "tfrs"),
        ({2: "20x1"}, "line 5 was left out", "bridged"),
        ({29: ".,."}, "31 fields in place of 30", "bridged"),
    ],
)
def test_an_odd_year_gets_a_message_and_costs_no_other(totals, cells, message, basis):
    rows = monthly_rows("SWE", truth(2018, 2022)) + monthly_rows("AUS", truth(2018, 2022))
    rows[3] = [cells.get(at, cell) for at, cell in enumerate(rows[3])]
    joined = Joined(SWEDEN, *totals(stff(rows)))
    assert message in joined.notices
    assert "no register's rates by age are loaded (AUS)" in joined.notices
    assert joined.origins[2021].basis == basis
    assert joined.tfr == pytest.approx(truth(1980, 2022), abs=0.006)


def test_a_yearly_tfr_counts_where_the_months_have_none_unless_it_is_coarse(totals):
    rows = monthly_rows("SWE", truth(2018, 2022), with_tfrs=False)
    for row, stated in zip(rows, ["", f"{TRUTH[2019]:.3f}", "1.65", "1.7", "1.75"], strict=True):
        row[-1] = stated
    joined = Joined(SWEDEN, *totals(stff(rows)))
    assert [joined.origins[year].basis for year in (2020, 2021, 2022)] == ["tfrs", "births", "tfrs"]
    assert [joined.tfr[2020], joined.tfr[2022]] == pytest.approx([1.65, 1.75], abs=1e-3)


def test_births_alone_reach_eight_years_and_tfrs_go_on_with_outdated_ages(totals):
    old, later = rates("SWE", truth(1980, 2010)), truth(2005, 2022)
    joined = Joined(old, *totals(stff(monthly_rows("SWE", later, with_tfrs=False))))
    assert (joined.rates.last_year, joined.years("ages_outdated")) == (2018, set())
    assert "at most 8 years may come from births alone" in joined.notices
    joined = Joined(old, *totals(stff(monthly_rows("SWE", later))))
    assert joined.tfr == pytest.approx(truth(1980, 2022), abs=2e-4)
    assert joined.years("ages_outdated") == {2019, 2020, 2021, 2022}


def test_a_new_count_of_women_is_no_trend(totals):
    steady = dict.fromkeys(range(2010, 2019), 1.5)
    births = totals(stff(monthly_rows("SWE", dict.fromkeys(range(2010, 2023), 1.5), with_tfrs=False)))
    assert Joined(rates("SWE", steady | {2019: 1.6}), *births).tfr[2022] == pytest.approx(1.6, abs=1e-3)


def test_totals_end_where_the_area_changes_or_the_figures_leap(totals):
    rows = monthly_rows("SWE", truth(2018, 2021))
    rows[-1][1] = "2"
    for content, why in (
        (stff(rows), "the area changes"),
        (stff(monthly_rows("SWE", truth(2018, 2020) | {2021: 3})), "too far"),
    ):
        joined = Joined(SWEDEN, *totals(content))
        assert joined.rates.last_year == 2020
        assert why in joined.notices


def test_the_later_copy_counts_in_any_order_of_loading(totals):
    def copy(name, tfr, months, loaded_at):
        rows = monthly_rows("SWE", truth(2018, 2019) | {2020: tfr}, months=months)
        return totals(stff(rows), name, loaded_at=loaded_at)

    june, september, revised = copy("z", 1.5, 6, "3"), copy("y", 1.6, 9, "1"), copy("x", 1.7, 9, "2")
    assert Joined(SWEDEN, *september, *june).tfr[2020] == pytest.approx(1.6, abs=1e-3)
    assert Joined(SWEDEN, *revised, *june, *september).tfr[2020] == pytest.approx(1.7, abs=1e-3)


def test_a_users_own_totals_extend_their_population_file_by_file(totals):
    town = rates("Town", dict.fromkeys(range(2010, 2020), 1.5), "own")
    first = totals(b"year,births\n2018,1000\n2019,1000\n2020,900\n", "a.csv", "Town")
    second = totals(b"year,births\n2020,1100\n2021,1200\n", "b.csv", "Town")
    joined = Joined(town, *second, *first)
    assert joined.names == ["latest:Town"]
    assert [joined.tfr[2020], joined.tfr[2021]] == pytest.approx([1.65, 1.8], abs=1e-3)
    assert "compare with" in Joined(town, *second).notices


def test_a_users_totals_find_a_country_by_name_and_come_before_the_monthly_births(totals):
    own = totals(b"country,year,tfr\nSweden,2020,1.61\n", "own.csv")
    joined = Joined(SWEDEN, *own, *totals(stff(monthly_rows("SWE", truth(2018, 2020)))))
    assert (joined.tfr[2020], joined.origins[2020].provider) == (pytest.approx(1.61), "own")


@pytest.mark.parametrize("fault", [np.nan, -1.0, 90.0, np.inf])
def test_impossible_rates_are_left_to_the_checks(totals, fault):
    broken = replace(SWEDEN, rows=SWEDEN.rows.assign(value=fault))
    joined = Joined(
        broken, rates("eurostat:SE", truth(2000, 2020)), *totals(stff(monthly_rows("SWE", truth(2018, 2021))))
    )
    assert {origin.source for origin in joined.origins.values()} == {"eurostat:SE", "stff"}
