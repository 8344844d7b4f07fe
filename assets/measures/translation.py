"""Translation between period and cohort fertility."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of
from assets.measures.grading import judged
from assets.measures.stored import having, numbers
from estimators.cohorts import translation
from estimators.shifts._doubts import misplaced, moving_mean, period_view
from estimators.stretches import stretches, year_status
from estimators.surface import Floats, Surface
from warehouse.tables import translation as tables

_SEEN_TO_AGE = 35
_CLOSE, _MISSES = 0.05, 0.15
"""The shares by which a translation may miss what it stands for, and be firm; and be provisional."""
_COHORT_REACH = 4


def _likely_cfr(surface: Surface) -> Floats:
    """By year, the nine-year mean of the period view: near what the cohort at the mean age ends with."""
    likely = np.full(surface.years.size, np.nan)
    for part in stretches(surface):
        if part.years.size > 1:
            likely[part.years - surface.years[0]] = moving_mean(period_view(part), _COHORT_REACH)
    return likely


def _miss(translated: Floats, actual: Floats) -> Floats:
    return np.abs(translated / np.where(actual > 0, actual, np.nan) - 1)


@measure(tables.TRANSLATED_FERTILITY, group="translation")
def translated_fertility(rates: pd.DataFrame, cohort_completions: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    cohort, age, completed = numbers(cohort_completions, "cohort", "last_age", "completed")
    known = having(cohort_completions, "basis", "rr") & having(cohort_completions, "method", "frozen")
    known &= age >= _SEEN_TO_AGE
    cfr = np.full(surface.cohorts.size, np.nan)
    cfr[cohort[known].astype(int) - surface.cohorts[0]] = completed[known]
    observed, likely = translation.cfr_at_mean_age(surface, cfr), _likely_cfr(surface)
    for degree, trajectory in enumerate(("linear", "quadratic", "cubic"), start=1):
        series = translation.translate_series(surface, degree, strict=False)
        miss = _miss(series.cfr, observed)
        doubts = {
            "misses_observed": miss > _MISSES,
            "timing_changes": np.isnan(observed) & (_miss(series.cfr, likely) > _MISSES),
        }
        status, grade = judged(series.status, doubts, moves=~(miss <= _CLOSE))
        key: Block = {"year": surface.years, "trajectory": trajectory}
        yield {**key, **vars(series), "observed_cfr": observed, "status": status, "grade": grade}


@measure(tables.RYDER_TRANSLATION, group="translation")
def ryder_translation(rates: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    result = translation.ryder(surface)
    miss = _miss(result.translated_tfr, result.observed_tfr)
    status, grade = judged(result.status, {"misses_observed": miss > _MISSES}, moves=~(miss <= _CLOSE))
    yield {"cohort": surface.cohorts, **vars(result), "status": status, "grade": grade}


@measure(tables.NORMAL_SCHEDULES, group="translation")
def normal_schedules(rates: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    normal, status = translation.normal_schedules(surface), year_status(surface)
    status = np.where((status == "ok") & np.isnan(normal.total()), "no_spread", status)
    status, grade = judged(status, {"poor_fit": misplaced(surface, normal.rates)})
    yield {
        "year": surface.years,
        "age": surface.ages[:, None],
        "normal_asfr": normal.rates,
        "status": status,
        "grade": grade,
    }
