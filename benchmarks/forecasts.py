"""Where the pooled forecast holds and where it fails: `python -m benchmarks.forecasts ASFR_FILE`.

The file is HFD's all-country asfrRR. As in the backtest, the parameters are refitted at each origin from the data up to
it, but here every forecast goes through `pooled.forecast`, on rates that are cut short or made noisy.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from assets.backtest import distinct_surfaces
from estimators import pooled
from estimators.acf import average_cohort_fertility
from estimators.backtest import cases
from estimators.extrapolation import five_year
from estimators.pooled.fit import FINISHED_AGE, examples, learn
from estimators.pooled.model import Parameters
from estimators.pooled.smoothing import AGES
from estimators.simulate import with_poisson_noise
from estimators.surface import Floats, Surface
from warehouse.reading.read import read_source
from warehouse.tables.backtest import HEADLINE_FROM

Learned = Mapping[int, Parameters | None]
Scores = Iterator[dict[str, Floats | float]]


def _finished(rates: Surface, cohort: int, last_age: int, until: int = FINISHED_AGE) -> Floats:
    """A cohort's fertility after `last_age` and up to `until`."""
    ages = np.arange(last_age + 1, until + 1)
    return rates.rates[ages - rates.ages[0], cohort + ages - rates.years[0]].sum()


def _score(truth: float, estimate: pooled.Estimate, baseline: float = np.nan) -> dict[str, Floats | float]:
    return {
        "mape": 100 * abs(estimate.value / truth - 1),
        "bias": 100 * (estimate.value / truth - 1),
        "five_year_mape": 100 * abs(baseline / truth - 1),
        "five_year_bias": 100 * (baseline / truth - 1),
        "coverage_80": 100.0 * (estimate.lower_80 <= truth <= estimate.upper_80),
        "coverage_95": 100.0 * (estimate.lower_95 <= truth <= estimate.upper_95),
        "width_80": 100 * (estimate.upper_80 - estimate.lower_80) / truth,
    }


def cohort_scores(surface: Surface, learned: Learned, years_kept: int = 1000) -> Scores:
    """Cohorts seen to 30 at the headline origins, forecast from only the last `years_kept` years."""
    for origin, last_age, observed, truth in zip(*cases(surface), strict=True):
        if last_age == 30 and origin >= HEADLINE_FROM:
            known = surface.between(origin - years_kept + 1, origin)
            rest = partial(_finished, cohort=origin - last_age, last_age=last_age)
            estimate = pooled.forecast(known, learned[origin]).interval(rest)
            total = pooled.Estimate(*(observed + part for part in estimate))
            yield _score(truth, total, observed + rest(five_year(known, FINISHED_AGE - last_age)))


def next_decade_scores(surface: Surface, learned: Learned, last_age: int, origin: int = 2010) -> Scores:
    """The births of the ten years after `origin`. The intervals are made for whole cohorts, so only errors count."""
    if surface.years[0] <= origin - 4 and surface.years[-1] >= origin + 10:
        known = surface.between(None, origin)
        decade = partial(_finished, cohort=origin - last_age, last_age=last_age, until=last_age + 10)
        estimate = pooled.forecast(known, learned[origin]).interval(decade)
        scores = _score(float(decade(surface)), estimate, float(decade(five_year(known, 10))))
        yield {name: score for name, score in scores.items() if name.endswith(("mape", "bias"))}


def _acf(rates: Surface, year: int) -> Floats:
    return average_cohort_fertility(rates).acf[year - rates.years[0]]


def acf_scores(surface: Surface, learned: Learned, years_back: int) -> Scores:
    """ACF of `years_back` before the origin, against its value once the cohort then aged 15 has reached 44."""
    last_origin = surface.years[-1] - (FINISHED_AGE - AGES[0]) + years_back
    for origin in range(max(HEADLINE_FROM, surface.years[0] + 20), min(last_origin, surface.years[-1]) + 1):
        acf = partial(_acf, year=origin - years_back)
        yield _score(float(acf(surface)), pooled.forecast(surface.between(None, origin), learned[origin]).interval(acf))


def _noisy_scores(surface: Surface, learned: Learned, women: int) -> Scores:
    """A simulated region with this population's rates. Its truth is its own noisy outcome."""
    return cohort_scores(with_poisson_noise(surface, women, np.random.default_rng(surface.years[0])), learned)


def _shock_scores(surface: Surface, learned: Learned) -> Scores:
    """Cohorts aged 30 in 1985-1989, wherever the TFR then fell by over a quarter between 1989 and 1995."""
    if surface.years[0] < 1970 and (tfr := surface.between(1989, 1995).total())[-1] < 0.75 * tfr[0]:
        yield from cohort_scores(surface.between(None, 1989 + FINISHED_AGE - 30), learned)


CONDITIONS: dict[str, Callable[[Surface, Learned], Scores]] = {
    "age 30": cohort_scores,
    **{f"age 30, {years} years of rates": partial(cohort_scores, years_kept=years) for years in (10, 5)},
    **{f"age 30, {women} women per age": partial(_noisy_scores, women=women) for women in (2000, 200, 20)},
    "age 30, before the fall of 1990": _shock_scores,
    **{
        f"births of 2011-2020, age {age} in 2010": partial(next_decade_scores, last_age=age) for age in (15, 20, 25, 30)
    },
    **{f"ACF, {years} years back": partial(acf_scores, years_back=years) for years in (0, 5, 10)},
}


def main(path: Path) -> None:
    rates = read_source(path, label=str(path)).tables[0].rows.rename(columns={"time": "year", "value": "asfr"})
    surfaces = distinct_surfaces(rates)
    learned = learn(examples(surfaces.values()), range(HEADLINE_FROM, rates["year"].max() + 1))
    rows = {}
    for condition, scores_of in CONDITIONS.items():
        scores = pd.DataFrame([score for surface in surfaces.values() for score in scores_of(surface, learned)])
        rows[condition] = {"cases": len(scores), **scores.mean()}
    print(pd.DataFrame.from_dict(rows, orient="index").round(1).to_string(na_rep=""))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
