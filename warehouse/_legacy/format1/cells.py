"""Split the rows of a table into columns, with pandas' C parser."""

import io
import re

import numpy as np
import pandas as pd

from warehouse._legacy.format1.columns import COLLECTION_ROLES, POPULATION_ROLES
from warehouse._legacy.format1.heading import WHITE_SPACE, Heading, fields, is_blank, looks_like_row
from warehouse._legacy.format1.layouts import COUNT_KINDS, RATE_KINDS
from warehouse.reading.model import CUT_OFF, RefusalError

_NOTE = re.compile(r'[\s"]*(#|```|©|(data )?(source|note|downloaded|exported|generated|citation)s?\b)', re.IGNORECASE)


def read_cells(data: bytes, heading: Heading) -> pd.DataFrame:
    """The columns by position, indexed by line number: floats where they are plainly numbers, else categories."""
    start = 0
    for _ in range(heading.line):
        start = data.find(b"\n", start) + 1 or len(data)
    end = _end_of_rows(data, start, heading)
    if end <= start:
        raise RefusalError(f"no rows follow the column names; if the file is cut off, {CUT_OFF}", heading.line)
    if (null := data.find(b"\0", start)) >= 0:
        raise RefusalError(f"the file is damaged: it holds zero bytes; {CUT_OFF}", data.count(b"\n", 0, null) + 1)
    if end == len(data):
        _check_last_line(data[max(start, end - 20_000) :], heading, data.count(b"\n") + 1)

    rows = memoryview(data)[start:end]
    sample = bytes(rows[:4096]).decode(errors="replace").split("\n")
    width = 1 + max(heading.width, *(len(fields(line, heading.separator)) for line in sample))
    body = b"".join([heading.separator.join(map(str, range(width))).encode(), b"\n", rows])
    numbers = {at for table in heading.tables.values() for name, at in table.items() if name not in ("time", "age")}
    try:
        cells = _split(body, heading, width, numbers)
        plain = all(_is_plain(cells[at].to_numpy(), heading) for at in numbers)
    except ValueError:
        plain = False
    return _whole_rows(cells if plain else _split(body, heading, width, set()), body, heading)


def _is_plain(numbers: np.ndarray, heading: Heading) -> bool:
    """Whether pandas' reading stands. Counts that all lie below 1,000 may have had a point between the thousands."""
    may_be_grouped = heading.point_may_group and any(kind in COUNT_KINDS for kind in heading.tables)
    return not np.isinf(numbers).any() and (not may_be_grouped or bool((numbers >= 1000).any()))


def _split(body: bytes, heading: Heading, width: int, numbers: set[int]) -> pd.DataFrame:
    used = {at for table in heading.tables.values() for at in table.values()}
    used.update(at for role in (*POPULATION_ROLES, *COLLECTION_ROLES) for at in heading.roles.get(role, []))
    # Of any other column we only need to know whether a cell is empty.
    types = {at: "float64" if at in numbers else "object" if at in used else "S1" for at in range(width)}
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
            raise _wrong_width(int(found[2]), heading, heading.line + int(found[1]) - 1) from error
        found = re.search(r"starting at row (\d+)", str(error))
        line = heading.line + int(found[1]) if found else None
        raise RefusalError("a quotation mark is never closed: the file is damaged or cut off", line) from error
    for at in used - numbers:  # read_csv's own categories would turn 01001 into a number
        codes, spellings = pd.factorize(cells[at].to_numpy())
        cells[at] = pd.Categorical.from_codes(codes, pd.Index(spellings, dtype="str"), validate=False)
    cells.index = pd.RangeIndex(heading.line + 1, heading.line + 1 + len(cells))
    return cells


def _whole_rows(cells: pd.DataFrame, body: bytes, heading: Heading) -> pd.DataFrame:
    """Drop empty rows; refuse rows with more or fewer fields than there are columns."""
    empty = np.column_stack([_is_empty(cells[at]) for at in cells])
    blank = np.asarray(empty.all(axis=1))
    maybe_short, long = ~blank & empty[:, heading.width - 1], ~np.asarray(empty[:, heading.width :].all(axis=1))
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
    return cells.loc[~blank] if blank.any() else cells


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


def _end_of_rows(data: bytes, start: int, heading: Heading) -> int:
    """Where the last row ends. A note below it begins like one, or follows an empty line."""
    time = next(iter(heading.tables.values()))["time"]
    end = position = len(data)
    while position > start and end - position < 4096:
        begin = max(start, data.rfind(b"\n", start, position) + 1)
        line = data[begin:position].decode(errors="replace")
        cells = fields(line, heading.separator)
        has_year = len(cells) > time and re.fullmatch(r"[\d.,]+", cells[time])
        if has_year or (looks_like_row(line) and not _NOTE.match(line)):
            break
        if is_blank(line) or _NOTE.match(line):
            end = begin - 1
        position = begin - 1
    return end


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
