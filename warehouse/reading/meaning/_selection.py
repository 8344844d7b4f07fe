"""Which values count where a set of labels divides a population: those that the user chooses, or else the total."""

import numpy as np

from warehouse.reading._errors import OtherNumbersError, option
from warehouse.reading._log import listed, quoted
from warehouse.reading.language._names import find_named
from warehouse.reading.language._numbers import is_missing
from warehouse.reading.language._words import Words, fold, parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import Cells, describe
from warehouse.reading.meaning._texts import Texts
from warehouse.reading.model import UnsuitedError

_YES = ("1", "1.0", "true", "yes", "y", "x")


def is_total(label: str) -> bool:
    words = parse_label(label)
    return (words.has("total") and not words.has("part")) or label in ("T", "_T", "_Z", "0") or is_missing(label)


def is_no(label: str) -> bool:
    return label.casefold() in ("0", "false", "no")


def cell_words(name: str, label: str) -> Words:
    """What a cell says. One that says yes says what its column is called."""
    words = parse_label(name)
    if (
        words.has("projected", "break", "provisional", "estimated", "male", "part")
        and label.casefold() in _YES
        and not words.has("code")
    ):
        return words
    return parse_label("projected" if words.sequence == ("observed",) and is_no(label) else label)


def apply_where(cells: Cells) -> None:
    """Several labels for one name add up. A name that the table lacks stands for any set that has the label."""
    conditions: dict[tuple[str, bool], list[str]] = {}
    for text in cells.log.hints.where:
        name, _, label = text.partition("=")
        conditions.setdefault((name.rstrip("!").strip(), name.endswith("!")), []).append(label.strip())
    for (name, without), wanted in conditions.items():
        named = [cells.sets[at] for at in find_named([each.name for each in cells.sets], name)]
        matches = [
            (each, [text for label in wanted for text in _matching(each, label)]) for each in named or cells.sets
        ]
        labels, found = next((match for match in matches if match[1]), (named[0] if named else None, []))
        if labels is None or not (found or without):
            known = (
                f"{describe(labels)} has {quoted(labels.labels, 8)}"
                if labels
                else f"there are {listed([each.name for each in cells.sets], 20)}"
            )
            raise UnsuitedError(f"{option('where', f'{name}={wanted[0]}')} matches no row: {known}")
        cells.keep(cells.among(labels, found) != without)
        cells.take_as(labels, "chosen rows")
        cells.log.read_as["rows"] += [f"{labels.name}{'!' * without}={label}" for label in found]
    if cells.frame.empty:
        raise UnsuitedError("no row meets all of --where")


def _matching(labels: LabelSet, wanted: str) -> list[str]:
    """The label spelled so; else but for case and punctuation; else those that contain these words."""
    if wanted in labels.labels or not fold(wanted):
        return [wanted] if wanted in labels.labels else []
    folded = {text: f" {fold(text)} " for text in labels.labels[:50_000]}
    alike = [text for text, words in folded.items() if words == f" {fold(wanted)} "]
    return alike or [text for text, words in folded.items() if f" {fold(wanted)} " in words]


def keep_total(cells: Cells, labels: LabelSet) -> bool:
    """False if the set has no total."""
    present = cells.present(labels, cells.by_age)
    totals = [label for label in present if is_total(label) and not label.isdigit()]
    totals = [label for label in totals if not is_missing(label)] or totals
    if not totals or len(totals) == len(present):
        return False
    left = [label for label in present if label not in totals]
    cells.take_as(labels, "groups, of which the total counts")
    cells.leave_out(
        labels, cells.among(labels, left), f"of {describe(labels)} only the total was used, not {quoted(left)}"
    )
    return True


def refuse_groups(cells: Cells, labels: LabelSet) -> UnsuitedError:
    present = cells.present(labels, cells.by_age)
    choose = option("where", f"{labels.name}={present[0]}")
    return UnsuitedError(
        f"{describe(labels)} divides the rows into groups ({quoted(present)}), and has no total; load each group as a "
        f"population with {option('column', f'population={labels.name}')}, or choose one with {choose}",
        cells.first_line(cells.among(labels, present[1:])),
        choose,
    )


def _names_part(words: Words) -> bool:
    """As "married" does, but not "urban and rural", nor "Maori and total population"."""
    return words.has("part") and (words.sequence.count("part") == 1 or bool(words.per)) and not words.has("total")


def check_whole(cells: Cells, texts: Texts, sets: list[LabelSet]) -> None:
    """A part of a country's women must not stand under the country's name. Under any other name it is noted."""
    parts, log = list[tuple[str, np.ndarray, LabelSet | None]](), cells.log
    is_split = any(cell_words(each.name, label).has("part") for each in sets for label in each.labels)
    if not is_split and (text := texts.labelling(_names_part)):
        parts.append((f"'{text[:100]}'", cells.by_age, None))
    for labels in sets:
        name = parse_label(labels.name)
        by_name = name.has("subgroup", "part") and not name.has("origin")
        found = [
            label
            for label in cells.present(labels, cells.by_age)
            if _names_part(cell_words(labels.name, label)) or (by_name and not is_total(label) and not is_no(label))
        ]
        if found:
            parts.append((f"{quoted(found)} in {describe(labels)}", cells.among(labels, found), labels))
            cells.take_as(labels, "a part of the women")
    for what, marked, source in parts:
        rows, is_column = cells.frame[marked], source is not None and source.place == "column"
        countries = [log.labels[at] for at in rows["population_index"].unique() if log.country_code(log.labels[at])]
        if countries and (is_column or not rows["chosen"].any()):
            remedy = option("column", f"population={source.name}") if source and is_column else "--population NAME"
            excuse = option("column", f"ignore={source.name}" if source and is_column else "rate=values")
            raise OtherNumbersError(
                f"{what} says that these are not all the women of {countries[0]}; give them a name of their own with "
                f"{remedy}. If they are all, say {excuse}",
                remedy=remedy,
            )
        log.note("assumed", f"{what} says that these may be only some of the population's women")
