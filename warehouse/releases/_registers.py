"""A register's own tables: births, and women who were counted on one day of each year.

Such tables seldom say which day, or whether the mothers' age is that at the birth or that reached in the year. The
sizes of the cohorts show both. The evidence is pooled over the populations of the same files, so that all are treated
alike.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.reading.conversions._ages import completed_from_reached
from warehouse.reading.model import Note
from warehouse.releases._series import Series

_BIRTHS = ("births", "births_by_order")
_DAYS = {1: "31 December", 0: "1 January"}
"""By the years from a count's label to its 1 January."""
_MAIN_AGES = slice(20, 39)
_FEWEST_YEARS = 8
_CERTAINTY = 3
"""The standard errors by which the usual reading must be ruled out."""

_AVERAGED = Note("from_births", "the women of a year are the mean of those counted at its two ends")
_ONE_COUNT = "the women were counted at one end of the year only, and their cohorts carried to the other"
_REACHED = Note(
    "age_reached",
    "the births follow the cohorts' sizes as by age reached in the year, and were converted to completed age; "
    "--age completed overrules that",
)


def _grid(series: Series, column: str = "value") -> pd.DataFrame:
    """By year and age, with a row for every year between the first and the last."""
    grid = series.rows.drop_duplicates(series.keys).pivot(index="time", columns="age", values=column)
    years, ages = (range(int(labels.min()), int(labels.max()) + 1) for labels in (grid.index, grid.columns))
    return grid.reindex(index=pd.Index(years, name="time"), columns=pd.Index(ages, name="age"))


def _rows(grids: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame({name: grid.stack() for name, grid in grids.items()}).reset_index()


def _carried(known: pd.DataFrame, step: int) -> pd.DataFrame:
    """Each cohort a year later (step 1) or earlier (−1), growing as that of its age did in the year before or after."""
    moved = known.shift(step).shift(step, axis="columns")
    growth = (known / moved.where(moved > 0)).shift(step).fillna(1)
    return (moved * growth).fillna(known.shift(step))


def exposures_from_counts(women: Series, years: Iterable[int] = ()) -> Series:
    """The mean of each year's two counts on 1 January. In `years` one count will do."""
    counted = _grid(women)
    counted = counted.reindex(pd.RangeIndex(counted.index[0] - 1, counted.index[-1] + 2, name="time"))
    filled = counted.fillna(_carried(counted, 1)).fillna(_carried(counted, -1))
    seen = counted.notna().any(axis="columns")
    ends = seen.astype(int) + seen.shift(-1, fill_value=False)
    estimated = (ends == 1) & ends.index.isin(list(years))
    mean = ((filled + filled.shift(-1)) / 2)[(ends == 2) | estimated]
    mean.insert(0, int(mean.columns[0]) - 1, mean.iloc[:, 0])  # births by age reached begin a completed age earlier
    notes = [_AVERAGED]
    if estimated.any():
        notes.append(Note("estimated", _ONE_COUNT, years=tuple(ends.index[estimated].tolist())))
    return replace(women, kind="exposures", rows=_rows({"value": mean}).dropna(), notes=(*women.notes, *notes))


def _slope(samples: Sequence[np.ndarray]) -> tuple[float, float]:
    """The slope of y on x through the origin, and its standard error. Each sample has rows of x, y and a weight."""
    found = np.concatenate([np.empty((3, 0)), *samples], axis=1)
    x, y, weight = found[:, np.isfinite(found).all(axis=0)]
    spread = (weight * x**2).sum()
    if x.size < _FEWEST_YEARS or not spread > 0:
        return np.nan, np.inf
    slope = (weight * x * y).sum() / spread
    return slope, np.sqrt(((weight * x * (y - slope * x)) ** 2).sum()) / spread


def _shows(found: tuple[float, float], value: float, usual: float) -> bool:
    """Whether a slope is nearer to this value than to the usual one, and rules the usual one out."""
    slope, error = found
    return abs(slope - value) < abs(value - usual) / 2 and abs(slope - usual) > _CERTAINTY * error


def _log(values: pd.DataFrame) -> pd.DataFrame:
    return values.where(values > 0).transform(np.log)


def _day_sample(births: Series, girls: Series) -> np.ndarray:
    """Girls under one follow this year's births on 31 December (slope 1), and last year's on 1 January (0)."""
    born = _grid(births).sum(axis="columns", min_count=1)
    changes = _log(
        pd.DataFrame({"now": born, "before": born.shift(), "girls": girls.rows.groupby("time")["value"].first()})
    )
    now, before, counted = changes.diff().reindex(born.index).to_numpy().T
    return np.array([now - before, counted - before, born])


def _age_sample(births: Series, women: Series) -> np.ndarray:
    """A year's women of one completed age are of two cohorts. Births by age reached follow the younger (slope 1/2)."""
    born = _grid(births)
    counts = _grid(women).reindex(columns=born.columns)
    start, end = (counts.reindex(born.index + lag).set_axis(born.index) for lag in (0, 1))

    def detail(logs: pd.DataFrame) -> np.ndarray:
        """What is left without the smooth pattern of age and its drift over the years."""
        bends = (2 * logs - logs.shift(1, axis="columns") - logs.shift(-1, axis="columns")).diff()
        return bends.loc[:, _MAIN_AGES].to_numpy().ravel()

    weights = born.loc[:, _MAIN_AGES].to_numpy().ravel()
    return np.array([detail(_log(end / start)), detail(_log(2 * born / (start + end))), weights])


def _on_1_january(women: Series, lag: int) -> Series:
    text = f"the girls under one follow the births as on {_DAYS[lag]}, so the women were taken as counted on that day"
    rows = women.rows.assign(time=women.rows["time"] + lag)
    return replace(women, kind="women_on_1_january", rows=rows, notes=(*women.notes, Note("assumed", text)))


def _by_completed_age(births: Series) -> Series:
    grids = {}
    for column in ("value", *births.orders):
        grid = _grid(births, column)
        ages = pd.RangeIndex(int(grid.columns[0]) - 1, int(grid.columns[-1]) + 1, name="age")
        converted = pd.DataFrame(completed_from_reached(grid.to_numpy()), grid.index, ages)
        grids[column] = converted[grid.index.isin(births.rows["time"])]
    return replace(births, rows=_rows(grids), notes=(*births.notes, _REACHED))


def _age_is_open(births: Series) -> bool:
    """Whether these are births by single age, of a kind that neither the file nor the user has named."""
    named = any(note.caveat in ("age_reached", "age_groups") for note in births.notes)
    return births.kind in _BIRTHS and not named and not any(each.options.hints.age for each in births.sources)


def _newest(own: Sequence[Series], *kinds: str) -> Series | None:
    return next((each for kind in kinds for each in reversed(own) if each.kind == kind), None)


def _resolve(populations: dict[str, list[Series]]) -> dict[str, list[Series]]:
    """The series of populations that come from the same files, with the day of the counts and the age made plain."""

    def pairs(kind: str) -> list[tuple[Series, Series]]:
        found = ((_newest(own, *_BIRTHS), _newest(own, kind)) for own in populations.values())
        return [(births, other) for births, other in found if births and other]

    day = _slope([_day_sample(*pair) for pair in pairs("girls_under_one")])
    for lag in (lag for lag in _DAYS if _shows(day, lag, 0.5)):
        for own in populations.values():
            with_girls = {source for each in own if each.kind == "girls_under_one" for source in each.sources}
            own[:] = [
                _on_1_january(each, lag) if each.kind == "exposures" and with_girls >= set(each.sources) else each
                for each in own
            ]
    age = _slope([_age_sample(*pair) for pair in pairs("women_on_1_january") if _age_is_open(pair[0])])
    for own in populations.values():
        if _shows(age, 0.5, 0):
            own[:] = [_by_completed_age(each) if _age_is_open(each) else each for each in own]
        years = {year for each in own if each.kind in _BIRTHS for year in each.rows["time"].unique()}
        own[:] = [exposures_from_counts(each, years) if each.kind == "women_on_1_january" else each for each in own]
    return populations


def with_exposures(releases: Mapping[str, list[Series]]) -> dict[str, list[Series]]:
    """Each population's series, with exposures in place of counts of women on a day, and births by completed age."""
    by_files: dict[frozenset[str], dict[str, list[Series]]] = defaultdict(dict)
    for population, own in releases.items():
        if women := _newest(own, "women_on_1_january", "girls_under_one"):
            by_files[frozenset(source.checksum for source in women.sources)][population] = list(own)
    return {**releases, **{name: own for group in by_files.values() for name, own in _resolve(group).items()}}
