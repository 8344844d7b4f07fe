"""Where the headline forecast holds and where it fails: `python -m benchmarks.forecasts ASFR_FILE [OTHER_FILE]`.

The file is HFD's all-country asfrRR. As in the backtest, the parameters are refitted at each origin from the data up to
it, but here every forecast goes through `tempered.forecast`, on rates that are cut short or made noisy.
The other file, such as Eurostat's, is only cut, and forecast with the shipped parameters.
"""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from assets.backtests._driver import distinct_surfaces
from estimators import pooled, tempered
from estimators.backtests._completions import cases
from estimators.cohorts._extrapolation import five_year
from estimators.cohorts._totals import paired
from estimators.cohorts.acf import average_cohort_fertility
from estimators.pooled.fit import FINISHED_AGE
from estimators.pooled.smoothing import AGES
from estimators.simulate import with_poisson_noise
from estimators.surface import Floats, Ints, Surface
from estimators.tempered._trend_break import allow_for_reversal
from estimators.tempered.fit import learn
from estimators.tempered.hindcast import Learned
from estimators.tempered.model import Parameters
from warehouse.providers._read_source import read_source
from warehouse.tables.backtest import HEADLINE_FROM

CUTS = (2010, 2012, 2015, 2017)
_EACH_CUT = (*CUTS, 2019, 2021)
_RECENT_YEARS = range(2001, 2024)

Scores = Iterator[dict[str, Floats | float]]


def _published(surface: Surface, parameters: Parameters | None) -> tempered.Forecast:
    """As in `tempered_rates`. The cuts are of one release, so the room for revisions is left out."""
    return allow_for_reversal(tempered.forecast(surface, parameters))


def _finished(rates: Surface, cohort: int, last_age: int) -> Floats:
    """A cohort's fertility after `last_age` and up to 44."""
    ages = np.arange(last_age + 1, FINISHED_AGE + 1)
    return rates.rates[ages - rates.ages[0], cohort + ages - rates.years[0]].sum()


def _score(truth: float, estimate: pooled.Estimate, baseline: float = np.nan) -> dict[str, Floats | float]:
    return {
        "mape": 100 * abs(estimate.value / truth - 1),
        "bias": 100 * (estimate.value / truth - 1),
        "five_year_mape": 100 * abs(baseline / truth - 1),
        "coverage_80": 100.0 * (estimate.lower_80 <= truth <= estimate.upper_80),
        "coverage_95": 100.0 * (estimate.lower_95 <= truth <= estimate.upper_95),
        "width_80": estimate.upper_80 - estimate.lower_80,
    }


def cohort_scores(surface: Surface, learned: Learned, years_kept: int = 1000) -> Scores:
    """Cohorts seen to 30 at the headline origins, forecast from only the last `years_kept` years."""
    for origin, last_age, observed, truth in zip(*cases(surface), strict=True):
        if last_age == 30 and origin >= HEADLINE_FROM:
            known = surface.between(origin - years_kept + 1, origin)
            rest = partial(_finished, cohort=origin - last_age, last_age=last_age)
            estimate = _published(known, learned[origin]).interval(rest)
            total = pooled.Estimate(*(observed + part for part in estimate))
            yield _score(truth, total, observed + rest(five_year(known, FINISHED_AGE - last_age)))


def _acf(rates: Surface, year: int | Ints) -> Floats:
    return average_cohort_fertility(rates).acf[year - rates.years[0]]


def acf_scores(surface: Surface, learned: Learned, years_back: int) -> Scores:
    """ACF of `years_back` before the origin, against its value once the cohort then aged 15 has reached 44."""
    last_origin = surface.years[-1] - (FINISHED_AGE - AGES[0]) + years_back
    for origin in range(max(HEADLINE_FROM, surface.years[0] + 20), min(last_origin, surface.years[-1]) + 1):
        acf = partial(_acf, year=origin - years_back)
        yield _score(float(acf(surface)), _published(surface.between(None, origin), learned[origin]).interval(acf))


def _each_score(truths: Floats, estimate: pooled.Estimate) -> Scores:
    for truth, *fields in zip(truths, *estimate, strict=True):
        if np.isfinite(truth):
            yield _score(truth, pooled.Estimate(*fields))


def _rates_at(rates: Surface, ages: Ints, year: int) -> Floats:
    return rates.rates[ages - rates.ages[0], year - rates.years[0]]


def _totals(rates: Surface, born: Ints) -> Floats:
    """The fertility of the women born in those years, from a surface that completes them."""
    cohorts = rates.by_cohort()
    return paired(cohorts.rates)[cohorts.ages >= AGES[0]].sum(axis=0)[born - cohorts.years[0]]


def cut_scores(
    surface: Surface, learned: Learned, cuts: Sequence[int] = CUTS, ages: Sequence[int] = range(20, 35)
) -> Scores:
    """The cohorts seen to `ages` at each cut, against today's estimate. A cut not `learned` takes the shipped set."""
    today = tempered.forecast(surface).rates
    for cut in (each for each in cuts if each < surface.years[-1]):
        totals = partial(_totals, born=cut - 1 - np.array(ages))
        then = _published(surface.between(None, cut), learned.get(cut)).interval(totals)
        yield from _each_score(totals(today), then)


def cut_acf_scores(surface: Surface, learned: Learned) -> Scores:
    """The same for ACF in the last ten years before each cut."""
    today = average_cohort_fertility(tempered.forecast(surface).rates).acf
    for cut in (each for each in CUTS if surface.years[0] + 10 <= each < surface.years[-1]):
        years = np.arange(cut - 9, cut + 1)
        then = _published(surface.between(None, cut), learned.get(cut)).interval(partial(_acf, year=years))
        yield from _each_score(today[years - surface.years[0]], then)


def _next_year_scores(surface: Surface, learned: Learned, origins: range) -> Scores:
    """The births of the year after each origin, of the cohorts aged 20, 25, 30 and 35."""
    for origin in (each for each in origins if each < surface.years[-1]):
        births = partial(_rates_at, ages=np.arange(21, 37, 5), year=origin + 1)
        then = _published(surface.between(None, origin), learned[origin]).interval(births)
        yield from _each_score(births(surface), then)


def _noisy_scores(surface: Surface, learned: Learned, women: int) -> Scores:
    """A simulated region with this population's rates. Its truth is its own noisy outcome."""
    return cohort_scores(with_poisson_noise(surface, women, np.random.default_rng(surface.years[0])), learned)


def _shock_scores(surface: Surface, learned: Learned) -> Scores:
    """Cohorts aged 30 in 1985-1989, wherever the TFR then fell by over a quarter between 1989 and 1995."""
    if surface.years[0] < 1970 and (tfr := surface.between(1989, 1995).total())[-1] < 0.75 * tfr[0]:
        yield from cohort_scores(surface.between(None, 1989 + FINISHED_AGE - 30), learned)


CONDITIONS: dict[str, Callable[[Surface, Learned], Scores]] = {
    "ages 20-34 at the cuts": cut_scores,
    "the same, shipped parameters": lambda surface, _: cut_scores(surface, {}),
    **{f"cut at {cut}": partial(cut_scores, cuts=[cut]) for cut in _EACH_CUT},
    "age 30 at the cuts": partial(cut_scores, ages=[30]),
    "ACF at the cuts": cut_acf_scores,
    "next year, 2011-2020": partial(_next_year_scores, origins=range(2010, 2020)),
    "next year, from 2021": partial(_next_year_scores, origins=range(2020, 2100)),
    "age 30": cohort_scores,
    **{f"age 30, {years} years of rates": partial(cohort_scores, years_kept=years) for years in (10, 5)},
    **{f"age 30, {women} women per age": partial(_noisy_scores, women=women) for women in (2000, 200, 20)},
    "age 30, before the fall of 1990": _shock_scores,
    **{f"ACF, {years} years back": partial(acf_scores, years_back=years) for years in (0, 5, 10)},
}


def _surfaces(path: Path) -> dict[str, Surface]:
    rows = read_source(path, label=str(path)).tables[0].rows
    return distinct_surfaces(rows.rename(columns={"time": "year", "value": "asfr"}))


def _summary(scores: Iterable[Scores]) -> dict[str, float]:
    frame = pd.DataFrame(chain.from_iterable(scores))
    return {"cases": len(frame), **frame.mean()}


def main(path: Path, other: Path | None = None) -> None:
    surfaces = _surfaces(path).values()
    learned = learn(surfaces, range(HEADLINE_FROM, max(each.years[-1] for each in surfaces) + 1))
    rows = {name: _summary(scores(each, learned) for each in surfaces) for name, scores in CONDITIONS.items()}
    if other:
        unbroken = [
            each
            for each in _surfaces(other).values()
            if np.isfinite(each.total()[np.isin(each.years, _RECENT_YEARS)]).sum() == len(_RECENT_YEARS)
        ]
        for cut in _EACH_CUT:
            name = f"{len(unbroken)} series of the other file, cut at {cut}"
            rows[name] = _summary(cut_scores(each, {}, [cut]) for each in unbroken)
    print(pd.DataFrame.from_dict(rows, orient="index").round(2).to_string(na_rep=""))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
