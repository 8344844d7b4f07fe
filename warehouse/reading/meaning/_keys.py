"""Find the years and the ages among the sets of labels: by what they hold, and only then by what they are called."""

import re
from dataclasses import replace

import numpy as np

from warehouse.reading._log import quoted
from warehouse.reading.language._labels import (
    ALL_AGES,
    OPEN_ABOVE,
    OPEN_BELOW,
    Span,
    is_other_period,
    parse_year,
    split_age,
    split_year,
)
from warehouse.reading.language._names import usual_role
from warehouse.reading.language._numbers import is_missing, tidy
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import MOST_LABELS, Cells, describe, relabel
from warehouse.reading.model import RefusalError, UnsuitedError

_MAY_BE_KEYS = ("year", "cohort", "age", "measure", "value", None)


def _read_year(label: str, *, is_named: bool) -> tuple[int, str, str] | None:
    plain = parse_year(tidy(label)) if is_named and not is_other_period(label) else None
    return split_year(label) or (plain and (*plain, ""))


def find_years(cells: Cells) -> LabelSet | None:
    def score(labels: LabelSet) -> tuple:
        role = cells.role(labels)
        years = [_read_year(label, is_named=role in ("year", "cohort")) for label in labels.labels]
        years = [year if year and year[0] >= 1000 else None for year in years]
        is_period = np.array([bool(a) or is_other_period(b) for a, b in zip(years, labels.labels, strict=True)])
        holds = is_period[cells.codes(labels)].mean() > 0.4
        is_sure = role in ("year", "cohort") and bool(usual_role(labels.name))
        several = len({year[0] for year in years if year}) > 1
        plain = sum(bool(year and not year[2]) for year in years) / len(years)
        return bool(labels.role), holds or is_sure, holds, several, is_sure, role == "year", role == "cohort", plain

    sets = [each for each in cells.having(*_MAY_BE_KEYS) if each.role != "age" and len(each.labels) <= 20 * MOST_LABELS]
    best = max(sets, key=score, default=None)
    return best if best and any(score(best)[:2]) else None


def find_ages(cells: Cells, years: LabelSet | None) -> LabelSet | None:
    """Of several sets of ages, the one that covers most of the fertile ones, and then the finest."""

    def score(labels: LabelSet) -> tuple:
        texts = (
            [(split_year(label) or (0, "", label))[2] for label in labels.labels] if labels is years else labels.labels
        )
        found = [age for age in map(split_age, texts) if age and age[0] != ALL_AGES]
        spans, role = {span for span, _ in found}, cells.role(labels)
        covered = {age for age in range(15, 50) if any(first <= age <= last for first, last in spans)}
        is_named = role == "age" and labels is not years
        # `01 North`, `02 South` and so on are no ages: their other words all differ.
        few_words = len({rest for _, rest in found if parse_label(rest).unknown}) <= max(2, len(found) / 3)
        holds = few_words and sum(last >= 10 and first <= 60 for first, last in spans) >= 3 and len(covered) >= 4
        is_code = parse_label(labels.name).has("code")
        sure = labels.role == "age" or holds or (is_named and (bool(spans) or usual_role(labels.name) == "age"))
        return sure, labels.role == "age", holds, is_named, not is_code, len(covered), len(spans)

    sets = [each for each in cells.having(*_MAY_BE_KEYS) if len(each.labels) <= MOST_LABELS or each is years]
    best = max((each for each in sets if each is years or each.role in ("", "age")), key=score, default=None)
    return best if best and score(best)[0] else None


def read_years(cells: Cells, labels: LabelSet) -> tuple[LabelSet, LabelSet]:
    """Add the column `time`. Gives the years' marks and other words, each as a set."""
    found = [_read_year(label, is_named=labels.is_named) for label in labels.labels]
    cells.frame["time"] = np.array([year[0] if year else -1 for year in found], np.int32)[cells.codes(labels)]
    cells.take_as(labels, "year")
    counts = np.bincount(cells.codes(labels), minlength=len(found))
    usual = np.median([count for count, year in zip(counts, found, strict=True) if year and count] or [0])
    periods = []
    for at in (at for at, year in enumerate(found) if not year and counts[at]):
        label, marked = labels.labels[at], cells.codes(labels) == at
        if is_other_period(label) and usual and counts[at] >= usual / 3:
            periods.append(label)
        elif is_other_period(label):
            cause = "a span of years" if not re.search(r"(?i)[qhm]\d|jan", label) else "a part of a year"
            raise UnsuitedError(f"'{label}' is {cause}; rates must be by single year", cells.first_line(marked))
        elif labels.place == "column" and not _is_summary(cells, label, marked, recurs=_recurs(counts[at], usual)):
            cause = f"'{label[:40]}' is not a year" if label else "the row has no year"
            raise RefusalError(cause, cells.first_line(marked))
    if periods:
        cells.log.note("years_left_out", f"{quoted(periods)} were not loaded: they are not single years")
    cells.keep(cells.frame["time"].to_numpy() >= 0)
    if labels.place == "header":
        cells.frame = cells.frame.sort_values("time", kind="stable")
    rest = relabel(replace(labels, is_named=False), [year[2] if year else "" for year in found], role="")
    cells.sets = [rest if each is labels else each for each in cells.sets]
    return relabel(labels, [year[1] if year else "" for year in found]), rest


def _recurs(count: int, usual: float) -> bool:
    """Whether a label comes about as often as the years or ages do, which a typing error does not."""
    return usual > 0 and count >= max(usual / 3, min(usual, 2))


def _is_summary(cells: Cells, label: str, marked: np.ndarray, *, recurs: bool) -> bool:
    """Whether a label that is no year or age heads a total or another figure, and is not a damaged cell."""
    beside = [
        label,
        *(text for each in cells.sets if each.place == "column" for text in cells.present(each, marked)[:3]),
    ]
    is_total = any(
        re.match(r"\D*$", text) and parse_label(text).has("total") for text in beside[: 1 if label else None]
    )
    return is_total or (recurs and not re.fullmatch(r"[-+\d.,eE]+", label))


def read_ages(cells: Cells, labels: LabelSet) -> LabelSet:
    """Add the columns `first` and `last`. Gives the labels' other words as a set."""
    found = [split_age(label) for label in labels.labels]
    counts = np.bincount(cells.codes(labels), minlength=len(found))
    usual = np.median([count for count, age in zip(counts, found, strict=True) if age and count] or [0])
    other = [at for at, age in enumerate(found) if not age and counts[at]]
    for at in other if labels.place == "column" else ():
        label, marked = labels.labels[at], cells.codes(labels) == at
        is_known = bool(parse_label(label).tags) and not re.search(r"\d", label) and not is_missing(label)
        if not _is_summary(cells, label, marked, recurs=is_known or _recurs(counts[at], usual)):
            cause = f"'{label[:40]}' is not a single year of age, or a group of them" if label else "the age is missing"
            raise RefusalError(cause, cells.first_line(marked))
    unread = [text for at in other if (text := labels.labels[at]) and parse_label(text).unknown]
    if unread:
        cells.log.note("assumed", f"not used, for want of an age: {quoted(unread)} in {describe(labels)}")
    spans = np.array(_open_ends([age[0] if age else ALL_AGES for age in found], labels.labels), np.int32)
    cells.frame[["first", "last"]] = spans[cells.codes(labels)]
    cells.take_as(labels, "age")
    cells.keep(cells.map(labels, lambda label: not label or bool(split_age(label))))
    rest = relabel(replace(labels, is_named=False), [age[1] if age else "" for age in found], role="")
    cells.sets = [rest if each is labels else each for each in cells.sets]
    return rest


def _open_ends(spans: list[Span], labels: list[str]) -> list[Span]:
    """Before or after groups, a lone age with words that we don't know is an open group."""
    singles = {first for first, last in spans if first == last < OPEN_ABOVE}
    groups = [span for span in spans if OPEN_BELOW < span[0] < span[1] < OPEN_ABOVE]
    if len(groups) < 3 or len(singles) > 2:
        return spans
    low, high = min(groups)[0], max(groups)[1]
    ends = {
        (low - 1,) * 2: (OPEN_BELOW, low - 1),
        (low,) * 2: (OPEN_BELOW, low - 1),
        (high + 1,) * 2: (high + 1, OPEN_ABOVE),
    }
    return [
        span if label.isdigit() and span[0] != low else ends.get(span, span)
        for span, label in zip(spans, labels, strict=True)
    ]
