"""Tell a file's format from its first bytes."""

import re

_BINARY_FORMATS = {
    "Parquet": re.compile(rb"PAR1[\x00-\x1f]"),
    "Stata": re.compile(rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01\x00"),
    "SPSS": re.compile(rb"\$FL[23]@\(#\)"),
    "R": re.compile(rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n"),
}
_STATA = "a Stata file, which must be saved as CSV first (export delimited)"
_NOT_TABLES = {
    b"%PDF": "a PDF document",
    b"\x00\x05\x16\x07": "macOS metadata",
    b"\x00\x00\x00\x01Bud1": "macOS metadata",
    b"7z\xbc\xaf": "a 7z archive, which must be unpacked first",
    b"Rar!\x1a": "a RAR archive, which must be unpacked first",
    b"\xfd7zXZ": "an xz archive, which must be unpacked first",
    b"BZh91AY": "a bzip2 archive, which must be unpacked first",
    b"PAR1": "a Parquet file, which must be saved as CSV first",
    b"<stata_dta>": _STATA,
    **{bytes([release, order, 1, 0]): _STATA for release in range(110, 116) for order in (1, 2)},
    b"$FL2@(#)": "an SPSS file, which must be saved as CSV first",
    b"$FL3@(#)": "an SPSS file, which must be saved as CSV first",
    bytes(12) + b"\xc2\xea\x81\x60": "a SAS file, which must be saved as CSV first (PROC EXPORT)",
    **dict.fromkeys((b"X\n\0\0\0", b"RDX2\n", b"RDX3\n"), "R's own data, which must be saved as CSV first (write.csv)"),
    b"ARROW1": "an Arrow or Feather file, which must be saved as CSV first",
    b"SQLite format 3": "an SQLite database, whose table must be saved as CSV first",
}


def binary_format(head: bytes) -> str | None:
    """The name of the statistical package or format whose data this is."""
    return next((name for name, signature in _BINARY_FORMATS.items() if signature.match(head)), None)


def unread_format(head: bytes) -> str | None:
    """What the file is, if it is known to be neither text nor a workbook."""
    return next((what for mark, what in _NOT_TABLES.items() if head.startswith(mark)), None)
