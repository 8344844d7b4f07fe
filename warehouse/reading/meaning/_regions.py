"""A region must not pass for its country, whether a column or a title names it."""

import re

import numpy as np

from warehouse.reading._errors import option
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import Cells, describe
from warehouse.reading.meaning._places import CODE_BEFORE, find_place, is_part_of_country, is_proper_name, spell_names

_NUTS_CODE = re.compile(r"[A-Z]{2}[0-9][0-9A-Z]{0,2}")


def rename_to_regions(cells: Cells, named_by: list[LabelSet], titles: list[str]) -> list[LabelSet] | None:
    """Give countries the names of their regions. Gives the sets that name those, or None if there are no regions."""
    log, index = cells.log, cells.frame["population_index"].to_numpy()
    if not (any(cells.role(each) == "country" for each in named_by) or all(map(log.country_code, log.labels))):
        return None
    for labels in (each for each in cells.having("region", "name", "country", None) if each not in named_by):
        present = cells.present(labels)
        if len(present) == len(log.labels) and _is_region(cells, labels, present) and cells.follows(labels, index):
            firsts = np.unique(index, return_index=True)[1]
            log.labels = spell_names([labels.labels[code] for code in cells.codes(labels)[firsts]], log)
            cells.take_as(labels, "population")
            excuse = option("column", f"ignore={labels.name}")
            log.note("assumed", f"{describe(labels)} was taken to name a part of the country; if not, say {excuse}")
            return [labels]
    if len(log.labels) == 1 and (region := find_place(titles, log, countries=False)):
        log.labels = spell_names([region], log)
        log.note("assumed", "the heading was taken to name a part of the country")
        return named_by
    return None


def _is_region(cells: Cells, labels: LabelSet, present: list[str]) -> bool:
    """Whether a column beside a country names a part of it: by its name, or by what it holds."""
    role, words = cells.role(labels), parse_label(labels.name)
    if labels.place != "column" or not all(is_part_of_country(text, cells.log) for text in present):
        return False
    if role == "region":
        return True
    if labels.after_values:  # where remarks stand
        holds_places = all(is_proper_name(text) and text.istitle() for text in present) and not cells.having("code")
    else:
        codes = cells.having("code")  # a code is the user's own choice, so only what follows it may divide it
        follows_code = not codes or cells.sets.index(codes[0]) < cells.sets.index(labels)
        holds_places = follows_code and all(map(_may_be_place, present))
    if not holds_places or role is None:
        return holds_places and words.tags <= {"number"}
    is_second = len(cells.having("country")) > 1 and not words.has("name", "code")
    is_sure = all(map(is_proper_name, present))
    return is_sure and (words.has("place") or (words.has("country") and is_second))  # Land is no country beside one


def _may_be_place(label: str) -> bool:
    """A name in any letter case, also after its number, or a code of Europe's regions."""
    name = CODE_BEFORE.sub("", label)
    return is_proper_name(name) or (len(name) > 4 and is_proper_name(name.title())) or bool(_NUTS_CODE.fullmatch(name))
