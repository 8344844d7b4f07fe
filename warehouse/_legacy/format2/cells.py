"""Split the rows of a table into columns, with pandas' C parser."""

import io
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from warehouse._legacy.format2.footer import span_of_rows
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.lines import WHITE_SPACE, fields
from warehouse._legacy.format2.roles import POPULATION_ROLES
from warehouse._legacy.format2.values import kept
from warehouse._legacy.format2.wide import melted
from warehouse.reading.model import COUNT_KINDS, CUT_OFF, RATE_KINDS, RefusalError

_EMPTY_LINES = re.compile(rb'\n[\n\t ,;|"]{20,}\n')


def read_cells(data: bytes, heading: Heading) -> pd.DataFrame:
    """The columns by position, indexed by line number: floats where they are plainly numbers, else categories."""
    start, end = span_of_rows(data, heading)
    if end <= start:
        raise RefusalError(f"no rows follow the column names; if the file is cut off, {CUT_OFF}", heading.line)
    if (null := data.find(b"\0", start)) >= 0:
        raise RefusalError(f"the file is damaged: it holds zero bytes; {CUT_OFF}", data.count(b"\n", 0, null) + 1)
    if end == len(data):
        _check_last_line(data[max(start, end - 20_000) :], heading, data.count(b"\n") + 1)

    rows, lines = _without_long_gaps(memoryview(data)[start:end], heading.line + 1)
    sample = bytes(rows[:4096]).decode(errors="replace").split("\n")
    width = 1 + max(heading.width, *(len(fields(line, heading.separator)) for line in sample))
    body = b"".join([heading.separator.join(map(str, range(width))).encode(), b"\n", rows])
    cells = _whole_rows(_fastest(body, heading, width, lines), body, heading)
    if cells.empty:
        raise RefusalError("no rows follow the column names", heading.line)
    cells = cells.iloc[:, : heading.width].copy(deep=heading.width > 90)  # pandas warns of a hundred separate columns
    return melted(_filled_down(cells, heading), heading.across, heading.width)


def _without_long_gaps(rows: memoryview, first: int) -> tuple[memoryview | bytes, Callable[[Any], Any]]:
    """The rows without long runs of empty lines, and the line number of a row of those, from its position."""
    pieces, before, lost, position = [], [0], [0], 0
    samples = b"x".join(rows[at : at + 100] for at in range(0, len(rows), 20_000))
    for gap in _EMPTY_LINES.finditer(rows) if _EMPTY_LINES.search(samples) else ():  # few gaps do no harm
        pieces.append(bytes(rows[position : gap.start() + 1]))
        before.append(before[-1] + pieces[-1].count(b"\n"))
        lost.append(lost[-1] + gap[0].count(b"\n") - 1)
        position = gap.end()
    dense = b"".join([*pieces, rows[position:]]) if pieces else rows
    return dense, lambda row: first + row + np.asarray(lost)[np.searchsorted(before, row, "right") - 1]


def _filled_down(cells: pd.DataFrame, heading: Heading) -> pd.DataFrame:
    """A label that stands only in the first row of each block, as merged cells do, holds for the whole block."""
    for role in (
        () if heading.is_hfds else ("year", "cohort", "age", "order", "sex", "measure", "named", *POPULATION_ROLES)
    ):
        for at in heading.roles.get(role, []):
            if at < heading.width and cells[at].dtype == "category" and "" in cells[at].cat.categories:
                empty = (cells[at] == "").to_numpy()
                if not empty[0] and empty.mean() >= 0.5 and (empty[:-1] | empty[1:]).mean() > 0.9:
                    cells[at] = cells[at].cat.remove_categories("").ffill()
    return cells


def _fastest(body: bytes, heading: Heading, width: int, lines: Callable[[Any], Any]) -> pd.DataFrame:
    """The cells by the fastest way that loses nothing."""
    for short in (True, False) if heading.is_hfds else (False,):
        with suppress(ValueError):
            cells = _split(body, heading, width, heading.numbers, lines, short=short)
            if all(_is_plain(cells[at].to_numpy(), heading) for at in heading.numbers):
                return cells
    return _split(body, heading, width, set(), lines)


def _is_plain(numbers: np.ndarray, heading: Heading) -> bool:
    """Whether pandas' reading stands. Counts that all lie below 1,000 may have had a point between the thousands."""
    may_be_counts = "value" in heading.roles or any(kind in COUNT_KINDS for kind in heading.tables)
    may_be_grouped = heading.point_may_group and may_be_counts
    return not np.isinf(numbers).any() and (not may_be_grouped or bool((numbers >= 1000).any()))


def _split(
    body: bytes, heading: Heading, width: int, numbers: set[int], lines: Callable[[Any], Any], *, short: bool = False
) -> pd.DataFrame:
    """`short` texts are read as eight bytes, which is faster. Raises ValueError if one fills them."""
    text = "S8" if short else "object"
    used = heading.numbers | heading.texts
    # Of any other column we only need to know whether a cell is empty.
    types = {at: "float64" if at in numbers else text if at in used else "S1" for at in range(width)}
    try:
        cells = pd.read_csv(
            io.BytesIO(body),
            sep=r"\s+" if heading.separator == WHITE_SPACE else heading.separator,
            header=0,
            names=range(width),
            dtype=types,
            na_values={at: [".", "NA"] for at in numbers},  # type: ignore[misc]
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if found := re.search(r"in line (\d+), saw (\d+)", str(error)):
            raise _wrong_width(int(found[2]), heading, int(lines(int(found[1]) - 2))) from error
        found = re.search(r"starting at row (\d+)", str(error))
        line = int(lines(int(found[1]) - 1)) if found else None
        raise RefusalError("a quotation mark is never closed: the file is damaged or cut off", line) from error
    for at in used - numbers:  # read_csv's own categories would turn 01001 into a number
        codes, spellings = pd.factorize(cells[at].to_numpy().view(np.uint64) if short else cells[at].to_numpy())
        if short:
            spellings = np.char.decode(spellings.view("S8"), "ascii")
            if (np.char.str_len(spellings) == 8).any():
                raise ValueError("a text may be longer")
        cells[at] = pd.Categorical.from_codes(codes, pd.Index(spellings, dtype="str"), validate=False)
    cells.index = pd.Index(lines(np.arange(len(cells))))
    return cells


def _whole_rows(cells: pd.DataFrame, body: bytes, heading: Heading) -> pd.DataFrame:
    """Drop empty rows; refuse rows with more or fewer fields than there are columns."""
    empty = np.stack([_is_empty(cells[at]) for at in cells])
    blank = np.asarray(empty.all(axis=0))
    maybe_short, long = ~blank & empty[heading.width - 1], ~np.asarray(empty[heading.width :].all(axis=0))
    if maybe_short.any() or long.any():
        text = np.frombuffer(body + b"\n", np.uint8)
        ends = np.flatnonzero(text == ord("\n"))
        if heading.separator != WHITE_SPACE and len(ends) == len(cells) + 1:
            separators = np.diff(np.searchsorted(np.flatnonzero(text == ord(heading.separator)), ends))
            maybe_short &= separators < heading.width - 1
        for row in np.flatnonzero(maybe_short | long).tolist():
            found = fields(body[ends[row] + 1 : ends[row + 1]].decode(), heading.separator)
            if len(found) < heading.width or long[row]:
                raise _wrong_width(len(found), heading, int(cells.index[row]), found)
    return kept(cells, ~blank)


def _is_empty(column: pd.Series) -> np.ndarray:
    if column.dtype == "float64":
        return np.zeros(len(column), bool)
    if column.dtype == "category":
        return (column == "").to_numpy()
    return column.to_numpy() == b""


def _wrong_width(count: int, heading: Heading, line: int, found: list[str] | None = None) -> RefusalError:
    cause = f"the row has {count} fields, but there are {heading.width} columns"
    if found:
        cause += f": '{' '.join(found)[:80]}'"
    if count > heading.width and heading.separator == WHITE_SPACE:
        cause += "; a name with spaces needs quotes"
    elif count > heading.width and heading.separator == ",":
        cause += "; a name with a comma, or a decimal comma, needs quotes"
    return RefusalError(cause, line)


def _check_last_line(tail: bytes, heading: Heading, line: int) -> None:
    """A last line without a line end may be whole, as in some of HFD's files, or cut off."""
    *before, last = (fields(row, heading.separator) for row in tail.decode(errors="replace").split("\n")[-60:])
    if len(last) < heading.width:
        raise RefusalError(f"the file is cut off in the middle of a row; {CUT_OFF}", line)
    at = heading.width - 1
    kinds = [kind for kind, table in heading.tables.items() if at in table.values()]
    above = [row[at] for row in before[1:] if len(row) > at]
    if kinds and len(last) == heading.width and _is_cut_number(last[at], above, is_rate=kinds[0] in RATE_KINDS):
        raise RefusalError(f"the file is cut off in the middle of a number ('{last[at]}'); {CUT_OFF}", line)


def _is_cut_number(cell: str, above: list[str], *, is_rate: bool) -> bool:
    numeric = [number for number in above if number[:1].isdigit()]
    if not numeric or cell == "." or not re.fullmatch(r"[\d.,]*([eE][-+]?\d?)?", cell):
        return False
    if not cell:
        return "" not in above
    places = {_decimals(number) for number in numeric}
    padded = len(places) == 1 and (len(numeric) > 50 or any(number.endswith("0") for number in numeric))
    if cell[-1] in ".,eE-+" or (padded and _decimals(cell) < places.pop()):
        return True
    below_one = is_rate and all(re.match(r"0|.*[eE]-", number) for number in numeric)
    return below_one and bool(re.fullmatch(r"[1-9]([.,]\d*)?([eE]-0)?", cell))  # what is left of 2e-05


def _decimals(number: str) -> int:
    found = re.search(r"[.,](\d*)$", number)
    return len(found[1]) if found else 0
