"""Tell the rows of numbers from the headers, headings and notes around them."""

import re
from dataclasses import dataclass, field

import numpy as np

from warehouse.reading.language._labels import FOOTNOTE, OPEN_ABOVE, TO_ASCII, split_age, split_year
from warehouse.reading.language._numbers import is_missing, is_number
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._grid import WHITE_SPACE, Grid

_NOTE = re.compile(
    rf"#|```|©|sep ?=|(data )?(source|note|downloaded|exported|generated|citation|last (modified|updated))s?\b|"
    rf"{FOOTNOTE}|\w\) ",
    re.IGNORECASE,
)
_MOST_BLOCKS = 20_000


class Contents:
    """What each distinct cell of a grid is, as arrays that its codes index."""

    def __init__(self, texts: list[str]) -> None:
        self.number, self.sign, self.symbol, self.age = (np.zeros(len(texts), bool) for _ in range(4))
        """`sign` is one for nil or missing, `symbol` such a one without letters, and `age` an age in words."""
        self.year, self.whole = np.zeros(len(texts), np.int32), np.full(len(texts), -1, np.int64)
        for code, text in enumerate((text.translate(TO_ASCII) for text in texts[1:]), 1):
            if re.fullmatch(r"\d{1,15}([.,]0+)?", text, re.ASCII):
                self.whole[code] = int(re.split("[.,]", text)[0])
            self.number[code] = self.whole[code] >= 0 or is_number(text)
            if self.number[code] and not re.match(r"[12]\d{3}(?![.,]\d*[1-9])", text):
                continue
            self.sign[code] = is_missing(text)
            self.symbol[code] = self.sign[code] and not re.search(r"\w", text)
            if len(text) < 200 and re.search("[0-9]", text):
                year, age = split_year(text), None if self.number[code] else split_age(text)
                self.year[code] = year[0] if year and not year[2] else 0
                self.age[code] = bool(age and not year and age[0][1] >= 10 and _is_mostly_age(*age))
        self.filled = np.arange(len(texts)) > 0


def _is_mostly_age(span: tuple[int, int], rest: str) -> bool:
    """`Region 12` is no age, but `Rate, 15-19` is."""
    return not rest or span[0] < span[1] < OPEN_ABOVE


@dataclass
class Block:
    """Rows of numbers under one header, with no heading between them."""

    rows: np.ndarray
    header: list[int]
    above: list[str]
    """The lines over the header, the nearest last."""
    under: list[str]
    """The headings between the header and the rows."""


@dataclass
class Page:
    blocks: list[Block] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)
    """The rows below the numbers, and those between them that begin like a note."""


def is_note(text: str) -> bool:
    return bool(_NOTE.match(text)) or parse_label(text[:30]).sequence[:1] in (("source",), ("remark",))


def find_blocks(grid: Grid, contents: Contents, header_lines: range | None = None) -> Page:
    """With `header_lines`, those are the only header, and every row below them that has two cells is one of numbers."""
    is_data, is_axis = _classify_rows(grid, contents, header_lines)
    page, filled = Page(), grid.count(contents.filled)
    edges = np.flatnonzero(np.diff(np.r_[False, is_data, False])).reshape(-1, 2)[: _MOST_BLOCKS + 1]
    if len(edges) > _MOST_BLOCKS:
        edges[-1, 1] = np.flatnonzero(is_data)[-1] + 1
    header: list[int] = []
    above: list[str] = []
    under: list[str] = []
    done = 0
    for start, stop in edges.tolist():
        between = list(range(done, start))
        if page.blocks:
            page.notes += [at for at in between if is_note(grid.prose(at))]
            between = [at for at in between if at not in page.notes[-len(between) :]]
        if header_lines is not None and not page.blocks:
            own = [at for at in between if grid.lines[at] in header_lines]
        elif not page.blocks or (header_lines is None and _starts_anew(grid, between, is_axis, header, done - 1)):
            own = _find_header(grid, between, filled, start)
        else:
            own = []
        if own or not page.blocks:
            header, first = own, own[0] if own else start if header_lines is not None else 0
            lines = [at for at in between if at < first] if own or header_lines is not None else []
            above = _replace_nearest(
                above, [grid.prose(at) for at in (_last_paragraph(grid, lines) if above else lines)]
            )
            between = [at for at in between if at >= first and at not in own and not _numbers_columns(grid.row(at))]
        blank = [at for at in between if filled[at] > 1 and page.blocks and grid.separator != WHITE_SPACE]
        under = _replace_nearest(under, [grid.prose(at) for at in between if at not in blank])
        page.blocks.append(Block(np.r_[blank, start:stop].astype(np.int64), header, above, under))
        done = stop
    page.notes += range(done, len(filled))
    return page


def _replace_nearest(old: list[str], new: list[str]) -> list[str]:
    """A heading replaces the last one of its level; the levels above it hold on."""
    return old[: max(0, len(old) - len(new))] + new


def _last_paragraph(grid: Grid, rows: list[int]) -> list[int]:
    gaps = [at for at in range(1, len(rows)) if grid.lines[rows[at]] > grid.lines[rows[at - 1]] + 1]
    return rows[max(gaps, default=0) :]


def _reach(cells: list[str]) -> int:
    return max(at for at, cell in enumerate(cells) if cell)


def _starts_anew(grid: Grid, rows: list[int], is_axis: np.ndarray, header: list[int], last_row: int) -> bool:
    """Whether rows between the numbers hold a header, and not just headings, flags and labels without values."""
    reach = min(_reach(grid.row(at)) for at in (last_row, *header[-1:]))
    return any(
        is_axis[at] or (sum(map(bool, cells)) > 1 and _reach(cells) >= reach and len(cells[_reach(cells)]) > 1)
        for at, cells in zip(rows, map(grid.row, rows), strict=True)
    )


def _numbers_columns(cells: list[str]) -> bool:
    """Whether a row is `A 1 2 3`, as under the header of a printed table."""
    numbers = [cell.strip("()") for cell in cells if re.fullmatch(r"\(?\d+\)?", cell)]
    return len(numbers) > 2 and numbers == [str(at + 1) for at in range(len(numbers))] and len(numbers) < 40


def _find_header(grid: Grid, rows: list[int], filled: np.ndarray, first_data: int) -> list[int]:
    """From the bottom up: the rows that are needed to tell the columns apart, and those that name the labels."""
    candidates = [at for at in rows if filled[at] > 1 and not _numbers_columns(grid.row(at))][::-1]
    if grid.separator == WHITE_SPACE:
        return candidates[:1]
    data = grid.row(first_data)
    margin = min(next(at for at, cell in enumerate(grid.row(row)) if cell) for row in (first_data, *candidates[:1]))
    header: list[int] = []
    for row in candidates[:8]:
        columns = list(zip(*(_pad(grid.row(at), _reach(data) + 1) for at in header), strict=True))
        labels = [each for each, cell in zip(columns, data, strict=False) if is_number(cell)]
        needed = not header or len(set(labels)) < len(labels) or (len(labels) > 1 and not any(labels[-1]))
        if not needed and grid.row(row)[margin] and (any(columns[margin]) or not _names_labels(grid.row(row)[margin])):
            break
        is_apart = bool(header and set(range(row + 1, header[0])) & set(rows) - set(candidates))
        if (is_apart and not needed) or (header and is_note(grid.prose(row))):
            break
        header.insert(0, row)
    return header


def _names_labels(text: str) -> bool:
    words = parse_label(text)
    return len(text) < 40 and not text.endswith(":") and not (words.has("sheet") or words.per or words.has("rate"))


def _pad(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def _classify_rows(grid: Grid, contents: Contents, header_lines: range | None) -> tuple[np.ndarray, np.ndarray]:
    """Which rows hold values, and which are headers of years or ages."""
    filled, numbers, signs, ages, years = map(
        grid.count, (contents.filled, contents.number, contents.sign, contents.age, contents.year > 0)
    )
    places = np.where(grid.cells > 0, np.arange(len(grid.cells), dtype=np.int32), len(grid.cells))
    first = grid.cells[np.minimum.reduceat(places, grid.starts[:-1])]
    keys = ages + years
    is_data = (filled > 1) & ((numbers > contents.number[first]) | ((signs > 0) & (keys + numbers > 0)))
    last = grid.cells[np.maximum.reduceat(np.where(grid.cells > 0, places, 0), grid.starts[:-1])]
    is_data |= (filled > 1) & contents.sign[last] & ~contents.sign[first] & ((signs > 1) | contents.symbol[last])
    is_axis = np.zeros(len(filled), bool)
    if header_lines is None:
        is_axis = _find_axes(grid, contents, is_data, numbers, years, ages)
        is_data &= ~is_axis
    else:
        is_data = (filled > 1) & (grid.lines >= header_lines.stop) & (is_data | (not grid.separator))
    if not grid.separator or not is_data.any():
        return is_data, is_axis
    usual = np.bincount(grid.widths[is_data]).argmax()
    noted = np.array([not number and is_note(text) for text, number in _first_cells(grid, contents, first)])[first]
    odd = (grid.widths != usual) | (numbers + signs < 2) | np.array([text.endswith(":") for text in grid.texts])[first]
    is_data &= ~(noted & odd)
    # A line with a number among the titles, such as `Table,3`, is no row of the table.
    in_run = is_data & (np.r_[is_data[1:], False] | (numbers + signs >= np.median((numbers + signs)[is_data])))
    start = int(in_run.argmax()) if in_run.any() else len(is_data)
    inside = (np.arange(len(filled)) > start) & ~is_axis & ~noted
    is_data[:start] = False
    sure = np.flatnonzero(is_data)
    # Rows without values: each has its one year or age where the other rows have theirs.
    for row in np.flatnonzero(inside & ~is_data & ((signs > 0) | (keys + numbers > 0)) & (keys <= 2)).tolist():
        before = grid.cells[slice(*grid.starts[sure[sure.searchsorted(row) - 1] :][:2])]
        own = grid.cells[grid.starts[row] : grid.starts[row + 1]][: len(before)]
        ours, theirs = (_kinds(contents, each) for each in (own, before[: len(own)]))
        is_key = ((ours > 0) & (ours == theirs)).any() and (filled[row] == 1 or row < sure[-1] or ours.max() > 1)
        is_key = is_key and (row < sure[-1] or is_data[row - 1])
        is_data[row] = is_key or (filled[row] > 1 and signs[row] > 0 and row < sure[-1])
    # The labels before a first value that is missing
    while (
        start > 1
        and not is_axis[start - 1]
        and filled[start - 1] > 1
        and 0 < keys[start - 1] <= 2
        and ages[start - 1] <= 1
        and years[start - 1] <= 1
        and _same_keys(grid, contents, start - 1, start)
    ):
        start -= 1
        is_data[start] = True
    return is_data, is_axis


def _first_cells(grid: Grid, contents: Contents, first: np.ndarray) -> list[tuple[str, bool]]:
    used = np.zeros(len(grid.texts), bool)
    used[first] = True
    return list(zip(grid.texts, contents.number | ~used, strict=True))


def _kinds(contents: Contents, codes: np.ndarray) -> np.ndarray:
    """3 for a year, 2 for an age in words, 1 for a number that may be an age, else 0."""
    whole = contents.whole[codes]
    return np.select([contents.year[codes] > 0, contents.age[codes], (whole >= 10) & (whole <= 120)], [3, 2, 1])


def _same_keys(grid: Grid, contents: Contents, row: int, other: int) -> bool:
    ours, theirs = (_kinds(contents, grid.cells[grid.starts[at] : grid.starts[at + 1]]) for at in (row, other))
    return any(a > 1 and a == b for a, b in zip(ours, theirs, strict=False))


def _find_axes(
    grid: Grid, contents: Contents, is_data: np.ndarray, numbers: np.ndarray, years: np.ndarray, ages: np.ndarray
) -> np.ndarray:
    """The rows whose numbers are all years, or ages in steps of one or five."""
    small = grid.count((contents.whole >= 0) & (contents.whole <= 120))
    by_year = (years > 0) & (numbers == grid.count(contents.number & (contents.year > 0))) & ((ages == 0) | (years > 2))
    by_year &= (years > 1) | (grid.count(contents.sign) == 0)
    by_age = (years == 0) & (small == numbers) & (small + ages >= 3) & ((small >= 3) | (ages >= 3))
    plain = np.flatnonzero(is_data & ~by_year & ~by_age)
    sample = plain[:: max(1, len(plain) // 200)]
    is_axis = np.zeros(len(numbers), bool)
    corners = set()
    for row in np.flatnonzero(by_year | by_age)[:200_000].tolist():
        codes = grid.cells[grid.starts[row] : grid.starts[row + 1]]
        is_first = not len(plain) or row < plain[0]
        if by_year[row]:
            places = np.flatnonzero(contents.year[codes])
            steps = np.diff(np.unique(contents.year[codes[places]]))
            is_series = len(steps) > 0 and ((steps == 1).mean() >= 0.5 or not (steps % 5).any())
            in_year_column = len(sample) and (contents.year[grid.column(sample, places[0])] > 0).mean() > 0.4
            corner = tuple(codes[: places[0]].tolist())
            is_total = any(parse_label(grid.texts[code]).has("total", "tfr") for code in corner)
            is_run = len(steps) > 1 and (steps == 1).all()  # counts in the thousands may look like years, but not so
            is_axis[row] = is_run or (
                not in_year_column and (is_first or corner in corners or (is_series and not is_total))
            )
            corners |= {corner} if is_axis[row] else set()
        else:
            values = contents.whole[codes][contents.whole[codes] >= 0]
            steps = np.diff(np.unique(values))
            is_series = len(steps) >= 2 and max((steps == 1).mean(), (steps == 5).mean()) >= 0.7
            in_order = len(values) > 1 and np.isin(np.diff(values), (0, 1, 5)).mean() >= 0.7
            spelled = len(set(codes[contents.age[codes]].tolist())) >= 3
            fertile = len({*values.tolist()} & {*range(15, 50)})
            is_ages = (
                is_series
                and in_order
                and ((fertile > 4 - is_first and values.max() >= 30) or _numbers_columns(grid.row(row)))
            )
            is_axis[row] = spelled or is_ages
    return is_axis
