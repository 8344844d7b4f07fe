import numpy as np
import pandas as pd
import pytest

from tests.office_files import AGES, SHARES, YEARS, asfr
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_frame
from warehouse.reading.model import Hints

LONG = pd.DataFrame([(year, age, asfr(age)) for year in YEARS for age in AGES], columns=["year", "age", "asfr"])
WIDE = LONG.pivot(index="age", columns="year", values="asfr")
BY_ORDER = pd.concat(
    [LONG.assign(birth_order=order, asfr=LONG["asfr"] * share) for order, share in enumerate((1, *SHARES))]
)


def only(frame, **options):
    (table,) = read_frame(frame, label="frame", population="AAA", **options).tables
    return table


@pytest.mark.parametrize(
    "frame",
    [
        LONG,
        LONG.set_index(["year", "age"]),
        LONG.set_index("year", drop=False),
        LONG.set_axis(LONG.index + 2000),
        LONG.astype({"year": float, "age": "category", "asfr": "Float64"}),
        LONG.astype(object),
        LONG.assign(year=pd.to_datetime(LONG["year"].astype(str), format="%Y"), population="AAA"),
        LONG.set_axis(["Jahr", "Alter der Mutter", "Geburtenziffer"], axis=1),
        WIDE,
        WIDE.T,
        WIDE.rename_axis(index=None, columns=None),
        WIDE.reset_index(),
    ],
    ids=range(12),
)
def test_every_digit_is_kept(frame):
    before, table = frame.copy(), only(frame)
    assert table.kind == "rates"
    pd.testing.assert_frame_equal(table.rows.iloc[:, 1:].set_axis(LONG.columns, axis=1), LONG, check_exact=True)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    "frame",
    [
        BY_ORDER,
        BY_ORDER[BY_ORDER["birth_order"] > 0],
        BY_ORDER.assign(birth_order=BY_ORDER["birth_order"].astype(str).replace({"0": "Total", "5": "5+"})),
        LONG.assign(**{f"order_{order}": LONG["asfr"] * share for order, share in enumerate(SHARES, 1)}),
        LONG.assign(**{f"asfr_{order}": LONG["asfr"] * share for order, share in enumerate(SHARES, 1)}),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("time", ["year", "cohort"])
def test_birth_orders_in_rows_or_columns(frame, time):
    table = only(frame.rename(columns={"year": time}))
    assert table.kind == ("rates_by_order" if time == "year" else "cohort_rates_by_order")
    np.testing.assert_array_equal(table.rows.filter(like="order_"), np.outer(LONG["asfr"], SHARES))


def test_hints_and_missing_values():
    frame = LONG.assign(f=LONG["asfr"].mask(LONG.index == 3) * 1000).drop(columns="asfr")
    rates = only(frame, hints=Hints((("rate", "f"),), per=1000)).rows["value"]
    np.testing.assert_allclose(rates, LONG["asfr"].mask(LONG.index == 3), rtol=1e-15)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (LONG[:0], "it has no rows"),
        (LONG.drop(columns="age"), "has no column Age"),
        (pd.DataFrame({"a": [1]}), "no rates by year and age .columns: a."),
        (LONG.assign(asfr=np.inf), "row 1: 'inf' is not a number"),
        (LONG.assign(year=LONG["year"].mask(LONG.index == 4)), "row 5: the row has no year"),
    ],
    ids=range(5),
)
def test_the_message_names_the_row_and_cause(frame, message):
    with pytest.raises(FertempoError, match=f"^frame.*{message}"):
        only(frame)


def test_a_column_of_all_orders_beside_rows_by_order_is_not_taken_for_them():
    frame = BY_ORDER[BY_ORDER["birth_order"] > 0].assign(all_orders_asfr=LONG["asfr"])
    table = only(frame)
    assert (table.kind, table.notes) == ("rates_by_order", ())
    np.testing.assert_array_equal(table.rows.filter(like="order_"), np.outer(LONG["asfr"], SHARES))
