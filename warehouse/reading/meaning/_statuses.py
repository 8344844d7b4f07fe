"""Which years are projected, and which are marked as provisional, estimated or otherwise."""

import re
from collections.abc import Iterator
from datetime import date

import numpy as np

from warehouse.reading._errors import OtherNumbersError, option
from warehouse.reading._log import span_of
from warehouse.reading.language._numbers import is_missing, split_flag
from warehouse.reading.language._words import Words, parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import MOST_LABELS, Cells, relabel
from warehouse.reading.meaning._selection import cell_words
from warehouse.reading.meaning._texts import Texts

_BY_TAG = {"projected": "projected", "break": "break_in_series", "provisional": "provisional", "estimated": "estimated"}
"""The gravest first."""
_BY_LETTER = {"f": "projected", "b": "break_in_series", "p": "provisional", "*": "provisional", "e": "estimated"}
_RAISED = str.maketrans("ᵖʳᵉ", "pre")
_CALLED = {"break_in_series": "a break in the series", "flagged": "flagged"}
_ASK = "give the last year that was observed with --last-year YYYY"

Mark = tuple[str, str, LabelSet]
"""A status, the label that says so, and its set."""


def _by_words(words: Words) -> str:
    return "" if words.has("aside") else next((status for tag, status in _BY_TAG.items() if words.has(tag)), "")


def _by_mark(mark: str, texts: Texts) -> str:
    """The status of a footnote's mark, a flag's letters, or a word."""
    mark = mark.strip("()[] ").translate(_RAISED) or mark
    if mark in texts.legend:
        words = parse_label(texts.legend[mark])
        return _by_words(words) or ("" if words.has("observed") or "revised" in words.unknown else "flagged")
    words = parse_label(mark)
    is_plain = mark.casefold() in ("", "a", "r", "ok", "0", "rev", "revised") or re.fullmatch(r"-\d\d-\d\d", mark)
    if _by_words(words) or words.has("observed", "year") or is_plain:
        return _by_words(words)
    letters = mark.casefold() if re.fullmatch(r"(?i)[bdefpu]{1,3}|\*", mark) else ""
    return next((status for letter, status in _BY_LETTER.items() if letter in letters), "flagged")


def _in_set(cells: Cells, labels: LabelSet, label: str, texts: Texts) -> str:
    words = cell_words(labels.name, label)
    if parse_label(labels.name).has("variant") or words.has("variant"):
        return "projected" if words.has("scenario") and not words.has("observed", "estimated") else _by_words(words)
    if cells.role(labels) == "status" and len(label) <= 3 and not is_missing(label) and words is parse_label(label):
        return _by_mark(label, texts)
    if labels.place == "header" and label.casefold() == "estimate":  # a name for the values
        return ""
    is_passing = len(words.unknown) > 1 and cells.role(labels) != "status"
    return "" if is_passing and words.has("projected") else _by_words(words)


def _find_marks(cells: Cells, year_marks: LabelSet | None, texts: Texts) -> Iterator[Mark]:
    flags = LabelSet("flags", "column", cells.table.texts, cells.table.values)
    flagged = [split_flag(text)[1] if text and not text[-1].isdigit() else "" for text in flags.labels]
    marks = [*filter(None, [year_marks]), *([relabel(flags, flagged)] if any(flagged) else [])]
    for labels in (*marks, *cells.having("status", "remark", "source", "measure", "value", None)):
        present = cells.present(labels, cells.by_age) if len(labels.labels) <= MOST_LABELS else []
        found = {
            label: _by_mark(label, texts) if labels in marks else _in_set(cells, labels, label, texts)
            for label in present
        }
        if labels not in marks and "projected" in found.values():  # an estimate, as opposed to a projection
            found = {label: status for label, status in found.items() if status != "estimated"}
        yield from ((status, label, labels) for label, status in found.items() if status)


def drop_projections(cells: Cells, year_marks: LabelSet | None, texts: Texts, *, of_births: bool) -> list[Mark]:
    """Keep the years that were observed, and give their other marks. Without `of_births`, years to come do no harm."""
    log, years = cells.log, cells.frame["time"].to_numpy()
    marks, last = list(_find_marks(cells, year_marks, texts)), log.hints.last_year
    projected, estimated, said = np.zeros(len(years), bool), np.zeros(len(years), bool), ""
    for status, mark, labels in marks:
        estimated |= cells.among(labels, [mark]) & (status == "estimated")
    for status, mark, labels in marks:
        if status == "projected":
            marked = cells.among(labels, [mark])
            # F is also for "final", and a variant's name may stand beside the estimates that all variants share.
            is_final = (
                len(mark) < 4
                and mark not in texts.legend
                and mark.casefold() == "f"
                and (marked.all() or years[marked].min() <= years[~marked].max())
            )
            if not is_final:
                projected |= marked & ~(estimated & parse_label(mark).has("scenario"))
                said = said or mark
        if labels in cells.sets:
            cells.take_as(labels, "status")
    if last is not None:
        # A cohort lives each age across two calendar years.
        lived = cells.frame["last"].to_numpy().clip(0, 60) + 1 if log.by_cohort and "last" in cells.frame else 0
        projected = (years + lived > last) | (projected & np.isin(years, years[~projected]) & (not log.by_cohort))
    elif of_births and log.is_file and not projected.any():
        # The rates before the year of a projection are what it starts from.
        def says_projected(words: Words) -> bool:
            named = [number for number in words.numbers if 1900 < number < 2200]
            return words.has("projected") and min(named, default=0) <= years.max()

        if text := texts.labelling(says_projected, of_the_rates=False):
            cause = f"it speaks of projections ('{text[:100]}'), which are never loaded as observed; {_ASK}"
            raise OtherNumbersError(cause, remedy=option("last-year", years.min() - 1))
    if projected[cells.by_age].all():
        cause = f"it has no year up to {last}" if last else f"all its rows are marked as projected ('{said}')"
        raise OtherNumbersError(
            f"{cause}, and projections are never loaded as observed; {_ASK}", remedy="--last-year YYYY"
        )
    if projected.any():
        why = f"after {last}, the last that was observed" if last else "marked as projected"
        what = "the rows of the cohorts" if log.by_cohort else "the years"
        log.note("years_left_out", f"{what} {span_of(years[projected])} were not loaded: they are {why}")
    cells.keep(~projected)
    future = (cells.frame["time"] > date.today().year) & (cells.frame["time"] < 3000) & of_births
    if future.any() and not log.by_cohort and not log.simulated:
        span = span_of(cells.frame["time"][future])
        if log.is_file:
            raise OtherNumbersError(
                f"the years {span} lie after the present, so they are projections, and nothing says where those begin; "
                f"projections are never loaded as observed: {_ASK}",
                cells.first_line(future.to_numpy()),
                option("last-year", date.today().year - 1),
            )
        log.note("assumed", f"the years {span} lie after the present, and were taken as they are")
    return [mark for mark in marks if mark[0] != "projected"]


def note_statuses(cells: Cells, marks: list[Mark], texts: Texts, *, of_births: bool) -> None:
    log, frame = cells.log, cells.frame
    for status, mark, labels in marks:
        if (marked := cells.among(labels, [mark]) & cells.by_age).any():
            text = f"marked as {_CALLED.get(status, status)} ('{texts.legend.get(mark.strip('()[]'), mark)[:80]}')"
            log.note(status, text, frame[marked])
    # A title or note that calls years provisional means those from the latest that it names, or else the last.
    if (said := texts.saying("provisional")) and not marks:
        named = [number for number in parse_label(said).numbers if number in frame["time"].to_numpy()]
        rows = frame[frame["time"] >= max(named, default=frame["time"].max())]
        log.note("provisional", f"marked as provisional ('{said[:80]}')", rows)
    this_year = date.today().year
    if of_births and not log.by_cohort and not log.simulated and frame["time"].max() == this_year:
        log.note("provisional", f"the year {this_year} has not ended", frame[frame["time"] == this_year])
    for labels in cells.having("source") if not log.by_cohort else ():
        if len(labels.labels) > 1 and not parse_label(labels.name).has("year", "code"):
            years = frame[["population_index", "time"]].assign(source=cells.codes(labels))
            years = years.drop_duplicates(["population_index", "time"]).sort_values(["population_index", "time"])
            changes = (np.diff(years["source"], prepend=0) != 0) & (np.diff(years["population_index"], prepend=-1) == 0)
            for source, rows in years[changes].groupby("source"):
                log.note("break_in_series", f"the source changes to '{labels.labels[source][:80]}'", rows)
