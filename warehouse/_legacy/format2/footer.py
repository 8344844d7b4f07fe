"""Where the rows of a table end, and the notes below them."""

import re

from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.labels import FOOTNOTE, age_label, year_label
from warehouse._legacy.format2.lines import WHITE_SPACE, as_prose, fields, is_blank, looks_like_row
from warehouse._legacy.format2.values import is_number
from warehouse._legacy.format2.words import said

_NOTE = re.compile(
    rf'[\s"]*(#|```|©|(data )?(source|note|downloaded|exported|generated|citation)s?\b|{FOOTNOTE}|\w\) )', re.IGNORECASE
)
_LONGEST = 20_000
_MOST_LINES = 200
_BLANK = b'\n \t,;|"'


def span_of_rows(data: bytes, heading: Heading) -> tuple[int, int]:
    """Where the rows begin and end. A note below them begins like one, or follows an empty line."""
    start = 0
    for _ in range(heading.line):
        start = data.find(b"\n", start) + 1 or len(data)
    end = position = len(data)
    for _ in range(_MOST_LINES):
        if (filled := _end_of_text(data, start, position)) < position:
            end = position = filled
        begin = max(start, data.rfind(b"\n", start, position) + 1)
        line = data[begin:position][:_LONGEST].decode(errors="replace")
        is_note = _is_note(line, heading.separator, ended=position < len(data))
        if position <= start or _has_key(line, heading) or (looks_like_row(line) and not is_note):
            break
        position = begin - 1
        if is_note:
            end = position
    return start, end


def _end_of_text(data: bytes, start: int, position: int) -> int:
    """Where the last line before `position` ends that is not empty."""
    filled, step = position, 200
    while filled > start:
        begin = max(start, filled - step)
        filled, step = begin + len(data[begin:filled].rstrip(_BLANK)), 2 * step
        if filled > begin:
            return found if (found := data.find(b"\n", filled, position)) >= 0 else position
    return min(start, position)


def _has_key(line: str, heading: Heading) -> bool:
    """Whether the line has a year, or in a table with years as columns an age, where rows have it."""
    cells, table = fields(line, heading.separator), next(iter(heading.tables.values()))
    at, label = (table["time"], year_label) if table["time"] < heading.width else (table["age"], age_label)
    if len(cells) <= at or not (re.fullmatch(r"[\d.,]+", cells[at]) or label(cells[at])):
        return False
    if heading.across or not is_number(cells[at]) or len(cells[at]) < 3:  # may be a footnote's number, or its text
        return any(is_number(cell) or cell in ("-", ".") for cell in cells[at + 1 :]) or len(line) < 8
    return True


def _is_note(line: str, separator: str, *, ended: bool) -> bool:
    if _NOTE.match(line) or said(line[:30]).sequence[:1] in (("source",), ("remark",)):
        return True
    cells = [cell for cell in fields(line, separator) if cell]
    is_prose = (len(cells) == 1 or (len(cells) == 2 and " " in "".join(cells))) and not is_number(cells[-1])
    return ended and separator != WHITE_SPACE and is_prose and separator not in cells[0][:8]


def notes_below(data: bytes, heading: Heading) -> list[str]:
    _, end = span_of_rows(data, heading)
    if (first := len(data) - len(data[end:].lstrip(_BLANK))) == len(data):
        return []
    lines = data[data.rfind(b"\n", 0, first) + 1 : first + 2 * _LONGEST].decode(errors="replace").split("\n")
    return [as_prose(line, heading.separator) for line in lines if not is_blank(line)]
