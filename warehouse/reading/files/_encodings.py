"""From the bytes of a text file to UTF-8 with plain line ends, and names in a Windows code page."""

import codecs
from contextlib import suppress
from dataclasses import dataclass

from warehouse.reading.files._code_pages import CODE_PAGES, detect_code_page, is_name
from warehouse.reading.model import RefusalError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OFTEN_DECLARED_WRONGLY = ("iso-8859-1", "latin1")
"""Files that say so are mostly in Windows' superset of it."""


@dataclass(frozen=True)
class Text:
    data: bytes
    """UTF-8, with lines that end in LF."""
    legacy: bool
    """Whether the file is in a code page. Each byte then stands as its Latin-1 character: see `respelled`."""


def decode_text(raw: bytes, declared: str | None = None) -> str:
    """The text of a whole file. A code page that it `declared` counts only if it is not Unicode after all."""
    text = decoded(raw, whole=True)
    if not text.legacy:
        return text.data.decode()
    raw = text.data.decode().encode("latin-1")
    if declared and declared.lower() not in _OFTEN_DECLARED_WRONGLY:
        with suppress(LookupError, UnicodeError):
            return raw.decode(declared)
    return raw.decode(detect_code_page(raw) or "cp1252", "replace")


def decoded(raw: bytes, *, whole: bool, detect: bool = False) -> Text:
    """The text of a file or, if not `whole`, of its head.

    With `detect`, a file whose words show its code page is decoded from that, and is not `legacy`.
    """
    if wide := _wide_encoding(raw):
        try:
            raw = raw.decode(wide, "strict" if whole else "replace").encode()
        except UnicodeError as error:
            raise RefusalError(f"its {wide.upper()} text is damaged or cut off") from error
    while raw.startswith(codecs.BOM_UTF8):
        raw = raw.removeprefix(codecs.BOM_UTF8)
    legacy = False
    if not raw.isascii():
        try:
            codecs.getincrementaldecoder("utf-8")().decode(raw, final=whole)
        except UnicodeDecodeError:
            page = detect_code_page(raw) if detect else None
            raw, legacy = raw.decode(page or "latin-1", "replace").encode(), page is None
    if b"\r" in raw:
        raw = raw.replace(b"\r", b"") if b"\r\n" in raw[:4096] else raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Text(raw.removesuffix(b"\x1a"), legacy)


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > len(raw[:400]) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def respelled(names: list[str]) -> list[str]:
    """Names from a legacy file, in the only code page in which they all read as words.

    A few names among millions of digits are too little for statistical detection, which then guesses.
    """
    if all(name.isascii() for name in names):
        return names
    readings: dict[tuple[str, ...], str] = {}
    for page in ("utf-8", *CODE_PAGES):
        try:
            reading = tuple(name.encode("latin-1").decode(page) for name in names)
        except UnicodeDecodeError:
            continue
        if page == "utf-8":
            return list(reading)
        if all(map(is_name, reading)):
            readings.setdefault(reading, page)
    if len(readings) == 1 or [*readings.values()] == ["cp1252", "cp850"]:  # DOS is too rare to raise a doubt
        return list(next(iter(readings)))
    if readings:
        first, second = list(readings)[:2]
        one, other = next(pair for pair in zip(first, second, strict=True) if pair[0] != pair[1])
        doubt = f"a name reads '{one}' in {readings[first]} but '{other}' in {readings[second]}"
    else:
        doubt = f"no usual one makes a name of {next(name for name in names if not name.isascii())!r}"
    raise RefusalError(f"its encoding is a code page that the file does not state, and {doubt}; save it as UTF-8")
