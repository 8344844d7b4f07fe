"""Assign a population to each value, and leave one value for each population, year and age."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from warehouse.reading._errors import option
from warehouse.reading._log import listed, quoted
from warehouse.reading.language._names import PLACE_ROLES, usual_role
from warehouse.reading.language._numbers import is_missing, is_number
from warehouse.reading.language._words import fold, parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import Cells, describe
from warehouse.reading.meaning._places import (
    CODE_BEFORE,
    find_place,
    is_proper_name,
    spell_names,
    strip_common_words,
)
from warehouse.reading.meaning._regions import rename_to_regions
from warehouse.reading.meaning._selection import is_total, keep_total, refuse_groups
from warehouse.reading.model import RefusalError, UnsuitedError

UNNAMED = "the\xa0sheet"
"""The population of a sheet that has none, until the other sheets are known. No name keeps a no-break space."""
NO_NAME = "it names no population: it has no column Code and no name in its title; use --population"


@dataclass
class Naming:
    sets: list[LabelSet] = field(default_factory=list)
    """Those that name the populations."""
    names: dict[str, str] = field(default_factory=dict)
    by_caller: bool = False


def assign_populations(cells: Cells, titles: list[str]) -> Naming:
    """From a set of labels if there is one; else from a known name in the title, the caller, or any name in a title."""
    hinted, places = cells.having("population"), _find_place_sets(cells)
    if hinted:  # after any other set that is needed to keep two populations apart
        places = [each for each in places if not cells.follows(each, _joint_codes(cells, hinted))][:1]
    cells.frame["population_index"] = _joint_codes(cells, places + hinted)
    divided = _resolve_divisions(cells, places + hinted)
    places, log = places + divided, cells.log
    title = spell_names([log.title_name], log)[0]
    # A set whose name we only make out by its words yields to the caller and the title, unless it sorts the rows.
    is_sure = any(
        len(cells.present(each)) > 1 or (usual_role(each.name) and not _is_coded_country(cells, each))
        for each in places
    )
    if hinted or (places and (is_sure or not (log.population or title))):
        naming = _from_sets(cells, places + hinted, titles, join=bool(hinted))
    else:
        known = log.country_code(title)
        found = spell_names([find_place(titles, log, countries=True)], log)[0] if not (log.population or title) else ""
        label = known or log.population or title or log.country_code(found) or found or UNNAMED * bool(log.sheet)
        if not label:
            others = listed([each.name for each in cells.having(None, "subgroup") if each.is_named])
            more = f", or --column population=NAME for one of {others}" if others else ""
            raise UnsuitedError(NO_NAME + more, remedy="--population NAME")
        log.labels, cells.frame["population_index"] = [label], 0
        naming = Naming([], {label: title} if title else {}, bool(log.population and not known))
    regions = None if hinted or naming.by_caller else rename_to_regions(cells, naming.sets, titles)
    return naming if regions is None else Naming(regions)


def _joint_codes(cells: Cells, sets: list[LabelSet]) -> np.ndarray:
    codes = np.zeros(len(cells.frame), np.int64)
    for labels in sets:
        codes = pd.factorize(codes * len(labels.labels) + cells.codes(labels))[0]
    return codes


def _find_place_sets(cells: Cells) -> list[LabelSet]:
    """The sets that are called places, the likeliest first. Beside a code, a name is only a comment."""
    sets = cells.having(*PLACE_ROLES)
    numbered = {fold(each.name).removesuffix(" id") for each in sets if fold(each.name).endswith(" id")}
    sets = [each for each in sets if not any(_numbers_places(cells, each, names) for names in sets)]
    if main := [each for each in sets if fold(each.name) in numbered]:  # a dimension, with its id and its attributes
        sets = main + [each for each in sets if cells.role(each) == "region" and each not in main]
    elif any(usual_role(each.name) == "code" for each in sets):
        sets = [
            each
            for each in sets
            if cells.role(each) in ("code", "region")
            or "" in sets[0].labels + [""] * any("" in other.labels for other in cells.having("code"))
        ]
    sets.sort(key=lambda each: (not usual_role(each.name), PLACE_ROLES.index(str(cells.role(each)))))
    found = []
    for labels in sets:
        present = cells.present(labels)
        is_blank = len(sets) > 1 and set(present) <= {".", "0", ""}  # the Human Fertility Collection's Region
        of_subgroups = names_subgroups(present)
        is_whole = (
            len(present) == 1
            and parse_label(present[0]).has("total")
            and not parse_label(present[0]).unknown
            and cells.role(labels) != "code"
            and (len(sets) > 1 or cells.log.population)
        )
        if not (
            is_blank
            or of_subgroups
            or is_whole
            or (cells.role(labels) == "name" and _is_count(cells, labels, alone=len(sets) == 1))
        ):
            found.append(labels)
    return found


def _numbers_places(cells: Cells, codes: LabelSet, names: LabelSet) -> bool:
    """Whether one set only numbers the places of another: as a database's ids, or where some are countries."""
    if any(map(str.isdigit, names.labels)) or not any(map(str.isdigit, codes.labels)):
        return False
    if fold(codes.name).split()[:1] != fold(names.name).split()[:1]:  # as `location_id` and `location_name` do
        return False
    is_internal = fold(codes.name).endswith(" id") or any(map(cells.log.country_code, names.labels[:300]))
    return is_internal and cells.follows(codes, cells.codes(names))


def names_subgroups(labels: list[str]) -> bool:
    """As a column `Area` does that holds `Urban` and `Rural`."""
    return len(labels) < 6 and any(words.has("part") and not words.unknown for words in map(parse_label, labels))


def _is_count(cells: Cells, labels: LabelSet, *, alone: bool) -> bool:
    """Whether a column such as `Population` counts people. Numbers that are names come again in each year."""
    texts, given = [text for text in cells.present(labels) if not is_missing(text)], cells.log.population
    if not texts or not all(map(is_number, texts)):
        return False
    if not alone:
        return True
    if any(re.match(r"0\d", text) for text in texts) or given in texts:
        return False
    return bool(given) or len(re.sub(r"\D", "", texts[0])) > 5 if len(texts) == 1 else not cells.count_duplicates()


def _is_coded_country(cells: Cells, labels: LabelSet) -> bool:
    """Whether the one label is like `00 Sweden`, so that the office's other files may well lack it."""
    (label,) = cells.present(labels)
    return bool(CODE_BEFORE.match(label) and cells.log.country_code(CODE_BEFORE.sub("", label)))


def _names_places(cells: Cells, labels: LabelSet) -> bool:
    """Whether a set without a known name holds names. Under a name, two groups or a total are more likely subgroups."""
    present = cells.present(labels, cells.by_age)
    words = [parse_label(text) for text in present[:200]]
    if any(cells.log.country_code(CODE_BEFORE.sub("", text)) for text in present[:200]) or any(
        each.tags >= {"total", "place"} for each in words
    ):
        return True
    names = sum(bool(each.unknown) and not each.has("part") for each in words)
    is_generic = not labels.is_named or parse_label(labels.name).has("name")
    if is_generic:
        return names >= max(2, len(words) / 2) and not any(each.measure for each in words if labels.place != "heading")
    return cells.role(labels) is None and names >= max(3, len(words) / 2) and not any(map(is_total, present))


def _resolve_divisions(cells: Cells, known: list[LabelSet]) -> list[LabelSet]:
    """While values stand twice, find the set that tells them apart: it names places, or its total counts."""
    places: list[LabelSet] = []
    summed = (
        [
            each
            for each in cells.sets
            if each.name in cells.used and "sex" in cells.log.read_as["labels"].get(each.name, {}).get("as", "")
        ]
        if cells.frame["partial"].any()
        else []
    )
    while twice := cells.count_duplicates(*summed):
        others = [
            each
            for each in cells.sets
            if each not in (*known, *places, *summed) and cells.role(each) not in ("remark", "age", "year")
        ]
        others = [each for each in others if 1 < len(each.labels) <= max(3, len(cells.frame) / 4)]
        dividing = [each for each in others if cells.count_duplicates(each, *summed) < twice]
        # Words before codes, and few labels before many
        dividing.sort(
            key=lambda each: (
                len(cells.present(each)),
                parse_label(each.name).has("code"),
                -np.mean([len(text) for text in each.labels]),
            )
        )
        if labels := next(
            (each for each in dividing if cells.role(each) in (None, "measure") and _names_places(cells, each)), None
        ):
            places.append(labels)
            cells.frame["population_index"] = _joint_codes(cells, known + places)
            cells.log.note(
                "assumed", f"{describe(labels)} ({quoted(cells.present(labels), 3)}) was taken to name populations"
            )
        elif not any(
            keep_total(cells, each) for each in dividing if cells.role(each) not in ("source", "cohort", "status")
        ):
            if dividing and twice > cells.by_age.sum() / 20:
                raise _refuse_division(cells, dividing[0])
            break
    return places


def _refuse_division(cells: Cells, labels: LabelSet) -> RefusalError:
    line, refusal = (cells.table.header_lines or (None,))[-1], refuse_groups(cells, labels)
    if cells.role(labels) == "cohort":
        return UnsuitedError("a table by both year and cohort holds Lexis triangles, not squares; use asfrRR", line)
    if cells.role(labels) == "source":
        cause = f"it mixes sources, as Human Fertility Collection files do: {refusal}"
        return UnsuitedError(cause, refusal.line, refusal.remedy)
    if labels.place == "header" and all(parse_label(text).measure for text in cells.present(labels)):
        first, second = np.unique(cells.table.columns[cells.frame["cell"]])[:2] + 1
        remedy = option("column", f"ignore={second}")
        return UnsuitedError(
            f"columns {first} and {second} both give the values; leave one out with {remedy}", line, remedy
        )
    return refusal


def _from_sets(cells: Cells, sets: list[LabelSet], titles: list[str], *, join: bool) -> Naming:
    log, finest = cells.log, max(sets, key=lambda each: len(cells.present(each)))
    index = _joint_codes(cells, sets)
    firsts = cells.frame["cell"].to_numpy()[np.unique(index, return_index=True)[1]]
    texts = {each: [each.labels[code] for code in each.codes[firsts]] for each in sets}
    labels = [", ".join(parts) for parts in zip(*texts.values(), strict=True)] if join else texts[finest]
    if not join and (
        blank := next((each for each in sets if "" in texts[each] and len(set(texts[each])) == len(set(labels))), None)
    ):
        other = next((each for each in sets if each is not blank and "" not in texts[each]), blank)
        labels = [own or log.country_code(text) or text for own, text in zip(texts[blank], texts[other], strict=True)]
    if len(set(labels)) < len(labels):
        other = next(each for each in sets if not cells.follows(each, cells.codes(finest)))
        if any(not usual_role(each.name) and not each.is_named for each in sets):
            return _from_sets(cells, [other, finest], titles, join=True)
        remedy = " ".join(option("column", f"population={each.name}") for each in (other, finest))
        twice = next(label for label in labels if labels.count(label) > 1)
        cause = f"'{twice}' has a second region or country; give each population its own name in a column Code"
        raise UnsuitedError(
            f"{cause}, or join both with {remedy}", cells.first_line(cells.among(finest, [twice])), remedy
        )
    labels = spell_names(labels, log)
    if not join:
        labels = _tidy_names(cells, finest, labels)
    if not all(labels):
        raise RefusalError("the population is missing", cells.first_line(index == labels.index("")))
    merged, distinct = pd.factorize(np.array(labels, dtype=object))
    log.labels, cells.frame["population_index"] = list(distinct), merged[index]
    for each in sets:
        cells.take_as(each, "population")
    named = [each for each in cells.having(*PLACE_ROLES) if cells.role(each) != "code" and cells.follows(each, index)]
    names = [[each.labels[code] for code in each.codes[firsts]] for each in named if cells.role(finest) == "code"]
    names = [own for own in names if len(set(own)) == len(own) and all(map(is_proper_name, own))]
    pairs = zip(labels, spell_names(names[0], log), strict=True) if names else ()
    return Naming(sets if join else [finest], {code: name for code, name in pairs if not log.country_code(code)})


def _tidy_names(cells: Cells, source: LabelSet, labels: list[str]) -> list[str]:
    log, is_usual = cells.log, bool(usual_role(source.name))
    labels = strip_common_words(labels, in_titles=source.place == "heading")
    if len(labels) == 1 and _is_coded_country(cells, source):
        return [str(log.country_code(CODE_BEFORE.sub("", labels[0])))]
    if all(label.islower() and log.country_code(label.upper()) == label.upper() for label in labels):
        return [label.upper() for label in labels]
    if cells.role(source) == "country":
        return [label if label.isupper() else log.country_code(label) or label for label in labels]
    if log.population and not is_usual and log.population not in labels:  # the caller names the whole
        return [log.population if parse_label(label).has("total") or not label else label for label in labels]
    return labels
