"""Find the files inside zips, gzip files and workbooks. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, TYPE_CHECKING, cast

from warehouse.errors import FertempoError
from warehouse.reading.files import _limits as limits
from warehouse.reading.files import _sheets as sheets
from warehouse.reading.files._markup_tables import has_markup_table, read_markup_tables
from warehouse.reading.files._signatures import binary_format, unread_format
from warehouse.reading.model import CUT_OFF, RefusalError, Skipped

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

HEAD_BYTES = 65_536
_HEAD_ROWS = 400
ARCHIVE_FAULTS = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    ValueError,
    RuntimeError,
    OSError,
)
"""What the standard library raises for a damaged archive."""

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_XZ_OR_BZIP2 = re.compile(rb"\xfd7zXZ|BZh[1-9]1AY&SY")


@dataclass(frozen=True)
class Member:
    """A file that may hold a table. `read` gives all of it, until the walk moves on."""

    name: str
    head: bytes
    read: Callable[[], bytes]
    gzip_head: bytes = b""
    """The first bytes of the gzip file that directly holds it, with that file's name and comment."""
    open: Callable[[], IO[bytes]] | None = None
    """A stream from its start, for a file too large to `read`. The caller keeps its memory within bounds."""
    sheet: str = ""
    """Its name in a workbook."""
    file: str = ""
    """What messages call the file that it is, or lies in."""


def place(label: str, member: str) -> str:
    return f"{label} ({member})" if member else label


class Walk:
    """One pass through one source, which counts what it unpacks against the limits.

    With `data_formats`, Parquet, Stata, SPSS and R files are members too, xz and bzip2 are unpacked, and tables in
    HTML or XML are sheets. Without it they are passed over, as they were when older archives' files were first read.
    """

    def __init__(self, label: str, *, data_formats: bool = False) -> None:
        self._label = label
        self._data_formats = data_formats
        self._unpacked = 0
        self._count = 0

    def members(
        self, stream: IO[bytes], name: str = "", depth: int = 0, gzip_head: bytes = b""
    ) -> Iterator[Member | Skipped]:
        if depth > limits.MAX_NESTING:
            raise self._error(name, f"archives are nested deeper than the limit of {limits.MAX_NESTING}")
        with self._unpacking(name):
            head = stream.read(HEAD_BYTES)
            if head.startswith(b"\x1f\x8b"):
                with gzip.GzipFile(fileobj=self._rewound(stream, name, depth)) as unpacked:
                    yield from self.members(cast(IO[bytes], unpacked), name, depth + 1, head[:1024])
            elif self._data_formats and _XZ_OR_BZIP2.match(head):
                packed = self._rewound(stream, name, depth)
                with bz2.BZ2File(packed) if head.startswith(b"BZ") else lzma.LZMAFile(packed) as plain:
                    yield from self.members(cast(IO[bytes], plain), name, depth + 1)
            elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield from self._zip(self._rewound(stream, name, depth), name, depth)
            elif head.startswith(_OLD_OFFICE):
                yield from self._sheets(self._rewound(stream, name, depth), name, certain=False)
            elif head[257:262] == b"ustar":
                yield Skipped(name, "a tar archive, which must be unpacked first")
            elif (what := unread_format(head)) and not (self._data_formats and binary_format(head)):
                yield Skipped(name, what)
            elif self._data_formats and (tables := self._markup_tables(head, stream, name)):
                for sheet, rows in tables.items():
                    text = sheets.as_text(rows, 0)
                    yield Member(
                        _inside(name, sheet), text[:HEAD_BYTES], partial(bytes, text), sheet=sheet, file=self._label
                    )
            else:
                whole, anew = partial(self._whole, stream, name), partial(self._stream, stream, name)
                yield Member(name, head, whole, gzip_head, anew, file=self._label)

    def _zip(self, stream: IO[bytes], name: str, depth: int) -> Iterator[Member | Skipped]:
        with zipfile.ZipFile(stream) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            self._spend(sum(entry.file_size for entry in entries), len(entries))
            for entry in entries:
                limits.check_bytes(entry.file_size, place(self._label, _inside(name, entry.filename)))
            paths = set(archive.namelist())
            if paths & {"xl/workbook.xml", "xl/workbook.bin"} or _is_open_spreadsheet(archive):
                sheets.check_extent(archive)
                yield from self._sheets(stream, name, certain=True)
            elif paths & {"[Content_Types].xml", "META-INF/manifest.xml"}:
                yield Skipped(name, "an office document")
            elif not entries:
                yield Skipped(name, "an empty zip")
            else:
                for entry in entries:
                    yield from self._entry(archive, entry, _inside(name, entry.filename), depth + 1)

    def _entry(
        self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str, depth: int
    ) -> Iterator[Member | Skipped]:
        if "__MACOSX" in entry.filename.split("/"):
            yield Skipped(name, "macOS metadata")
        elif entry.flag_bits & 1:
            raise self._error(name, "it is protected by a password; unpack it first")
        else:
            with self._unpacking(name), archive.open(entry) as stream:
                yield from self.members(stream, name, depth)

    def _sheets(self, stream: IO[bytes], name: str, *, certain: bool) -> Iterator[Member | Skipped]:
        from python_calamine import CalamineError, CalamineWorkbook

        stream.seek(0)
        try:
            workbook = CalamineWorkbook.from_filelike(stream)
            if not workbook.sheet_names:
                yield Skipped(name, "a workbook without sheets")
            for sheet in workbook.sheet_names:
                cells = workbook.get_sheet_by_name(sheet)
                if cells.end:
                    sheets.check_cells(cells.end[1] + 1, cells.end[0] + 1)
                head, whole = _sheet_text(cells, _HEAD_ROWS)[:HEAD_BYTES], partial(_sheet_text, cells)
                yield Member(_inside(name, sheet), head, whole, sheet=sheet, file=self._label)
        except CalamineError as error:
            if certain:
                raise self._error(name, f"the workbook is damaged ({error})") from error
            yield Skipped(name, "an office document that is no readable workbook")

    def _markup_tables(self, head: bytes, stream: IO[bytes], name: str) -> dict[str, list[list[str]]]:
        return read_markup_tables(self._whole(stream, name)) if has_markup_table(head) else {}

    def _rewound(self, stream: IO[bytes], name: str, depth: int) -> IO[bytes]:
        """The stream from its start. One that is being unpacked moves into memory, where seeking is cheap."""
        if depth:
            return io.BytesIO(self._whole(stream, name))
        stream.seek(0)
        return stream

    def _whole(self, stream: IO[bytes], name: str) -> bytes:
        buffer = io.BytesIO()
        with self._unpacking(name):
            stream.seek(0)
            while chunk := stream.read(4 * limits.MEGABYTE):
                buffer.write(chunk)
                limits.check_bytes(buffer.tell(), place(self._label, name))
        if isinstance(stream, gzip.GzipFile | bz2.BZ2File | lzma.LZMAFile):  # unlike a zip, these declare no size
            self._spend(buffer.tell(), 0)
        return buffer.getvalue()

    def _stream(self, stream: IO[bytes], name: str) -> IO[bytes]:
        with self._unpacking(name):
            stream.seek(0)
        return stream

    def _spend(self, size: int, count: int) -> None:
        self._unpacked += size
        self._count += count
        limits.check_unpacked(self._unpacked, self._count, self._label)

    @contextmanager
    def _unpacking(self, name: str) -> Iterator[None]:
        try:
            yield
        except RefusalError as error:
            raise self._error(name, str(error)) from None
        except NotImplementedError as error:
            raise self._error(name, f"it is packed in a way that cannot be read ({error}); unpack it first") from error
        except ARCHIVE_FAULTS as error:
            raise self._error(name, f"the archive is damaged or cut off ({error}); {CUT_OFF}") from error

    def _error(self, name: str, cause: str) -> FertempoError:
        return FertempoError(f"{place(self._label, name)}: {cause}.")


def _inside(outer: str, inner: str) -> str:
    return f"{outer}/{inner}" if outer else inner


def _is_open_spreadsheet(archive: zipfile.ZipFile) -> bool:
    return "mimetype" in archive.namelist() and archive.read("mimetype").endswith(b"opendocument.spreadsheet")


def _sheet_text(cells: "CalamineSheet", rows: int | None = None) -> bytes:
    return sheets.as_text(islice(cells.iter_rows(), rows), cells.start[1]) if cells.start else b""
