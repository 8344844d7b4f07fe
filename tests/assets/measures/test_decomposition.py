import numpy as np
import pytest

from estimators.parity.orders import Orders
from estimators.simulate import logistic
from pipelines.simulated import Simulated
from tests.parity_tables import Tables, real_orders, total_of
from tests.real import hfd_surfaces


def test_first_births_make_three_quarters_of_finlands_fall_and_the_parts_add_up():
    tables = Tables(real_orders("FIN"))
    parts = tables["parity_decomposition"]
    changes = tables.indexed("period_parity")["patfr"].diff().dropna()
    assert parts.groupby("year")["contribution"].sum().to_dict() == pytest.approx(changes.to_dict(), abs=1e-12)
    fall = parts[parts["year"].between(2011, 2018)]
    shares = fall["contribution"] / -0.422
    found = [shares.sum(), shares[fall["birth_order"] == 1].sum(), shares[fall["age"] < 30].sum()]
    assert found == pytest.approx([1, 0.74, 0.65], abs=0.005)


def test_no_change_is_taken_across_a_gap_or_without_orders():
    assert Tables(total=hfd_surfaces()["NLD"])["parity_decomposition"].empty
    tables = Tables(real_orders("DEUTE"))
    known = set(tables["period_parity"].dropna(subset="patfr")["year"])
    assert set(tables["parity_decomposition"]["year"]) == {year for year in known if year - 1 in known} != set()


def test_the_dutch_cohort_of_1965_made_up_three_quarters_of_what_it_postponed():
    rows = Tables(total=hfd_surfaces()["NLD"]).indexed("cohort_recuperation")
    found = rows.loc[1965, ["benchmark", "trough_age", "postponed", "recuperation_index"]]
    assert found.tolist() == pytest.approx([1945, 28, 0.74, 0.73], abs=0.005)
    assert rows.loc[[1965, 1990, 1999], "grade"].tolist() == ["firm", "provisional", "doubtful"]
    assert rows.loc[1990, "upper_80"] - rows.loc[1990, "lower_80"] > 0.1


def simulated(**shifts):
    return Tables(total=total_of(Orders.of(Simulated("", 1.9, **shifts).expected(np.arange(1940, 2041)))))


def test_cohorts_that_only_postpone_make_up_all_and_without_a_rise_there_are_no_rows():
    rows = simulated(cohort_shift=logistic(3, 1965, 4)).indexed("cohort_recuperation")
    assert rows.loc[1965:1985, "recuperation_index"].tolist() == pytest.approx([1] * 21, abs=0.02)
    assert simulated()["cohort_recuperation"].empty
