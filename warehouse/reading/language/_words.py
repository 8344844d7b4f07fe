"""Look up the words of a title, a column's name or a cell in the vocabulary."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from warehouse.reading.language._vocabulary import ORDINALS, PHRASES, WORDS

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "æ": "ae", "ı": "i", "+": " plus ", "%": " percent ", "‰": " per 1000 "})
_PER_THOUSAND = re.compile("千対|每千人?|千分[比率]|(천 ?명|1,?000명)당")
_PER = re.compile(
    r"\b(?:per|pro|je|auf|pour|por(?: cada)?|na|op|pr|на|uz) ?"
    r"(?:(10{0,2} ?000|100)|(thousand|tausend|mille|mil|tusen)|(woman|female|frau|femme|mujer|donna|vrouw|kvinna))"
    r"\b(?: (?:women|females|frauen|femmes|mujeres|donne|kvinnor|kvinner|vrouwen|kobiet|zen|женщин)\b)?"
)
_THOUSANDS = re.compile(r"(?:[(\[x×*] ?|\bin |^)1[ ,.]?000(?:s|[)\]]|$)|(?<!\d)['’(]000|(?<![\d,. ])000s")
_PHRASES = {tags: re.compile(rf"(?<![\w#/])(?:{pattern})\b") for tags, pattern in PHRASES.items()}
_ANY_PHRASE = re.compile("|".join(pattern.pattern for pattern in _PHRASES.values()))
_ORDINAL_ENDING = re.compile(r"\b(\d) (?:st|nd|rd|th|er|ere|e|eme|o)\b")
_FIRSTBORN = re.compile(r"\b(?:firstborns?|erstgeb\w+|primogenit\w+|primipar\w+|nullipar\w+|forstfod\w+|eerstgeb\w+)")


@dataclass(frozen=True)
class Words:
    tags: frozenset[str]
    """Keys of the vocabulary."""
    sequence: tuple[str, ...]
    """The first tag of each known word but fillers, in their order."""
    unknown: tuple[str, ...]
    numbers: tuple[int, ...]
    """Those that are no part of `per`. Ordinals count."""
    order: int | None
    """The birth order that it names."""
    per: int | None
    """The number of women that a rate is given for."""

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    @property
    def is_of_men(self) -> bool:
        return self.has("male") and not self.has("women", "mother", "unknown", "aside")

    @property
    def measure(self) -> str | None:
        """Which of `rate`, `births` and `women` it says that the numbers are."""
        if self.has("rate") or self.per:
            return "rate"
        if self.has("births") or self.tags >= {"birth", "count"}:
            return "births"
        return "women" if self.has("exposure", "population") or self.tags >= {"women", "count"} else None


def _unaccented(text: str) -> str:
    apart = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", apart))


_TAGS = {word: tuple(tags.split()) for tags, words in WORDS.items() for word in _unaccented(words).split()}
_TAGS |= {word: ("ordinal", str(n)) for n, words in enumerate(ORDINALS, 1) for word in _unaccented(words).split()}
_STEMS = tuple(sorted((word[:-1] for word in _TAGS if word.endswith("*")), key=len, reverse=True))
_UNSPACED = re.compile("|".join(sorted((word for word in _TAGS if word >= "\u3000"), key=len, reverse=True)))


def fold(text: str) -> str:
    """Words and numbers with single spaces between them, without case, accents or punctuation."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", re.sub(r"['’]s\b", "s", text))
    text = _PER_THOUSAND.sub("‰", text)
    text = re.sub(r"(?i)\bmal(é|e\u0301)", "malee", text)  # the city: without its accent it would be a sex
    text = re.sub(r"\b(10{0,2})[,.'\s]000\b", r"\g<1>000", _unaccented(text))
    return " ".join(re.findall(r"[0-9]+|[^\W\d_]+", _UNSPACED.sub(r" \g<0> ", text)))


def _tags_of(word: str) -> tuple[str, ...]:
    if word.isdigit():
        return "number", word[:9]
    if word not in _TAGS and word.startswith(_STEMS):
        word = next(stem for stem in _STEMS if word.startswith(stem)) + "*"
    return _TAGS.get(word, ())


@lru_cache(maxsize=20_000)
def parse_label(text: str) -> Words:
    plain, per = fold(text[:1000]), None
    if found := _PER.search(plain):
        plain, per = _PER.sub("", plain), int((found[1] or "").replace(" ", "") or (1000 if found[2] else 1))
    plain = _FIRSTBORN.sub("first birth", _ORDINAL_ENDING.sub(r"#ordinal/\1", plain))
    if _ANY_PHRASE.search(plain):
        for tags, pattern in _PHRASES.items():
            plain = pattern.sub("#" + tags.replace(" ", "/"), plain)
    words = [(word, tuple(word[1:].split("/")) if word[0] == "#" else _tags_of(word)) for word in plain.split()]
    known = [tags or ("",) for _, tags in words if tags != ("filler",)]
    numbers = tuple(int(tags[1]) for tags in known if tags[0] in ("number", "ordinal"))
    found_tags = {tag for tags in known for tag in tags if tag and not tag.isdigit()}
    if _THOUSANDS.search(text) and not per:
        found_tags.add("thousands")
    unknown = tuple(word for word, tags in words if not tags)
    return Words(
        frozenset(found_tags), tuple(tags[0] for tags in known if tags[0]), unknown, numbers, _order(known), per
    )


def _order(words: list[tuple[str, ...]]) -> int | None:
    """As in "first births", "order 2" and "3. Kind", but not in "Table 1. Children" or "first quarter"."""
    words = [("",), *(word for word in words if word[0] != "over"), ("",)]
    for before, word, after in zip(words, words[1:], words[2:], strict=False):
        if word[0] in ("number", "ordinal") and int(word[1]) <= 20 and before[0] != "sheet":
            things = ("births", "birth", "child", "order") if word[0] == "ordinal" else ("child", "order")
            if before[0] == "order" or after[0] in things:
                return int(word[1])
    return None
