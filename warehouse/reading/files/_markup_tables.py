"""The tables of an HTML page or an XML spreadsheet. Many offices' "Excel" downloads are one of these."""

import re
from html.parser import HTMLParser

from warehouse.reading.files._encodings import decode_text
from warehouse.reading.files._sheets import check_cells

_TABLE = re.compile(rb"(\xef\xbb\xbf)?\s*(?=<).*?<(ss:)?(table|worksheet)\b", re.IGNORECASE | re.DOTALL)
_NUMBER = re.compile(r"\d[\d.,\s]*")
_FEWEST_NUMBERS = 6
"""With fewer, a table only arranges a page."""


def has_markup_table(head: bytes) -> bool:
    return bool(_TABLE.match(head))


def read_markup_tables(data: bytes) -> dict[str, list[list[str]]]:
    """The rows of each sheet. All tables of a page are one sheet. A merged cell is its first cell and blanks."""
    declared = re.search(rb"(?:charset|encoding)=[\"']?([\w-]+)", data[:4096])
    parser = _TableParser()
    parser.feed(decode_text(data, declared[1].decode() if declared else None))
    parser.close()
    if parser.open_tables:
        raise EOFError("a table has no end")
    return {
        name: [[cell.strip() for cell in row] for row in rows]
        for name, rows in parser.sheets.items()
        if sum(bool(_NUMBER.fullmatch(cell)) for row in rows for cell in row) >= _FEWEST_NUMBERS
    }


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, list[list[str]]] = {"Table": []}
        self.open_tables = 0
        self._rows = self.sheets["Table"]
        self._merged_until: dict[int, int] = {}
        """For each column, the last row that a cell above reaches down to."""
        self._column = self._width = 0
        self._in_cell = False
        self._in_footnote_mark = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.removeprefix("ss:"), {key.removeprefix("ss:"): value or "" for key, value in attrs}
        sizes = {key: int(value) for key, value in given.items() if value.isdecimal()}
        if tag == "worksheet":
            self._rows, self._merged_until = self.sheets.setdefault(given.get("name", "Table"), []), {}
        elif tag == "table":
            self.open_tables += 1
        elif tag in ("tr", "row", "caption"):
            check_cells(max(self._width, 1), max(len(self._rows), sizes.get("index", 0)))
            self._rows += [[] for _ in range(max(sizes.get("index", 0) - len(self._rows), 1))]
            self._column, self._in_cell = 0, False
        elif tag == "br":
            self.handle_data(" ")
        if tag in ("td", "th", "cell", "caption") and self._rows:
            across = sizes.get("colspan") or sizes.get("mergeacross", 0) + 1
            self._start_cell(sizes.get("index", 1) - 1, across, sizes.get("rowspan") or sizes.get("mergedown", 0) + 1)
        self._in_footnote_mark |= tag in ("sup", "comment")

    def _start_cell(self, column: int, across: int, down: int) -> None:
        column = max(column, self._column)
        while self._merged_until.get(column, 0) >= len(self._rows):
            column += 1
        self._column, self._in_cell = column + across, True
        self._width = max(self._width, self._column)
        check_cells(self._width, len(self._rows))
        self._rows[-1] += [""] * (column + 1 - len(self._rows[-1]))
        if down > 1:
            self._merged_until |= dict.fromkeys(range(column, self._column), len(self._rows) + down - 1)

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        self._in_footnote_mark &= tag not in ("sup", "comment")
        self._in_cell &= tag not in ("td", "th", "cell", "caption", "table")
        self.open_tables -= tag == "table" and self.open_tables > 0

    def handle_data(self, data: str) -> None:
        """A raised mark is set in brackets, so that it cannot become a digit of the number before it."""
        if self._in_cell:
            text = f" ({data.strip()})" if self._in_footnote_mark and data.strip() else data
            self._rows[-1][-1] = re.sub(r"\s+", " ", self._rows[-1][-1] + text).lstrip()
