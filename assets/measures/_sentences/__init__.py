"""The sentences that open a population's page. None states a doubtful number."""

from collections.abc import Iterator
from dataclasses import fields

import pandas as pd

from assets.measures._sentences.cohorts import headline_cohort, state_childless, state_completed
from assets.measures._sentences.estimates import Estimates, caveat_years, read_estimates
from assets.measures._sentences.tfr import (
    YEARS_BACK,
    cautions,
    find_trend,
    note_record,
    refuse_tfr,
    state_steady,
    state_tfr,
)
from assets.measures._sentences.timing import state_adjusted, state_timing
from assets.measures._sentences.words import Sentence
from assets.measures.base import Block, measure
from warehouse.tables._countries import SENTENCES, TOPICS


def _other_measures(
    period: pd.DataFrame, parity: pd.DataFrame, by_order: pd.DataFrame, *whole_tables: tuple[pd.DataFrame, str]
) -> Iterator[Estimates]:
    """Every measure of the TFR without timing but ACF, which also smooths away real booms."""
    nowcast = read_estimates(period, "tfr_dagger_nowcast", "nowcast_grade", "nowcast_")
    nowcast = {year: each for year, each in nowcast.items() if each.grade != "none"}
    yield {**read_estimates(period, "tfr_dagger", "tfr_dagger_grade"), **nowcast}
    yield read_estimates(period, "tfr_star", "tfr_star_grade")
    yield read_estimates(parity, "tfr_star_smoothed", "tfr_star_smoothed_grade", "smoothed_")
    yield read_estimates(parity, "tfr_p_star", "tfr_p_star_grade")
    yield read_estimates(by_order[by_order["birth_order"].to_numpy() == 0], "tfr_star_smoothed", bounds="smoothed_")
    for rows, name in whole_tables:
        yield read_estimates(rows, name)


@measure(SENTENCES, group="results")
def sentences(
    period_fertility: pd.DataFrame,
    adjusted_fertility: pd.DataFrame,
    period_parity: pd.DataFrame,
    period_by_order: pd.DataFrame,
    tfr_dagger_star: pd.DataFrame,
    tfr_kohler_philipov: pd.DataFrame,
    cohort_fertility: pd.DataFrame,
    cohort_parity: pd.DataFrame,
    caveats: pd.DataFrame,
) -> Iterator[Block]:
    years_of = caveat_years(caveats)
    tfrs = read_estimates(period_fertility, "tfr", "tfr_grade", "tfr_", "tfr_status")
    if trend := find_trend(tfrs, years_of):
        adjusted = read_estimates(adjusted_fertility, "adjusted_tfr", bounds="", status="status")
        found = [
            state_tfr(trend.end, years_of),
            *state_adjusted(trend, adjusted, years_of),
            *note_record(tfrs, trend.end),
        ]
        if trend.start:
            whole_tables = (tfr_dagger_star, "tfr_dagger_star"), (tfr_kohler_philipov, "tfr_kohler_philipov")
            others = _other_measures(period_fertility, period_parity, period_by_order, *whole_tables)
            found += state_timing(trend, trend.start, adjusted, others, years_of)
        else:
            found += state_steady(trend)
        recent = (each for year, each in adjusted.items() if year >= trend.end.time - YEARS_BACK)
        found += cautions(trend, years_of, is_noisy=any(each.status in ("noisy", "few_births") for each in recent))
    else:
        found = [refuse_tfr(tfrs, years_of)]
    born = headline_cohort(trend.end.time if trend else max(tfrs, default=None), cohort_fertility)
    found += [*state_completed(cohort_fertility, born, years_of), *state_childless(cohort_parity, born, years_of)]
    found.sort(key=lambda each: list(TOPICS).index(each.topic))
    columns = {field.name: [getattr(each, field.name) for each in found] for field in fields(Sentence)}
    yield {"position": range(1, len(found) + 1), **columns}
