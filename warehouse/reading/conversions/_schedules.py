"""Rows by any labels of age, as rows by single completed age."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from warehouse.reading._log import Log, span_of
from warehouse.reading.conversions._ages import FERTILE_AGES, completed_from_reached, split_groups, spread_open
from warehouse.reading.conversions._gaps import AGES
from warehouse.reading.conversions._orders import value_columns
from warehouse.reading.language._labels import OPEN_ABOVE, OPEN_BELOW, Span
from warehouse.reading.model import RefusalError

_YOUNGEST, _OLDEST = FERTILE_AGES[0], FERTILE_AGES[-1]


def infer_groups(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The ages 15, 20, 25 and so on are the first of five each, and 17, 22, 27 the middle."""
    single = (rows["first"] == rows["last"]).to_numpy()
    ages = np.unique(rows["first"].to_numpy()[single])
    ages = ages[(ages >= _YOUNGEST) & (ages <= _OLDEST)]
    if ages.size < 4 or ages[0] % 5 not in (0, 2) or (np.diff(ages) != 5).any():
        return rows
    place = "be the middles of" if ages[0] % 5 else "begin"
    log.note("assumed", f"the ages {ages[0]}, {ages[1]}, … were taken to {place} groups of five")
    first = rows["first"].to_numpy() // 5 * 5
    return rows.assign(first=np.where(single, first, rows["first"]), last=np.where(single, first + 4, rows["last"]))


def needs_converting(rows: pd.DataFrame) -> bool:
    """Whether any label is more than one age, or an open one that holds more than a sliver."""
    first, last = rows["first"].to_numpy(), rows["last"].to_numpy()
    placed = (
        (first == last) | ((first == OPEN_BELOW) & (last <= _YOUNGEST)) | ((last == OPEN_ABOVE) & (first >= _OLDEST))
    )
    return bool(rows["reached"].any()) or not placed.all()


def to_single_ages(rows: pd.DataFrame, measure: str, log: Log) -> pd.DataFrame:
    """`age` in the place of `first` and `last`. The numbers are rates, births or women, as `measure` says."""
    if not needs_converting(rows):
        first, last = rows["first"].to_numpy(), rows["last"].to_numpy()
        ages = np.where(first == OPEN_BELOW, last, first)
        if measure != "women" and (ends := sorted(set(np.unique(ages[first != last]).tolist()) - {12, 55})):
            log.note("open_ages", f"the open groups were placed at the ages {' and '.join(map(str, ends))}")
        return rows.assign(age=ages)
    rows = rows[(rows["last"] >= AGES.start) & (rows["first"] < AGES.stop)]
    if (twice := np.flatnonzero(rows.duplicated(["population_index", "time", "first", "last"]))).size:
        raise RefusalError(f"an age stands twice in {log.place(rows, twice[0])}", rows.index[twice[0]])
    schedule = pd.factorize(rows["population_index"].to_numpy() * 10_000 + rows["time"].to_numpy())[0]
    spans, label = np.unique(rows[["first", "last"]].to_numpy(), axis=0, return_inverse=True)
    columns, heads = value_columns(rows), rows.iloc[np.unique(schedule, return_index=True)[1]]
    numbers = np.full((len(columns), len(heads), len(spans)), np.nan)
    numbers[:, schedule, label] = rows[columns].to_numpy().T
    present = np.zeros(numbers.shape[1:], bool)
    present[schedule, label] = True
    # Where a year has both single ages and their groups, the kind that is left empty is not there.
    blank = np.isnan(numbers).all(axis=0)
    within = (spans[:, None, 0] <= spans[:, 0]) & (spans[:, 1] <= spans[:, None, 1]) & ~np.eye(len(spans), dtype=bool)
    present &= ~(blank & ((present & ~blank) @ (within | within.T)))
    patterns, pattern_of = np.unique(np.c_[present, heads["reached"].to_numpy() > 0], axis=0, return_inverse=True)
    parts, places = [], []
    for number, pattern in enumerate(patterns):
        own = np.flatnonzero(pattern_of == number)
        labels = {(int(spans[at, 0]), int(spans[at, 1])): numbers[:, own, at] for at in np.flatnonzero(pattern[:-1])}
        ages, values = _SameLabels(heads.iloc[own], measure, log).convert(labels, reached=bool(pattern[-1]))
        part = heads.iloc[np.repeat(own, ages.size)].assign(age=np.tile(ages, own.size))
        parts.append(part.assign(**{name: each.ravel() for name, each in zip(columns, values, strict=True)}))
        places.append(np.repeat(own, ages.size))
    return pd.concat(parts).iloc[np.argsort(np.concatenate(places), kind="stable")]


@dataclass(frozen=True)
class _SameLabels:
    """Schedules that have the same labels. Their numbers are arrays by column and schedule, and then by age."""

    heads: pd.DataFrame
    measure: str
    log: Log

    def convert(self, labels: dict[Span, np.ndarray], *, reached: bool) -> tuple[np.ndarray, np.ndarray]:
        labels = self._close_gaps(_keep_finest(labels))
        grouped = any(OPEN_BELOW < first < last < OPEN_ABOVE for first, last in labels)
        ages, values = self._split(labels) if grouped else self._spread(labels)
        if reached:
            ages, values = self._completed(ages, values)
        if len(values) > 1:  # orders that are converted one by one must still sum to their total
            values[0] = np.where(
                np.isnan(values[1:].sum(axis=0) + values[0]) | (self.measure != "rate"),
                values[0],
                values[1:].sum(axis=0),
            )
        inside = np.isin(ages, AGES)
        return ages[inside], values[..., inside]

    def _note(self, caveat: str, text: str) -> None:
        self.log.note(caveat, text, self.heads)

    def _close_gaps(self, labels: dict[Span, np.ndarray]) -> dict[Span, np.ndarray]:
        """An open label may be one age off, as "over 50" after 49. Births may lack ages that have next to none."""
        spans, numbers = sorted(labels), dict(labels)
        for before, after in pairwise(spans):
            step = after[0] - before[1]
            if step in (0, 2) and before[0] == OPEN_BELOW:
                numbers[OPEN_BELOW, after[0] - 1] = numbers.pop(before)
            elif step in (0, 2) and after[1] == OPEN_ABOVE:
                numbers[before[1] + 1, OPEN_ABOVE] = numbers.pop(after)
            elif step > 1 and self.measure == "births" and (after[0] <= 18 or before[1] >= 43):
                numbers |= {(age, age): labels[before] * 0 for age in range(before[1] + 1, after[0])}
            elif step != 1:
                cause = f"has no row for age {before[1] + 1}" if step > 1 else f"has age {after[0]} in two groups"
                raise RefusalError(f"{self.log.place(self.heads, 0)} {cause}", self.heads.index[0])
        return dict(sorted(numbers.items(), key=lambda item: item[0]))

    def _split(self, labels: dict[Span, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        edges, means = [], []
        for (first, last), numbers in labels.items():
            is_open = (first < AGES.start or last >= AGES.stop) and (
                self.measure != "women" or first == OPEN_BELOW or last == OPEN_ABOVE
            )
            if is_open:
                first, last = (
                    (first, max(_OLDEST, first + 4))
                    if last >= AGES.stop
                    else (_YOUNGEST if last > 16 else last - 4, last)
                )
            width = last - first + 1
            # Offices relate the births of an open group to the women of five ages.
            means.append(
                numbers * (min(5, width) / width if is_open else 1) if self.measure == "rate" else numbers / width
            )
            edges.append(first)
        edges.append(last + 1)
        stacked = np.stack(means, axis=-1)
        values = split_groups(stacked.reshape(-1, len(means)), edges, births=self.measure != "women")
        self._note(
            "age_groups",
            f"age groups of {'women' if self.measure == 'women' else 'the mothers'} were split into single ages",
        )
        return np.arange(edges[0], edges[-1]), values.reshape(*stacked.shape[:2], -1)

    def _spread(self, labels: dict[Span, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Single ages, and open groups at their ends."""
        ages: dict[int, np.ndarray] = {}
        for (first, last), numbers in labels.items():
            if first == last:
                ages[first] = numbers
            elif self.measure != "women":  # all older women are not those who have the births
                ages |= self._open_group(labels, (first, last))
        if not ages:
            raise RefusalError("it has no single ages", self.heads.index[0])
        return np.array(sorted(ages)), np.stack([ages[age] for age in sorted(ages)], axis=-1)

    def _open_group(self, labels: dict[Span, np.ndarray], span: Span) -> dict[int, np.ndarray]:
        """Its ages fall away at the one ratio that continues the closed age beside them and keeps the sum."""
        first, last = span
        own = (
            range(last, min(last, _YOUNGEST) - 1, -1) if first == OPEN_BELOW else range(first, max(first, _OLDEST) + 1)
        )
        times = self._ages_behind(labels, first) if last == OPEN_ABOVE and self.measure == "rate" else 1
        sums = labels[span] * times
        both = sums + labels.get((own[0] - own.step,) * 2, sums)
        fall = np.divide(sums, both, out=np.full_like(sums, 0.5), where=both > 0).clip(0.3, 0.9)
        how = f", as the rate of {times} ages" if times > 1 else ""
        caveat = "age_groups" if own[0] in range(18, 45) else "open_ages"
        self._note(caveat, f"an open group was placed at age {span_of(np.array(own))}{how}")
        return dict(zip(own, spread_open(sums.ravel(), len(own), fall.ravel()).T.reshape(-1, *sums.shape), strict=True))

    @staticmethod
    def _ages_behind(labels: dict[Span, np.ndarray], age: int) -> int:
        """The rate at 45+ may be the sum of those ages, or their mean. The fall of the two ages before tells which."""
        spans = ((age - 2, age - 2), (age - 1, age - 1), (age, OPEN_ABOVE))
        if age >= _OLDEST or not all(span in labels for span in spans):
            return 1
        earlier, before, given = (np.nansum(labels[span]) for span in spans)
        fall = min(before / earlier, 0.8) if earlier > 0 else 0
        expected = before * fall / (1 - fall)
        if not 0 < 3 * given < expected:
            return 1
        return min(5, _OLDEST + 1 - age, key=lambda times: abs(np.log(times * given / expected)))

    def _completed(self, ages: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        completed = completed_from_reached(values.reshape(-1, ages.size)).reshape(*values.shape[:2], -1)
        if self.measure == "women":  # there are women beyond both ends
            completed[..., [0, -1]] *= 2
        self._note("age_reached", "ages reached in the year were converted to completed ages")
        # Half of the births at an end are unknown where the ages stop short of the fertile ones.
        known = slice(int(ages[0] > _YOUNGEST + 1), None if ages[-1] >= 44 else -1)
        return np.r_[ages[0] - 1, ages][known], completed[..., known]


def _keep_finest(labels: dict[Span, np.ndarray]) -> dict[Span, np.ndarray]:
    """Without subtotals. Of a group and only some of its parts, the group stays."""
    spans = set(labels)
    for group in sorted(labels, key=lambda span: span[1] - span[0]):
        parts = {span for span in spans if span != group and group[0] <= span[0] and span[1] <= group[1]}
        ages = set(range(max(group[0], _YOUNGEST), min(group[1], _OLDEST) + 1))
        if parts:
            covered = all(any(first <= age <= last for first, last in parts) for age in ages)
            spans -= {group} if covered or len(ages) > 10 else parts
    return {span: labels[span] for span in spans}


def drop_subtotals(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of the finest labels of the table, for a first sum over the ages."""
    span = rows["first"].to_numpy().astype(np.int32) * 2000 + rows["last"].to_numpy()
    spans = {(int(code // 2000), int(code % 2000)): np.empty(0) for code in pd.unique(span)}
    finest = [first * 2000 + last for first, last in _keep_finest(spans)]
    return rows if len(finest) == len(spans) else rows[np.isin(span, finest)]
