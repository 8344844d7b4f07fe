"""Tell the user of every set of labels and every line that was neither used nor known to be harmless."""

import re

from warehouse.reading._log import quoted
from warehouse.reading.language._names import find_named
from warehouse.reading.language._numbers import is_missing, is_number
from warehouse.reading.language._words import fold, parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import MOST_LABELS, Cells
from warehouse.reading.meaning._populations import Naming
from warehouse.reading.meaning._selection import is_no
from warehouse.reading.meaning._texts import Texts


def note_unread(cells: Cells, texts: Texts, naming: Naming, keys: list[LabelSet], age_words: LabelSet) -> None:
    log, columns, qualifiers = cells.log, [], [each.name for each in keys if parse_label(each.name).tags]
    own = set(fold(" ".join([*log.labels[:100], *naming.names.values()])).split())

    def is_strange(text: str) -> bool:
        return bool(set(parse_label(text).unknown) - own) and not log.country_code(text)

    for labels in cells.having("measure", "status", "subgroup", "value", "region", "name", None):
        if labels in naming.sets or (
            labels.name in cells.used
            and labels.place == "column"
            and labels is not age_words
            and "counted" not in log.read_as["labels"].get(labels.name, {}).get("as", "")
        ):
            continue
        present = [
            text
            for text in cells.present(
                labels, cells.by_age & ~(cells.frame["chosen"].to_numpy() & (labels.place == "header"))
            )[:MOST_LABELS]
            if not is_missing(text)
        ]
        if labels.place == "header" or labels is age_words:
            qualifiers += [text for text in present if labels.place == "header" or not parse_label(text).measure]
        elif labels.place == "heading":
            texts.unread += [text for text in present if parse_label(text).unknown]
        elif all(map(is_number, present)):
            if set(present) - {"0"} and not parse_label(labels.name).has(
                "total", "women", "count", "code", "population"
            ):
                columns.append(f"'{labels.name}'" + (f" ({quoted(present)})" if len(present) <= 2 else ""))
        elif strange := [
            text
            for text in present
            if is_strange(text)
            and (len(text) > 1 or not cells.role(labels))
            and not (is_no(text) and parse_label(labels.name).has("projected", "provisional", "estimated", "break"))
        ]:
            columns.append(f"'{labels.name}' ({quoted(strange, 3)})")
    if columns:
        log.note("assumed", f"not used: the column{'s' * (len(columns) > 1)} {', '.join(columns[:12])}")
    if lines := [text for text in dict.fromkeys(texts.unread) if is_strange(text) or not parse_label(text).unknown]:
        log.note("assumed", f"not understood in full, and taken to change nothing: {quoted(lines)}")
    if names := [text for text in dict.fromkeys(qualifiers) if is_strange(text) and _is_wordy(text)]:
        advice = "if that changes nothing, name the column with --column"
        log.note("not_understood", f"not understood in full: {quoted(names)}; {advice}")
    known = [*cells.table.names, *log.read_as["labels"], "values", "years", "ages"]
    known += [text for each in cells.table.sets if each.place == "header" for text in each.labels]
    for role, name in log.hints.columns:
        if not find_named(known, name):
            log.note("assumed", f"--column {role}={name} names no column of this table")


def _is_wordy(name: str) -> bool:
    """Whether a name is more than an abbreviation, such as `m1x`."""
    return bool(re.search(r"[^\W\d_]{3}|[^\x00-\x7f]", name)) and not re.fullmatch(r"(?i)[a-z]+\d?p?", name)
