"""What is derived from two series follows the newest of each, whichever came last. The numbers are simulated."""

from dataclasses import replace
from datetime import date
from itertools import permutations

import pandas as pd
import pytest

from warehouse.releases._series import Series
from warehouse.releases._vintages import by_population, releases_of, vintage, vintages
from warehouse.storage._archive import Source


def series(kind, released, value, years=(2000, 2001), **orders):
    rows = pd.DataFrame([{"time": year, "age": age, "value": value, **orders} for year in years for age in (20, 30)])
    source = Source(f"{kind}{released}{years}", f"{kind}.csv", "")
    return Series(kind, "North", released and date(released, 1, 1), rows, (source,))


def loaded(*found):
    return by_population(found)["North"]


BY_ORDER = series("births_by_order", 2020, 40.0, order_1=30.0, order_2=10.0)


@pytest.mark.parametrize("first_rates", [2019, 2020, 2021])
def test_rates_by_order_follow_revised_rates(first_rates):
    files = [BY_ORDER, series("rates", first_rates, 0.1), series("rates", 2022, 0.105)]
    for order in permutations(files):
        used = vintage(loaded(*order)).series["rates_by_order"]
        assert used.rows["order_1"].tolist() == pytest.approx([0.105 * 0.75] * 4)
        assert used.release == "2022-01-01"
    earlier = vintages(loaded(*files))[-2].series["rates_by_order"]
    assert earlier.rows["order_1"].tolist() == pytest.approx([0.1 * 0.75] * 4)


def test_rates_by_order_follow_revised_births():
    revised = series("births_by_order", 2022, 40.0, order_1=20.0, order_2=20.0)
    used = vintage(loaded(BY_ORDER, revised, series("rates", 2020, 0.1))).series["rates_by_order"]
    assert used.rows["order_1"].tolist() == pytest.approx([0.05] * 4)


@pytest.mark.parametrize(("revised", "rate"), [(("births", 2022, 42.0), 0.105), (("exposures", 2022, 500.0), 0.08)])
def test_rates_follow_revised_births_or_women(revised, rate):
    own = loaded(series("births", 2020, 40.0), series("exposures", 2020, 400.0), series(*revised))
    assert [(each.release, each.rows["value"].iloc[0]) for each in releases_of("rates", own)] == [
        ("2020-01-01", pytest.approx(0.1)),
        ("2022-01-01", pytest.approx(rate)),
    ]


def test_a_years_births_are_counted_or_else_follow_from_the_exposures():
    rates = series("rates", 2020, 0.1, (2000, 2001, 2002))
    own = loaded(rates, series("births", 2020, 41.0, (1999, 2000)), series("exposures", 2020, 400.0))
    assert vintage(own).births().to_dict() == pytest.approx({2000: 82, 2001: 80})
    assert vintage(loaded(rates)).births().empty


@pytest.mark.parametrize("kind", ["exposures", "births"])
def test_a_cohorts_growth_follows_from_its_women_or_from_births_over_rates(kind):
    cells = pd.DataFrame([(year, age) for year in range(1980, 2011) for age in range(15, 50)], columns=["time", "age"])
    women = 1000 * 1.01 ** cells["age"]
    found = [
        replace(series("rates", 2020, 0), rows=cells.assign(value=0.05)),
        replace(series("rates_by_order", 2020, 0), rows=cells.assign(value=0.05, order_1=0.03, order_2=0.02)),
        replace(series(kind, 2020, 0), rows=cells.assign(value=women * (0.05 if kind == "births" else 1))),
    ]
    assert vintage(loaded(*found)).cohort_growth()[[1965, 1980]].tolist() == pytest.approx([1.01**22 - 1, 1.01**12 - 1])


@pytest.mark.parametrize(("women", "misread"), [(400.0, False), (39.0, True), (0.0, True)])
def test_more_births_than_women_make_the_results_doubtful(women, misread):
    rates = vintage(loaded(series("births", 2020, 40.0), series("exposures", 2020, women))).series["rates"]
    assert ("misread" in {note.caveat for note in rates.notes}) is misread
