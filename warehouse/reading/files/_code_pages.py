"""Tell the code page of text that is not Unicode, by whether it reads as words.

A few words among millions of digits are too little for statistical detectors, which then guess.
"""

import re
import unicodedata
from collections.abc import Iterable

from warehouse.reading.language._vocabulary import WORDS

CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "iso8859-2", "cp850", "mac-roman")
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
# What nearly every table of births has, in languages that their letters don't give away (Turkish reads as Icelandic).
_USUAL_TEXTS: dict[str, Iterable[str]] = {
    "cp1254": ("yaş", "Yaş", "yıl", "Yıl", "oğum", "oğurgan", "hızı"),
    "cp949": "세연령별출산율생아수시점전국합계모의년항목단위명",
    "cp932": "歳年齢階級出生率数母の総合計特殊全国次女性人口",
    "cp950": "歲年齡別生育率出數總計婦女母人口區域單位",
    "gb18030": "岁年龄别生育率出数总计妇女母人口地区单位",
}
_KNOWN = {word for words in WORDS.values() for word in words.split()}
_NOT_ASCII_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
_ASCII = set(map(chr, range(128)))
_SAMPLE_BYTES = 1_000_000
_SAMPLE_WORDS = 300


def detect_code_page(raw: bytes) -> str | None:
    """The code page in which the text reads better than in any that gives other letters, or None."""
    sample = raw[:_SAMPLE_BYTES]
    found, page = max((_count_usual(sample, page, usual), page) for page, usual in _USUAL_TEXTS.items())
    if found >= 2:
        return page
    words = list(dict.fromkeys(_NOT_ASCII_WORD.findall(sample)))[:_SAMPLE_WORDS]
    readings: dict[tuple[str, ...], str] = {}
    for page in CODE_PAGES:
        readings.setdefault(tuple(word.decode(page, "replace") for word in words), page)
    scores = {page: _count_words(reading) for reading, page in readings.items()}
    known = {page for reading, page in readings.items() if not _KNOWN.isdisjoint(map(str.lower, reading))}
    if len(known := {page for page in known if scores[page] == len(words)}) == 1:
        return known.pop()
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    is_clear = scores[best] >= max(2, 0.7 * len(words)) and all(scores[page] < scores[best] for page in others)
    return best if is_clear else None


def _count_usual(sample: bytes, page: str, usual: Iterable[str]) -> int:
    """How many of the usual texts the text has, if it is valid but for a character cut off at its end."""
    text = sample.decode(page, "replace")
    return 0 if "\ufffd" in text[:-1] else sum(each in text for each in usual)


def _count_words(reading: tuple[str, ...]) -> int:
    """How many of the texts are words of the one language that most of them fit."""
    words = [set(word.replace("İ", "I").lower()) - _ASCII for word in reading if is_name(word, any_case=True)]
    alphabets = [
        *_LATIN.values(),
        "абвгдежзийклмнопрстуфхцчшщъыьэюяёєіїґўђјљњћџѓѕќ",
        "αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐ",
    ]
    return max(sum(word <= {*alphabet, *"’–\xa0"} for word in words) for alphabet in alphabets)


def is_name(name: str, *, any_case: bool = False) -> bool:
    """Whether it reads as words. Cyrillic and Greek need a capital letter, unless `any_case`."""
    if any(not (char.isascii() or unicodedata.category(char) in ("Ll", "Lu") or char in "’–\xa0") for char in name):
        return False
    words = re.findall(r"[^\W\d_]+", name.replace("İ", "I"))
    return all(_is_word(word, capitals=any_case or name != name.lower()) for word in words if not word.isascii())


def _is_word(word: str, *, capitals: bool) -> bool:
    if not (word.islower() or word.istitle() or word.isupper()):
        return False
    lower = word.lower()
    greek = re.fullmatch("[Α-Ω]+", word) if word.isupper() else _GREEK.fullmatch(lower)
    if capitals and (greek or _CYRILLIC.fullmatch(lower)):
        return True
    accented = [letter for letter in lower if not letter.isascii()]
    return len(accented) <= 0.7 * len(word) + 0.5 and any(set(accented) <= set(more) for more in _LATIN.values())
