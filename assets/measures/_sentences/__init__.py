"""The sentences that open a population's page. None states a doubtful number."""

from collections.abc import Iterator
from dataclasses import fields

import pandas as pd

from assets.measures._sentences.cohorts import headline_cohort, state_childless, state_completed
from assets.measures._sentences.estimates import Estimates, caveat_years, read_estimates
from assets.measures._sentences.tfr import (
    cautions,
    find_trend,
    note_record,
    refuse_tfr,
    state_forecast,
    state_steady,
    state_tfr,
)
from assets.measures._sentences.timing import is_noisy, state_adjusted, state_timing
from assets.measures._sentences.words import Sentence
from assets.measures.base import Block, measure
from warehouse.tables._countries import SENTENCES, TOPICS


def _other_measures(
    period: pd.DataFrame, parity: pd.DataFrame, by_order: pd.DataFrame, *whole_tables: tuple[pd.DataFrame, str]
) -> dict[str, Estimates]:
    """Every measure of the TFR without timing but ACF, which also smooths away real booms."""
    nowcast = read_estimates(period, "tfr_dagger_nowcast", "nowcast_grade", "nowcast_")
    nowcast = {year: each for year, each in nowcast.items() if each.grade != "none"}
    all_orders = by_order[by_order["birth_order"].to_numpy() == 0]
    return {
        "tfr_dagger": {**read_estimates(period, "tfr_dagger", "tfr_dagger_grade"), **nowcast},
        "tfr_star": read_estimates(period, "tfr_star", "tfr_star_grade"),
        "tfr_star_smoothed": read_estimates(parity, "tfr_star_smoothed", "tfr_star_smoothed_grade", "smoothed_"),
        "tfr_star_no_order": read_estimates(all_orders, "tfr_star_smoothed", bounds="smoothed_"),
        "tfr_p_star": read_estimates(parity, "tfr_p_star", "tfr_p_star_grade"),
        **{name: read_estimates(rows, name) for rows, name in whole_tables},
    }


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
    period_forecast: pd.DataFrame,
    caveats: pd.DataFrame,
) -> Iterator[Block]:
    years_of = caveat_years(caveats)
    tfrs = read_estimates(period_fertility, "tfr", "tfr_grade", "tfr_", "tfr_status")
    if trend := find_trend(tfrs, years_of):
        adjusted = read_estimates(adjusted_fertility, "adjusted_tfr", bounds="", status="status")
        found = [
            state_tfr(trend.end, years_of),
            *state_adjusted(trend, adjusted, years_of),
            *state_forecast(read_estimates(period_forecast, "tfr", bounds="", status="status"), years_of),
            *note_record(tfrs, trend.end),
        ]
        if trend.start:
            whole_tables = (tfr_dagger_star, "tfr_dagger_star"), (tfr_kohler_philipov, "tfr_kohler_philipov")
            others = _other_measures(period_fertility, period_parity, period_by_order, *whole_tables)
            found += state_timing(trend, trend.start, adjusted, others, years_of)
        else:
            found += state_steady(trend)
        found += cautions(trend, years_of, is_noisy=is_noisy(adjusted, trend.start, trend.end))
    else:
        found = [refuse_tfr(tfrs, years_of)]
    born = headline_cohort(trend.end.time if trend else max(tfrs, default=None), cohort_fertility)
    found += [*state_completed(cohort_fertility, born, years_of), *state_childless(cohort_parity, born, years_of)]
    found.sort(key=lambda each: list(TOPICS).index(each.topic))
    columns = {field.name: [getattr(each, field.name) for each in found] for field in fields(Sentence)}
    yield {"position": range(1, len(found) + 1), **columns}
