"""Tell from the head of a text what it holds, and where and how its table begins."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

from warehouse._legacy.format1.columns import Roles, has_rates, kinds_of, positions_of, roles_of
from warehouse._legacy.format1.titles import Title, is_date_line, other_shape, title_in
from warehouse.reading.model import Kind, RefusalError

WHITE_SPACE = " "
_SEPARATORS = ("\t", ";", ",", "|", WHITE_SPACE)
_HEAD_LINES = 200
_NUMERIC = re.compile(r"[-+]?\d[\d.,]*([eE][-+]?\d+)?[-+]?|\.")
_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype html|html|head|body|form)", re.I | re.S)
_LOGIN = re.compile(
    r"""type=["']?password|RequestVerificationToken|Account/|\b(log ?in|sign in|registration)\b""", re.I
)
_SIGNS_OF_RATES = (
    re.compile(r"(?<!\d)(1[7-9]|20)\d\d(?!\d)"),  # a year
    re.compile(r"(?<![\d.])0[.,]\d|\b12-|asfr", re.I),  # a rate
    re.compile(r"\bage\b|asfr|\b20-24\b|" + ".*?".join(rf"(?<![\d.]){age}(?![\d.])" for age in (20, 21)), re.I | re.S),
)


@dataclass(frozen=True)
class Heading:
    above: list[str]
    """The lines above the column names, without a spreadsheet's quotes and separators."""
    title: Title | None
    separator: str
    width: int
    """How many fields a row has, up to the last named column."""
    roles: Roles
    tables: dict[Kind, dict[str, int]]
    """The position of each column of each table."""

    @property
    def line(self) -> int:
        """The number of the line that names the columns."""
        return len(self.above) + 1

    @property
    def point_may_group(self) -> bool:
        """Whether the file may come from a spreadsheet that writes a thousand as 1.000."""
        return self.separator in ";\t"


def fields(line: str, separator: str) -> list[str]:
    line = line[:20_000].replace("\0", "")
    if separator == WHITE_SPACE:
        line = line.replace("\t", " ").strip(" ")
    return [field.strip(" \t") for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"')


def looks_like_row(line: str) -> bool:
    words = re.findall(r'[^\s,;|"]+', line[:2000])
    return sum(bool(_NUMERIC.fullmatch(word)) for word in words) >= max(2, len(words) / 4)


def read_heading(data: bytes) -> Heading | str:
    """The heading of a table that we use; for any other text, what it holds."""
    text = data[:131_072].decode(errors="replace")
    if _WEB_PAGE.match(text):
        if _LOGIN.search(text):
            raise RefusalError("it is a saved login page (HTML), not data; sign in to HFD and download the file again")
        return "a web page (HTML)"
    lines = text.split("\n")[:_HEAD_LINES]
    found = _find_names(lines)
    if found is None:
        return _without_names(lines)
    index, separator = found
    above = [_as_prose(line, separator) for line in lines[:index]]
    title = _title(above)
    if title and title.kind is None:
        return title.what
    names = _names(lines[index], lines[index + 1 :], separator)
    roles = roles_of(names)
    if not title and not has_rates(roles) and (unknown := _unknown_table(above)):
        return unknown
    try:
        tables = {kind: positions_of(roles, kind) for kind in kinds_of(roles, title)}
    except RefusalError as refusal:
        raise RefusalError(f"{refusal} (columns: {_listed(names)})", index + 1) from None
    if not tables:
        if not roles.keys() & {"age", "other_table"} and re.search(
            r"asfr|\b12-[\s,;\"]", " ".join(lines[index : index + 2]), re.I
        ):
            raise RefusalError(f"it looks like rates, but lacks the columns Age and ASFR ({_listed(names)})", index + 1)
        return f"another table (columns: {_listed(names)})"
    if not title and (shape := other_shape(" ".join(above))):
        raise RefusalError(f"its heading says that it is {shape}, not by Lexis square")
    return Heading(above, title, separator, len(names), roles, tables)


def _find_names(lines: list[str]) -> tuple[int, str] | None:
    """The index and separator of the line that names the columns."""
    for index, line in enumerate(lines):
        if not re.search("[A-Za-z]", line):
            continue
        splits = {separator: [*filter(None, fields(line, separator))] for separator in _SEPARATORS}
        roles = {separator: roles_of(names) for separator, names in splits.items()}
        separator = max(_SEPARATORS, key=lambda each: len(roles[each]))
        known = roles[separator].keys()
        if len(known) < 2 or not known & {"year", "cohort", "age"} or title_in(_as_prose(line, separator)):
            continue
        following = next((later for later in lines[index + 1 :] if not is_blank(later)), "")
        if len(known) == len(splits[separator]) or _is_row_under(following, line, separator):
            # Tabs that line columns up, or stand between some names only, are white space.
            aligned = separator == "\t" and ("\t" not in following or "\t\t" in line.strip())
            return index, WHITE_SPACE if aligned else separator
    return None


def _is_row_under(row: str, line: str, separator: str) -> bool:
    """Whether `row` has numbers under the year and age of `line`, which prose about years and ages has not."""
    names, cells = fields(line, separator), fields(row, separator)
    roles = roles_of(names)
    keys = [roles[role][0] for role in ("year", "cohort", "age") if role in roles]
    numbers = all(re.search(r"\d", "".join(cells[at : at + 2])) for at in keys)
    return numbers and len(cells) >= sum(map(bool, names)) and looks_like_row(row) and not is_date_line(row)


def _names(line: str, below: list[str], separator: str) -> list[str]:
    names = fields(line, separator)
    while not names[-1]:
        names.pop()
    # R's write.table numbers the rows in a first column that has no name.
    rows = [fields(row, separator) for row in below[:5] if not is_blank(row)]
    numbered = all(len(row) == len(names) + 1 and row[0].isdigit() and row[-1] for row in rows)
    if len(rows) > 1 and numbered and len({row[0] for row in rows}) == len(rows):
        return ["", *names]
    return names


def _as_prose(line: str, separator: str) -> str:
    """A line above the table as it read before a spreadsheet quoted it or split it into cells."""
    if separator == WHITE_SPACE and not re.fullmatch(r'\s*".*"\s*', line):
        return line.strip(" \t")
    cells = [cell for cell in fields(line, separator) if cell]
    word_by_word = len(cells) > 2 and not any(" " in cell for cell in cells)
    if word_by_word:
        return " ".join(cells)
    return ", ".join(cell.rstrip(",") for cell in cells)


def _title(above: list[str]) -> Title | None:
    """HFD's title. Among a user's notes, the one that stands right above the date is HFD's."""
    dated = [line for line, following in pairwise(above) if is_date_line(following)]
    return next(filter(None, map(title_in, dated + above)), None)


def _unknown_table(lines: list[str]) -> str | None:
    """What a table holds that is headed and dated like HFD's, but is none that we know and does not speak of rates."""
    if len(lines) > 1 and is_date_line(lines[1]) and not re.search("fertility rate|asfr", lines[0], re.IGNORECASE):
        return f"a table titled '{lines[0][:100]}'"
    return None


def _without_names(lines: list[str]) -> str:
    """What a text without column names holds, unless it looks like rates."""
    filled = [line for line in lines if not is_blank(line)]
    if not filled:
        return "an empty file"
    title = title_in(filled[0].strip('"'))
    if title and title.kind is None:
        return title.what
    rows = [line for line in filled if looks_like_row(line) and not is_date_line(line)]
    if title and (rows or len(filled) <= 3):
        raise RefusalError(f"the title says {title.what}, but no line names the columns; it is damaged or cut off")
    if unknown := _unknown_table(filled):
        return unknown
    if len(rows) > len(filled) / 2 and all(sign.search("\n".join(filled)) for sign in _SIGNS_OF_RATES):
        raise RefusalError(
            "it looks like a table of rates, but has no header line with the columns Year, Age and ASFR "
            "(one row for each year and age)",
            lines.index(rows[0]) + 1,
        )
    return "no HFD table"


def _listed(names: list[str]) -> str:
    return ", ".join(name[:30] for name in names[:10] if name) + (", …" if len(names) > 10 else "")
