from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.parity.orders import Orders
from estimators.simulate import logistic
from pipelines.simulated import Simulated, waving
from tests.parity_tables import (
    CONDITIONAL,
    WOMEN,
    Tables,
    changed,
    ending_at,
    hfd_orders,
    order_rows,
    real_orders,
    total_of,
)
from tests.real import hfd_frame, hfd_surfaces
from warehouse.tables.period_parity import PERIOD_BY_ORDER

YEARS = np.arange(1950, 2021)
STEADY = Orders.of(Simulated("", 1.9).expected(YEARS))


@cache
def real(code):
    total = hfd_surfaces("germany-2019/DEUTEasfrRR.txt")[""] if code == "DEUTE" else hfd_surfaces()[code]
    return Tables(real_orders(code), total)


def hfd_input(table, code):
    relative, columns = ("mi", CONDITIONAL) if table == "conditional_rates" else ("exposRRpa", WOMEN)
    return {table: order_rows(hfd_orders(f"by-parity/{relative}.txt", code, columns), table)}


def hfd_patfr(code):
    return hfd_frame("by-parity/patfr.txt").set_index(["Code", "Year"]).loc[code]


@pytest.mark.parametrize(
    ("code", "first", "tolerance"), [("SWE", 1999, 0.005), ("USA", 1962, 0.01), ("DEUTE", 1985, 0.005)]
)
def test_patfr_from_rates_alone_is_near_hfds(code, first, tolerance):
    rows = real(code).indexed("period_parity")
    assert rows["patfr"].first_valid_index() == first
    assert rows.loc[first - 1, "status"] == "parities_unknown"
    assert (rows["patfr"] - hfd_patfr(code)["PATFR"]).abs().max() < tolerance


def test_conditional_rates_alone_give_the_table_and_with_the_women_tfr_p_star():
    alone = Tables(**hfd_input("conditional_rates", "SWE"))
    rows, theirs = alone.indexed("period_parity"), hfd_patfr("SWE")
    np.testing.assert_allclose(rows["patfr"], theirs["PATFR"], atol=0.001)
    np.testing.assert_allclose(rows["childless"], 1 - theirs["PATFR1"], atol=0.001)
    np.testing.assert_allclose(rows["ppr_2_3"], theirs["PATFR3"] / theirs["PATFR2"], atol=0.002)
    assert set(rows["tfr_p_star_status"]) == {"parities_unknown"}
    mean_ages = hfd_frame("by-parity/pmab.txt").query("Code == 'SWE'").iloc[:, 2:]
    np.testing.assert_allclose(alone.indexed("period_by_order")["table_mean_age"].unstack(), mean_ages, atol=0.02)
    np.testing.assert_allclose(alone["fertility_tables"].groupby("year")["table_births"].sum(), rows["patfr"])

    both = Tables(**hfd_input("conditional_rates", "SWE"), **hfd_input("parity_exposures", "SWE"))
    from_rates = real("SWE").indexed("period_parity")["tfr_p_star"]
    assert (both.indexed("period_parity")["tfr_p_star"] - from_rates).loc[1999:2010].abs().max(skipna=False) < 0.015


def test_conditional_rates_that_rest_on_few_childless_women_are_given_as_doubtful():
    tables = Tables(**hfd_input("conditional_rates", "EST"), **hfd_input("parity_exposures", "EST"))
    rows = tables.indexed("period_parity")
    np.testing.assert_allclose(rows["patfr"], hfd_patfr("EST")["PATFR"], atol=0.001)
    assert set(zip(rows["status"], rows["grade"], strict=True)) == {("ok", "firm"), ("few_childless", "doubtful")}


def test_counted_women_start_a_series_that_is_too_short_and_are_carried_forward():
    rows = Tables(real_orders("FIN"), **hfd_input("parity_exposures", "FIN")).indexed("period_parity")
    assert list(rows.loc[[1986, 1987, 2009, 2010], "source"]) == ["none", "exposures", "exposures", "cumulated"]
    assert (rows["patfr"] - hfd_patfr("FIN")["PATFR"]).abs().max() < 0.01
    assert (rows["patfr"] - real("FIN").indexed("period_parity")["patfr"]).abs().max() < 0.005


def test_unchanging_rates_are_their_own_table():
    row = Tables(STEADY).indexed("period_parity").loc[2010]
    expected = {"patfr": 1.9, "tfr_p_star": 1.9, "childless": 1 - 0.45 * 1.9, "ppr_1_2": 33 / 45, "ppr_3_4": 5 / 14}
    assert row[list(expected)].to_dict() == pytest.approx(expected, abs=0.005)


def test_tfr_star_by_order_is_hfds_own():
    ours = real("DEUTE").indexed("period_by_order")["tfr_star"].unstack().loc[:, 1:]
    theirs = hfd_frame("germany-2019/DEUTEadjtfrRRbo.txt").set_index("Year").iloc[:, 1:].dropna()
    np.testing.assert_allclose(ours.loc[theirs.index], theirs, atol=0.003)


@pytest.mark.parametrize(
    ("column", "shift"),
    [
        ("tfr_dagger", {"cohort_shift": logistic(4, 1960, 7)}),
        ("tfr_star_smoothed", {"period_shift": logistic(4, 2010, 7)}),
    ],
)
def test_each_orders_quantum_is_recovered_where_the_model_holds(column, shift):
    quantum = waving(1.9, 0.1, 40, 1970)
    rows = Tables(Orders.of(Simulated("", quantum, **shift).expected(YEARS))).indexed("period_by_order")
    truth = np.outer(quantum(YEARS), [1, 0.45, 0.33, 0.14, 0.05, 0.03])
    assert np.abs(rows["tfr"].unstack() / truth - 1).max(axis=None) > 0.1
    np.testing.assert_allclose(rows[column].unstack(), truth, rtol=0.015)


@pytest.mark.parametrize("code", ["FIN", "SWE", "USA"])
def test_tempo_and_quantum_of_the_orders_add_up_to_the_tfr_of_another_release(code):
    rows = real(code)["period_by_order"].query("birth_order > 0")
    parts = rows.groupby("year")[["tfr_star_smoothed", "tempo_effect"]].sum(skipna=False)
    total = hfd_surfaces()[code].between(parts.index[0], parts.index[-1]).total()
    np.testing.assert_allclose(parts.sum(axis=1, skipna=False), total, atol=1e-12)
    summed = real(code).indexed("period_parity").loc[parts.index]
    np.testing.assert_allclose(summed["tfr_star_smoothed"], parts["tfr_star_smoothed"])
    assert list(summed["tfr_star_smoothed_grade"].iloc[-4:]) == ["firm", *["provisional"] * 3]
    assert list(summed["smoothed_upper_80"].dropna().index) == list(parts.index[-3:])
    assert summed["tfr_p_star_grade"].iloc[-1] == "provisional"
    assert "firm" not in set(rows.loc[rows["year"] > rows["year"].max() - 12, "tfr_dagger_grade"])
    plain = real(code).indexed("tfr_star")["tfr_star"]
    assert summed["tfr_star_smoothed"].diff().diff().std() < 0.8 * plain.diff().diff().std()


def test_a_gap_is_never_bridged():
    rows = real("DEUTE").indexed("period_parity")
    assert list(rows.loc[[1989, 1990, 2009, 2017], "status"]) == ["ok", "no_birth_orders", *["parities_unknown"] * 2]
    assert list(rows.loc[[1989, 2009], "tfr_star_smoothed_status"]) == ["one_sided"] * 2
    before = Tables(real_orders("DEUTE").on(STEADY.ages, np.arange(1956, 1990))).indexed("period_parity")
    assert rows.loc[1989, "tfr_star_smoothed"] == pytest.approx(before.loc[1989, "tfr_star_smoothed"], abs=0.001)


def test_without_orders_all_births_are_split_as_one():
    tables = Tables(total=total_of(STEADY))
    assert set(tables["period_by_order"]["birth_order"]) == {0}
    np.testing.assert_allclose(tables["period_by_order"]["tempo_effect"], 0, atol=1e-9)
    assert set(tables["period_parity"]["status"]) == {"no_birth_orders"}
    assert tables["period_parity"]["tfr_star_smoothed"].isna().all()
    assert tables["fertility_tables"].empty


@pytest.mark.parametrize(("last", "unknown"), [(4, "ppr_3_4"), (3, "ppr_2_3")])
def test_orders_that_end_early_lack_the_later_ratios(last, unknown):
    row = Tables(ending_at(STEADY, last)).indexed("period_parity").loc[2010]
    assert (row["status"], row["grade"]) == ("open_order", "provisional")
    assert np.isnan(row[unknown])
    assert row[["patfr", "ppr_1_2"]].tolist() == pytest.approx([1.9, 33 / 45], abs=0.005)


@pytest.mark.parametrize(
    ("first_births", "status", "grade"), [(0.99, "few_childless", "doubtful"), (1.05, "impossible_shares", "none")]
)
def test_overcounted_first_births_get_a_status(first_births, status, grade):
    rates = STEADY.rates.copy()
    rates[0] *= first_births / rates[0, :, 0].sum()
    row = Tables(changed(STEADY, rates)).indexed("period_parity").loc[2010]
    assert row[["status", "tfr_p_star_status", "grade", "tfr_p_star_grade"]].tolist() == [status, status, grade, grade]


def test_orders_that_miss_the_total_are_not_used():
    tables = Tables(changed(STEADY, STEADY.rates * np.where(YEARS == 2010, 0.9, 1)), total_of(STEADY))
    row = tables.indexed("period_parity").loc[2010]
    assert set(row[["status", "tfr_p_star_status", "tfr_star_smoothed_status"]]) == {"orders_incomplete"}
    assert row[["patfr", "tfr_p_star", "tfr_star_smoothed"]].isna().all()


@pytest.mark.parametrize("code", ["SWE", "USA"])
def test_later_years_hardly_move_a_firm_value(code):
    orders = real_orders(code)
    then, now = (
        Tables(orders.on(orders.ages, orders.years[orders.years <= last])).indexed("period_by_order")
        for last in (2004, 2019)
    )
    for each in PERIOD_BY_ORDER.gradings:
        firm = then.loc[then[each.grade] == "firm", each.of[-1]].drop(0, level="birth_order")
        assert (firm - now.loc[firm.index, each.of[-1]]).abs().max(skipna=False) < 0.05, each


@given(st.data())
def test_odd_tables_get_statuses_and_never_a_wild_number(data):
    rng = np.random.default_rng(data.draw(st.integers(0, 99)))
    women, years = data.draw(st.sampled_from([3, 100, 1e5])), data.draw(st.sampled_from([1, 2, 4, 12, 45]))
    youngest, oldest = data.draw(st.sampled_from([(12, 55), (15, 49), (10, 70)]))
    orders = ending_at(STEADY.on(np.arange(youngest, oldest + 1), YEARS[-years:]), data.draw(st.integers(2, 5)))
    rates = rng.poisson(orders.rates * women) / women
    for _ in range(data.draw(st.integers(0, 2))):
        cell = [rng.integers(size) if rng.random() < 0.6 else slice(None) for size in rates.shape[:2]]
        rates[*cell, rng.integers(years)] = rng.choice([0, np.nan]) if years > 2 else 0
    tables = Tables(changed(orders, rates), break_years=data.draw(st.sampled_from([(), (2019,)])))
    for name in ("period_parity", "cohort_parity"):
        shares = tables[name].filter(regex="^(childless|ppr)").select_dtypes("float")
        assert not ((shares < 0) | (shares > 1)).any(axis=None)
    values = tables["period_by_order"][["tfr_star_smoothed", "tfr_star", "tfr_dagger", "patfr", "tfr_p_star"]]
    assert not ((values < 0) | (values > 4 * np.nansum(rates, axis=(0, 1)).max())).any(axis=None)
    assert not (tables["fertility_tables"]["conditional_rate"] > 2).any()


def test_tfr_star_without_birth_orders_is_never_firm():
    rows = real("SWE")["period_by_order"]
    assert not (rows.loc[rows["birth_order"] == 0, ["grade", "tfr_star_grade"]] == "firm").any(axis=None)
    assert (rows.loc[rows["birth_order"] == 1, ["grade", "tfr_star_grade"]] == "firm").any().all()


def test_a_conditional_rate_of_one_or_more_is_doubtful():
    rows = real("SWE")["fertility_tables"]
    high = rows["conditional_rate"] >= 1
    assert set(zip(rows.loc[high, "status"], rows.loc[high, "grade"], strict=True)) == {("few_women", "doubtful")}
    assert "few_women" not in set(rows.loc[~high, "status"])
