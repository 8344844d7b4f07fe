"""From the bytes of a text file to UTF-8 with plain line ends, and names in a Windows code page."""

import codecs
import re
import unicodedata
from dataclasses import dataclass

from warehouse.reading.model import RefusalError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "iso8859-2", "cp850", "mac-roman")
# The letters that each language of those code pages adds to a-z.
_LATIN = {
    "Albanian": "çë",
    "Catalan": "àçèéíïòóúü",
    "Croatian": "čćđšž",
    "Czech": "áčďéěíňóřšťúůýž",
    "Danish": "åæéø",
    "Estonian": "äõöšüž",
    "French": "àâçèéêëîïôùûüÿœ",
    "German": "äöüß",
    "Hungarian": "áéíóöőúüű",
    "Icelandic": "áæðéíóöøúýþ",
    "Italian": "àèéìòù",
    "Latvian": "āčēģīķļņšūž",
    "Lithuanian": "ąčęėįšųūž",
    "Polish": "ąćęłńóśźż",
    "Portuguese": "àáâãçéêíóôõú",
    "Romanian": "âăîşţ",
    "Slovak": "áäčďéíĺľňóôŕšťúýž",
    "Spanish": "áéíñóúü",
    "Swedish": "åäéö",
    "Turkish": "âçğıîöşûü",
}
_CYRILLIC = re.compile(r"[а-яёєіїґўђјљњћџѓѕќ]+")
_GREEK = re.compile(r"[α-ρσ-ωϊϋ]*[άέήίόύώΐ][α-ρσ-ωϊϋ]*ς?|[α-ω]{1,4}")


@dataclass(frozen=True)
class Text:
    data: bytes
    """UTF-8, with lines that end in LF."""
    legacy: bool
    """Whether the file is in a code page. Each byte then stands as its Latin-1 character: see `respelled`."""


def decoded(raw: bytes, *, whole: bool) -> Text:
    """The text of a file or, if not `whole`, of its head."""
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
            raw, legacy = raw.decode("latin-1").encode(), True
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
    for page in ("utf-8", *_CODE_PAGES):
        try:
            reading = tuple(name.encode("latin-1").decode(page) for name in names)
        except UnicodeDecodeError:
            continue
        if page == "utf-8":
            return list(reading)
        if all(map(_is_name, reading)):
            readings.setdefault(reading, page)
    if len(readings) == 1:
        return list(next(iter(readings)))
    if readings:
        first, second = list(readings)[:2]
        one, other = next(pair for pair in zip(first, second, strict=True) if pair[0] != pair[1])
        doubt = f"a name reads '{one}' in {readings[first]} but '{other}' in {readings[second]}"
    else:
        doubt = f"no usual one makes a name of {next(name for name in names if not name.isascii())!r}"
    raise RefusalError(f"its encoding is a code page that the file does not state, and {doubt}; save it as UTF-8")


def _is_name(name: str) -> bool:
    if any(not (char.isascii() or unicodedata.category(char) in ("Ll", "Lu") or char in "’–\xa0") for char in name):
        return False
    words = re.findall(r"[^\W\d_]+", name.replace("İ", "I"))
    return all(_is_word(word, capitals=name != name.lower()) for word in words if not word.isascii())


def _is_word(word: str, *, capitals: bool) -> bool:
    if not (word.islower() or word.istitle() or word.isupper()):
        return False
    lower = word.lower()
    greek = re.fullmatch("[Α-Ω]+", word) if word.isupper() else _GREEK.fullmatch(lower)
    if capitals and (greek or _CYRILLIC.fullmatch(lower)):
        return True
    accented = [letter for letter in lower if not letter.isascii()]
    return len(accented) <= 0.7 * len(word) + 0.5 and any(set(accented) <= set(more) for more in _LATIN.values())
