"""Find the files inside zips, gzip files and workbooks. Nothing is written to disk."""

import csv
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, cast

from warehouse.errors import FertempoError
from warehouse.reading.files import _limits as limits
from warehouse.reading.model import CUT_OFF, Skipped

HEAD_BYTES = 65_536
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

_NOT_TABLES = {
    b"%PDF": "a PDF document",
    b"\x00\x05\x16\x07": "macOS metadata",
    b"\x00\x00\x00\x01Bud1": "macOS metadata",
    b"7z\xbc\xaf": "a 7z archive, which must be unpacked first",
    b"Rar!\x1a": "a RAR archive, which must be unpacked first",
    b"\xfd7zXZ": "an xz archive, which must be unpacked first",
    b"BZh91AY": "a bzip2 archive, which must be unpacked first",
    b"PAR1": "a Parquet file, which must be saved as CSV first",
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Member:
    """A file that may hold a table. `read` gives all of it, until the walk moves on."""

    name: str
    head: bytes
    read: Callable[[], bytes]


def place(label: str, member: str) -> str:
    return f"{label} ({member})" if member else label


class Walk:
    """One pass through one source, which counts what it unpacks against the limits."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._unpacked = 0
        self._count = 0

    def members(self, stream: IO[bytes], name: str = "", depth: int = 0) -> Iterator[Member | Skipped]:
        if depth > limits.MAX_NESTING:
            raise self._error(name, f"archives are nested deeper than the limit of {limits.MAX_NESTING}")
        with self._unpacking(name):
            head = stream.read(HEAD_BYTES)
            if head.startswith(b"\x1f\x8b"):
                with gzip.GzipFile(fileobj=self._rewound(stream, head, name, depth)) as unpacked:
                    yield from self.members(cast(IO[bytes], unpacked), name, depth + 1)
            elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield from self._zip(self._rewound(stream, head, name, depth), name, depth)
            elif head.startswith(_OLD_OFFICE):
                yield from self._sheets(self._rewound(stream, head, name, depth), name, certain=False)
            elif head[257:262] == b"ustar":
                yield Skipped(name, "a tar archive, which must be unpacked first")
            elif what := next((what for mark, what in _NOT_TABLES.items() if head.startswith(mark)), None):
                yield Skipped(name, what)
            else:
                yield Member(name, head, lambda: self._whole(stream, head, name))

    def _zip(self, stream: IO[bytes], name: str, depth: int) -> Iterator[Member | Skipped]:
        with zipfile.ZipFile(stream) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            self._spend(sum(entry.file_size for entry in entries), len(entries))
            for entry in entries:
                limits.check_bytes(entry.file_size, place(self._label, _inside(name, entry.filename)))
            paths = set(archive.namelist())
            if paths & {"xl/workbook.xml", "xl/workbook.bin"} or _is_open_spreadsheet(archive):
                self._check_extent(archive, name)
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

    def _check_extent(self, workbook: zipfile.ZipFile, name: str) -> None:
        """A sheet is loaded as a full rectangle, so one stray cell far away could take all memory."""
        for path in workbook.namelist():
            with workbook.open(path) as part:
                extent = re.search(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', part.read(4096))
            if extent:
                width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(extent[1])))
                if width * int(extent[2]) > limits.MAX_SHEET_CELLS:
                    corner = (extent[1] + extent[2]).decode()
                    raise self._error(
                        name, f"too large: a sheet reaches cell {corner}; the limit is {limits.MAX_SHEET_CELLS:,} cells"
                    )

    def _sheets(self, stream: IO[bytes], name: str, *, certain: bool) -> Iterator[Member | Skipped]:
        from python_calamine import CalamineError, CalamineWorkbook

        stream.seek(0)
        try:
            workbook = CalamineWorkbook.from_filelike(stream)
            if not workbook.sheet_names:
                yield Skipped(name, "a workbook without sheets")
            for sheet in workbook.sheet_names:
                text = _as_text(workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
                yield Member(_inside(name, sheet), text[:HEAD_BYTES], io.BytesIO(text).read)
        except CalamineError as error:
            if certain:
                raise self._error(name, f"the workbook is damaged ({error})") from error
            yield Skipped(name, "an office document that is no readable workbook")

    def _rewound(self, stream: IO[bytes], head: bytes, name: str, depth: int) -> IO[bytes]:
        """The stream from its start. One that is being unpacked moves into memory, where seeking is cheap."""
        if depth:
            return io.BytesIO(self._whole(stream, head, name))
        stream.seek(0)
        return stream

    def _whole(self, stream: IO[bytes], head: bytes, name: str) -> bytes:
        buffer = io.BytesIO()
        buffer.write(head)
        with self._unpacking(name):
            while chunk := stream.read(4 * limits.MEGABYTE):
                buffer.write(chunk)
                limits.check_bytes(buffer.tell(), place(self._label, name))
        if isinstance(stream, gzip.GzipFile):  # unlike a zip, it does not declare its size
            self._spend(buffer.tell(), 0)
        return buffer.getvalue()

    def _spend(self, size: int, count: int) -> None:
        self._unpacked += size
        self._count += count
        limits.check_unpacked(self._unpacked, self._count, self._label)

    @contextmanager
    def _unpacking(self, name: str) -> Iterator[None]:
        try:
            yield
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


def _as_text(rows: list[list]) -> bytes:
    """A sheet as CSV with one line per row or, if whole lines were pasted into one column, as those lines."""
    cells = [[_cell_text(cell) for cell in row] for row in rows]
    if all(sum(map(bool, row)) <= 1 for row in cells):
        return "".join("".join(row) + "\n" for row in cells).encode()
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue().encode()


def _cell_text(cell: object) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).replace("\n", " ")
