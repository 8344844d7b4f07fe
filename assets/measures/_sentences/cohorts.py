"""What the women now 35 will end with, and how many of them stay childless."""

from collections.abc import Iterator, Mapping

import pandas as pd

from assets.measures._sentences.estimates import (
    CaveatYears,
    Estimate,
    Estimates,
    read_estimates,
    refuse,
)
from assets.measures._sentences.words import Sentence, note, number, percent
from warehouse.tables._countries import HEADLINE_AGE
from warehouse.tables._schema import Table
from warehouse.tables.cohort_parity import COHORT_PARITY
from warehouse.tables.headline import COHORT_FERTILITY

_LAST_AGE = 49
_PLAINER = {
    "early_ages_missing": "the {} start too late to follow them from age 15",
    "missing_rates": "the {} lack some of their years",
    "unfamiliar": "recent rates are unlike any that the forecast has been tested on",
    "no_forecast": "the last years' rates are too few or too uneven for a forecast",
}
"""Statuses whose own meaning is in the method's terms."""


def _last_ages(rows: pd.DataFrame) -> Mapping[int, float]:
    return dict(zip(rows["cohort"].tolist(), rows["last_age"].to_numpy(float, na_value=0).tolist(), strict=True))


def _youngest_sound(estimates: Estimates, ages: Mapping[int, float], born: int) -> Estimate | None:
    """The women born in that year; failing that, the youngest older ones who were seen to the headline's age."""
    older = (each for each in reversed(list(estimates.values())) if each.time <= born and each.is_usable)
    return next((each for each in older if each.time == born or ages[each.time] >= HEADLINE_AGE - 1), None)


def _is_finished(estimate: Estimate, ages: Mapping[int, float]) -> bool:
    return estimate.status == "complete" or ages[estimate.time] >= _LAST_AGE


def _refuse(topic: str, subject: str, estimate: Estimate | None, table: Table, caveats: CaveatYears) -> Sentence:
    if estimate is None:
        return Sentence(topic, f"{subject} is not known, because the data do not cover them.")
    data = "data by birth order" if table is COHORT_PARITY else "data"
    meanings = {**table.column("status").values, **{code: words.format(data) for code, words in _PLAINER.items()}}
    why = refuse(estimate, meanings, caveats, is_cohort=True)
    return Sentence(topic, f"{subject} {why}.", estimate.grade)


def headline_cohort(last_year: int | None, cohort_fertility: pd.DataFrame) -> int | None:
    """The women who turned 35 in the last year. A cohort's own rates at 34 reach into that year."""
    if last_year is not None:
        return last_year - HEADLINE_AGE
    return max((born for born, age in _last_ages(cohort_fertility).items() if age >= HEADLINE_AGE - 1), default=None)


def state_completed(rows: pd.DataFrame, born: int | None, caveats: CaveatYears) -> Iterator[Sentence]:
    if born is None:
        yield Sentence("completed", f"No cohort of women has been seen to age {HEADLINE_AGE}.")
        return
    estimates, ages = read_estimates(rows, "completed", bounds="", status="status"), _last_ages(rows)
    if found := _youngest_sound(estimates, ages, born):
        verb = "ended" if _is_finished(found, ages) else "are expected to end"
        children = f"{number(found.value)} children on average{found.likely()}"
        yield Sentence("completed", f"Women born in {found.time} {verb} with {children}.", found.grade)
    if not found or found.time != born:
        subject = f"How many children the women born in {born} will end with"
        refusal = _refuse("completed", subject, estimates.get(born), COHORT_FERTILITY, caveats)
        yield note(refusal.text) if found else refusal


def state_childless(rows: pd.DataFrame, born: int | None, caveats: CaveatYears) -> Iterator[Sentence]:
    """Nothing without rates by birth order."""
    if born is None or not len(rows):
        return
    estimates = read_estimates(rows, "childless", bounds="childless_", status="status")
    ages = _last_ages(rows)
    if found := _youngest_sound(estimates, ages, born):
        verb = "stayed" if _is_finished(found, ages) else "are expected to stay"
        text = f"Of the women born in {found.time}, {percent(found.value)} {verb} childless{found.likely(percent)}"
        yield Sentence("childless", f"{text}. That assumes no migration.", found.grade)
    if not found or found.time != born:
        subject = f"How many of the women born in {born} will stay childless"
        yield _refuse("childless", subject, estimates.get(born), COHORT_PARITY, caveats)
