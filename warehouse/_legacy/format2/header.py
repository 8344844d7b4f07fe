"""Find the line that names a table's columns, or say what a text without one holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from warehouse._legacy.format2.labels import age_label, year_label
from warehouse._legacy.format2.lines import WHITE_SPACE, as_prose, fields, is_blank, looks_like_row
from warehouse._legacy.format2.roles import roles_of, usual_role
from warehouse._legacy.format2.values import is_number, tidy
from warehouse._legacy.format2.wide import Wide, wide_layout
from warehouse._legacy.format2.words import said
from warehouse.providers.hfd._titles import is_date_line, summary_in, title_in
from warehouse.reading.model import RefusalError, UnsuitedError

_SEPARATORS = ("\t", ";", ",", "|", WHITE_SPACE)
_KEYS = ("year", "cohort", "age", "ardy")
_SIGNS_OF_RATES = (
    re.compile(r"(?<!\d)(1[7-9]|20)\d\d(?!\d)"),  # a year
    re.compile(r"(?<![\d.])0[.,]\d|\b12-|asfr", re.I),  # a rate
    re.compile(r"\bage\b|asfr|\b20-24\b|" + ".*?".join(rf"(?<![\d.]){age}(?![\d.])" for age in (20, 21)), re.I | re.S),
)
Hinted = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Header:
    index: int
    """Of its line; of the second, if it has two."""
    separator: str
    names: list[str]
    wide: Wide | None = None
    lines: int = 1


def find_header(lines: list[str], hinted: Hinted) -> Header | None:
    filled = [index for index, line in enumerate(lines) if not is_blank(line)]
    for place, index in enumerate(filled):
        below = [lines[later] for later in filled[place + 1 : place + 60]]
        if index and is_date_line(lines[index - 1]) and _is_as_hfd_writes(lines[index]):
            return Header(index, WHITE_SPACE, _names(lines[index], below, WHITE_SPACE))
        if wide := _wide(lines, index, below):
            return wide
        header = _long(lines, index, below, hinted)
        if header and not (below and _wide(lines, filled[place + 1], below[1:])):
            return header
    return None


def _is_as_hfd_writes(line: str) -> bool:
    names = line.split()
    is_plain = len(names) > 1 and re.fullmatch(r"[\w ]+", line) and all(map(usual_role, names))
    return bool(is_plain and roles_of(names).keys() & _KEYS)


def _wide(lines: list[str], index: int, below: list[str]) -> Header | None:
    line = lines[index]
    if not below or not re.search(r"\d\d", line) or re.search(r"(?<![\d,])0[.,]\d", line) or is_date_line(line):
        return None
    for separator in (each for each in _SEPARATORS if each in line and each in below[0]):
        names = _names(line, below, separator)
        if not names or len(fields(below[0], separator)) < len(names):
            continue
        if separator == WHITE_SPACE and len(fields(below[0], separator)) > len(names):
            continue
        if wide := wide_layout(names, (fields(row, separator) for row in below)):
            # The labels of the rows may be named a line higher, beside a title over the years or ages.
            higher = fields(lines[index - 1], separator)[: min(wide.across)] if index else []
            if len(higher) == min(wide.across) and not any(names[: len(higher)]) and _are_names(higher):
                names[: len(higher)] = higher
            if index and len(set(wide.across.values())) < len(wide.across):
                return Header(index, separator, names, _under(fields(lines[index - 1], separator), wide), lines=2)
            return Header(index, separator, names, wide)
    return None


def _under(upper: list[str], wide: Wide) -> Wide:
    """Years or ages that repeat under merged cells, such as Births and Women, which then qualify them."""
    spanning = [next(filter(None, reversed(upper[: at + 1])), "") for at in range(max(wide.across) + 1)]
    return replace(
        wide, across={at: (label, f"{spanning[at]} {more}".strip()) for at, (label, more) in wide.across.items()}
    )


def _are_names(cells: list[str]) -> bool:
    roles = roles_of(cells)
    return bool(roles.keys() & _KEYS) and all(len(cell) < 30 for cell in cells)


def _long(lines: list[str], index: int, below: list[str], hinted: Hinted) -> Header | None:
    line = lines[index]
    if not re.search(r"[^\W\d_]", line) or "\ufffd" in line or "\0" in line or is_date_line(line):
        return None
    if "," not in line[-40:] and title_in(line):
        return None
    splits = {separator: [*filter(None, fields(line, separator))] for separator in _SEPARATORS}
    by_name = [(role, name) for role, name in hinted if not name.isdigit()]
    roles = {separator: roles_of(names[:300], by_name) for separator, names in splits.items()}
    following = below[0] if below else ""
    # Words that white space splits off a name or a sentence are no columns.
    fitting = [each for each in _SEPARATORS if len(splits[each]) <= len(fields(following, each))]
    separator = max(_SEPARATORS, key=lambda each: (len(roles[each]) > 1 and each in fitting, len(roles[each])))
    known = roles_of(splits[separator][:300], hinted).keys()
    if len(known) < 2 or not known & _KEYS or title_in(as_prose(line, separator)):
        return None
    all_usual = len(known) == len(splits[separator]) and all(map(usual_role, splits[separator]))
    units = fields(following, separator)
    if (
        len(below) > 1
        and _are_units(units, fields(line, separator))
        and _is_row_under(below[1], line, separator, hinted)
    ):
        names = [
            f"{name} ({unit})" if unit else name for name, unit in zip(_names(line, [], separator), units, strict=False)
        ]
        return Header(lines.index(following, index), separator, names, lines=2)
    if not all_usual and not _is_row_under(following, line, separator, hinted):
        return None
    # Tabs that line columns up, or stand between some names only, are white space.
    if separator == "\t" and ("\t" not in following or "\t\t" in line.strip()):
        separator = WHITE_SPACE
    return Header(index, separator, _names(line, below, separator))


def _are_units(cells: list[str], names: list[str]) -> bool:
    """Whether a row only adds words to some of the names above it."""
    return len(cells) == len(names) and not cells[0] and not any(is_number(cell) for cell in cells)


def _is_row_under(row: str, line: str, separator: str, hinted: Hinted) -> bool:
    """Whether `row` has numbers under the year and age of `line`, which prose about years and ages has not."""
    names, cells = fields(line, separator), fields(row, separator)
    roles = roles_of(names, hinted)
    keys = [roles[role][0] for role in _KEYS if role in roles]
    if len(cells) < sum(map(bool, names)) or is_date_line(row):
        return False
    if separator != WHITE_SPACE and all(
        at < len(cells) and (year_label(tidy(cells[at])) or age_label(tidy(cells[at]))) for at in keys
    ):
        return True
    return all(re.search(r"\d", "".join(cells[at : at + 2])) for at in keys) and looks_like_row(row)


def _names(line: str, below: list[str], separator: str) -> list[str]:
    names = fields(line, separator)
    while names and not names[-1]:
        names.pop()
    # R's write.table numbers the rows in a first column that has no name.
    rows = [fields(row, separator) for row in below[:5]]
    numbered = all(len(row) == len(names) + 1 and row[0].isdigit() and row[-1] for row in rows)
    if len(rows) > 1 and numbered and len({row[0] for row in rows}) == len(rows):
        return ["", *names]
    return names


def unknown_table(lines: list[str]) -> str | None:
    """What a table holds that is headed and dated like HFD's, but is none that we know and does not speak of rates."""
    if len(lines) > 1 and is_date_line(lines[1]) and not re.search("fertility rate|asfr", lines[0], re.IGNORECASE):
        return f"a table titled '{lines[0][:100]}'"
    return None


def without_header(lines: list[str]) -> str:
    """What a text without column names holds, unless it looks like rates."""
    filled = [line for line in lines if not is_blank(line)]
    if not filled:
        return "an empty file" if len(lines) < 100 else f"nothing in its first {len(lines)} lines"
    if summary := summary_in(filled):
        return summary
    title = title_in(filled[0].strip('"'))
    if title and title.kind is None:
        return title.what
    rows = [line for line in filled if looks_like_row(line) and not is_date_line(line)]
    if title and (rows or len(filled) <= 3):
        if len(filled) > 3 and not is_date_line(filled[1]) and title.kind in ("tfr", "mean_age", "ccf", "adj_tfr"):
            return f"{title.what}, which are not by age"
        raise RefusalError(f"the title says {title.what}, but no line names the columns; it is damaged or cut off")
    if unknown := unknown_table(filled):
        return unknown
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', "".join(filled[:3])):
        return "JSON, which must be saved as CSV first"
    if len(rows) > len(filled) / 2 and all(sign.search("\n".join(filled)) for sign in _SIGNS_OF_RATES):
        raise UnsuitedError(
            "it looks like a table of rates, but has no header line that names the year, the age and the rate; add "
            "one, or say which columns they are, as in --column year=NAME --column age=NAME --column rate=NAME",
            lines.index(rows[0]) + 1,
        )
    if rows and said(filled[0]).has("tfr"):
        return "total fertility rates, which are not by age"
    return "no HFD table"
