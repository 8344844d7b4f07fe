"""Translation between period and cohort fertility."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of
from estimators import translation
from estimators.stretches import year_status
from warehouse.tables import translation as tables

_SEEN_TO_AGE = 35


@measure(tables.TRANSLATED_FERTILITY, group="translation")
def translated_fertility(rates: pd.DataFrame, cohort_completions: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    basis, method = (cohort_completions[name].to_numpy() for name in ("basis", "method"))
    cohort, age, completed = (cohort_completions[name].to_numpy(float) for name in ("cohort", "last_age", "completed"))
    known = (basis == "rr") & (method == "frozen") & (age >= _SEEN_TO_AGE)
    cfr = np.full(surface.cohorts.size, np.nan)
    cfr[cohort[known].astype(int) - surface.cohorts[0]] = completed[known]
    observed = translation.cfr_at_mean_age(surface, cfr)
    for degree, trajectory in enumerate(("linear", "quadratic", "cubic"), start=1):
        series = translation.translate_series(surface, degree, strict=False)
        yield {"year": surface.years, "trajectory": trajectory, "observed_cfr": observed, **vars(series)}


@measure(tables.RYDER_TRANSLATION, group="translation")
def ryder_translation(rates: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    yield {"cohort": surface.cohorts, **vars(translation.ryder(surface))}


@measure(tables.NORMAL_SCHEDULES, group="translation")
def normal_schedules(rates: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    normal, status = translation.normal_schedules(surface), year_status(surface)
    yield {
        "year": surface.years,
        "age": surface.ages[:, None],
        "normal_asfr": normal.rates,
        "status": np.where((status == "ok") & np.isnan(normal.total()), "no_spread", status),
    }
