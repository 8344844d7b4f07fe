"""The build database replaces only the populations that changed, and publishes them in order."""

import duckdb
import numpy as np
import pytest

from warehouse.storage._home import Home
from warehouse.storage._publish import publishing, replacing_with
from warehouse.storage._store import Built, Entry, Store
from warehouse.tables._frames import conform, content_digests
from warehouse.tables.inputs import CAVEATS, COHORT_RATES, RATES

RATE_OF = {"A": 0.1, "B'": 0.2, "C": 0.3, "D": 0.4, "E": 0.5}


def built(rate_of, only=None):
    def frame(names):
        return conform(
            RATES, [{"population": n, "year": 2000, "age": a, "asfr": rate_of[n]} for n in names for a in (20, 21)]
        )

    return Built(RATES, frame(only or rate_of), Entry("code-", {}, content_digests(frame(rate_of))), only)


def published(home, table="rates"):
    with duckdb.connect(home.published, read_only=True) as connection:
        return connection.execute(f"select population, age, asfr from {table}").fetchall()


@pytest.fixture
def home(tmp_path):
    with Home(tmp_path).writing():
        store = Store(Home(tmp_path))
        store.write(built(RATE_OF))
        store.close()
        yield Home(tmp_path)


@pytest.mark.parametrize("only", [None, frozenset({"B'"})])
def test_an_update_leaves_the_other_populations_rows_and_publishes_in_key_order(home, only):
    store, rate_of = Store(home), {name: rate for name, rate in (RATE_OF | {"B'": 0.9}).items() if name != "D"}
    store.write(built(rate_of, only))
    assert store.connection.execute("select population from rates").fetchall()[::2] == [("A",), ("C",), ("E",), ("B'",)]
    assert store.rows(store.latest(RATES), ["A", "B'"])["asfr"].tolist() == [0.1, 0.1, 0.9, 0.9]
    with replacing_with(home, store.draft(RATES)):
        assert not home.published.exists()
    store.close()
    assert published(home) == [(name, age, rate) for name, rate in rate_of.items() for age in (20, 21)]


@pytest.mark.parametrize("updated", [3, 12])
def test_the_order_survives_any_number_of_updates(home, updated):
    store, rate_of = Store(home), {f"P{number:02}": 0.1 for number in range(30)}
    store.write(built(rate_of))
    for number in np.random.default_rng(1).permutation(30)[:updated]:
        rate_of[f"P{number:02}"] = 0.2
        store.write(built(rate_of))
    with replacing_with(home, store.draft(RATES)):
        assert store.ledger["rates"].patched
    store.close()
    assert published(home) == [(name, age, rate) for name, rate in rate_of.items() for age in (20, 21)]


def test_a_table_in_batches_has_no_line_until_its_last_and_then_equals_it_whole(home):
    store, rate_of = Store(home), {"A": 0.1, "B'": 0.9, "C": 0.3, "E": 0.8, "F": 0.6}
    for batch in (["A", "B'"], ["C"]):
        part = built({name: rate_of[name] for name in batch})
        store.write_batch(RATES, part.frame, part.entry.digests, "code-")
    assert "rates" not in store.ledger
    store.write(built(rate_of, frozenset({"E", "F"})))
    with replacing_with(home, store.draft(RATES)):
        assert store.ledger["rates"].digests == built(rate_of).entry.digests
    store.close()
    assert published(home) == [(name, age, rate) for name, rate in rate_of.items() for age in (20, 21)]


@pytest.mark.parametrize("wanted", [["A"], ["B'", "C"], ["F", "A", "C"], ["A", "D"], ["D"]])
def test_rows_across_batches_are_the_latest_whether_this_run_wrote_them_or_not(home, wanted):
    """D stays as an earlier run stored it. B' is then written a second time."""
    store, rate_of = Store(home), {"A": 0.7, "B'": 0.9, "C": 0.6, "D": RATE_OF["D"], "E": 0.8, "F": 0.6}
    for batch in (["A", "B'"], ["C"]):
        part = built({name: rate_of[name] for name in batch})
        store.write_batch(RATES, part.frame, part.entry.digests, "code-")
    store.write(built(rate_of, frozenset({"E", "F"})))
    for only, rate in (("E", 0.9), ("B'", 0.05), ("E", 0.05)):
        rate_of["B'"] = rate
        store.write(built(rate_of, frozenset({only})))
        rows = store.rows(store.latest(RATES), wanted)
        expected = [(name, rate_of[name]) for name in sorted(wanted) for _ in range(2)]
        assert list(zip(rows["population"], rows["asfr"], strict=True)) == expected
    store.close()


def test_an_undeclared_code_in_a_later_batch_is_stored_for_the_checks_to_find(home):
    store = Store(home)
    rows = conform(
        CAVEATS,
        [
            dict(zip(CAVEATS.column_names, (name, "rates", code, 2000, ""), strict=True))
            for name, code in (("A", next(iter(CAVEATS.column("caveat").values))), ("B", "unheard_of"))
        ],
    )
    first = conform(CAVEATS, rows[:1])
    store.write_batch(CAVEATS, first, content_digests(first), "code-")
    store.write(Built(CAVEATS, rows[1:], Entry("code-", {}, content_digests(rows)), frozenset("B")))
    assert store.read(CAVEATS).frame["caveat"].tolist() == rows["caveat"].tolist()
    store.close()


def test_a_table_that_is_not_filled_is_published_empty(home):
    store = Store(home)
    with publishing(home, store.connection, [RATES, COHORT_RATES], {"rates"}):
        pass
    store.close()
    assert (len(published(home)), published(home, "cohort_rates")) == (10, [])


def test_a_failed_write_is_raised_later_and_nothing_after_it_is_stored(home):
    store = Store(home)
    store.connection.execute("drop table rates")
    store.write(built(RATE_OF | {"A": 0.9}))
    with pytest.raises(duckdb.CatalogException):
        store.flush()
    with pytest.raises(duckdb.CatalogException):
        store.record("rates", None)
    store.close()
    assert Store(home).ledger["rates"].digests == built(RATE_OF).entry.digests
