"""One simulated table gives the same rates however it is laid out, and other tables do not pass for it."""

import pytest

from tests import layouts, other_offices

QUESTIONED = {
    "a_unit_that_changes": "under a quarter of",
    "foreign_born_mothers": "only some of the population's women",
    "marital_fertility": "only some of the population's women",
    "only_one_ethnic_group": "only some of the population's women",
    "only_rural_rows": "only some of the population's women",
}


@pytest.mark.parametrize("first", range(0, 300, 20))
def test_every_layout_gives_the_true_rates(tmp_path, first):
    faults = {seed: layouts.find_fault(seed, tmp_path) for seed in range(first, first + 20)}
    assert {seed: fault for seed, fault in faults.items() if fault} == {}


@pytest.mark.parametrize("name", other_offices.OFFICES)
def test_an_offices_shape_needs_no_option_but_a_name(tmp_path, name):
    assert other_offices.find_fault(name, tmp_path) is None


@pytest.mark.parametrize("name", other_offices.TRAPS)
def test_a_trap_gives_no_wrong_rates_unquestioned(tmp_path, name):
    wrong, notes = other_offices.find_wrong_rates(name, tmp_path)
    if name in QUESTIONED:
        assert any(QUESTIONED[name] in note.text for note in notes)
    else:
        assert wrong == {}
