"""Where the rows of a table end, and the notes below them."""

import re

from warehouse.reading.heading import Heading
from warehouse.reading.labels import FOOTNOTE, age_label, year_label
from warehouse.reading.lines import WHITE_SPACE, as_prose, fields, is_blank, looks_like_row
from warehouse.reading.values import is_number
from warehouse.reading.words import said

_NOTE = re.compile(
    rf'[\s"]*(#|```|©|(data )?(source|note|downloaded|exported|generated|citation)s?\b|{FOOTNOTE}|\w\) )', re.IGNORECASE
)
_LONGEST = 20_000


def span_of_rows(data: bytes, heading: Heading) -> tuple[int, int]:
    """Where the rows begin and end. A note below them begins like one, or follows an empty line."""
    start = 0
    for _ in range(heading.line):
        start = data.find(b"\n", start) + 1 or len(data)
    filled = (
        len(data.rstrip(b"\n \t,;|")) if is_blank(data[-200:].decode(errors="replace").replace("\n", "")) else len(data)
    )
    end = position = found if (found := data.find(b"\n", filled)) >= 0 else len(data)
    while position > start and end - position < _LONGEST:
        begin = max(start, data.rfind(b"\n", start, position) + 1)
        line = data[begin:position].decode(errors="replace")
        is_note = _is_note(line, heading.separator, ended=position < len(data))
        if _has_key(line, heading) or (looks_like_row(line) and not is_note):
            break
        if is_blank(line) or is_note:
            end = begin - 1
        position = begin - 1
    return start, end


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
    is_prose = len(cells) <= 2 and any(" " in cell for cell in cells) and not is_number(cells[-1])
    return ended and separator != WHITE_SPACE and is_prose and separator not in cells[0][:8]


def notes_below(data: bytes, heading: Heading) -> list[str]:
    _, end = span_of_rows(data, heading)
    lines = data[end:].strip(b"\n \t,;|")[: 2 * _LONGEST].decode(errors="replace").split("\n")
    return [as_prose(line, heading.separator) for line in lines if not is_blank(line)]
