"""Names of places: in titles, and in labels that also hold a code or other words."""

import re
import unicodedata

from warehouse.reading._log import Log
from warehouse.reading.files._encodings import respelled
from warehouse.reading.language._numbers import is_missing
from warehouse.reading.language._words import fold, parse_label

CODE_BEFORE = re.compile(r"^(?:\d+|[A-Z]{2,3}\d*:) +|^[-.> ]+(?=\w)")
_LARGER = re.compile(r"(?i)\b(europ|asia|america|africa|oceania|world|nordic|scandinavia|baltic|oecd\b|eu\b|nation)")
_NAME = r"[^\W\d_a-z][^\W\d_]+(?:[- ][^\W\d_a-z][^\W\d_]+)*"


def spell_names(names: list[str], log: Log) -> list[str]:
    """One spelling for names that look the same: macOS stores accents apart, and web pages have no-break spaces."""
    names = respelled(names) if log.in_code_page else names
    return [unicodedata.normalize("NFC", name).replace("\xa0", " ").strip() for name in names]


def is_part_of_country(label: str, log: Log) -> bool:
    """Whether a label is neither a whole country nor something larger."""
    is_whole = log.country_code(label) or _LARGER.search(label) or parse_label(label).has("total")
    return not (is_whole or is_missing(label) or label == "0")


def is_proper_name(label: str) -> bool:
    """Whether a label begins as a proper name does, and its words mean nothing else."""
    words = parse_label(label)
    return bool(re.match(_NAME, label) and words.unknown and words.tags <= {"region"} and not label.isupper())


def strip_common_words(labels: list[str], *, in_titles: bool) -> list[str]:
    """Without what all labels add after a comma. Headings also lose their clauses on the table itself."""
    clauses = [re.split(r", |: " if in_titles else ", ", label) for label in labels]
    common = set.intersection(*(set(each[not in_titles :]) for each in clauses))

    def is_name(clause: str) -> bool:
        words = parse_label(clause)
        if in_titles:
            return clause not in common and not words.measure and not words.has("sheet")
        return clause not in common or bool(words.unknown) or not clause[:1].islower()

    stripped = [", ".join(filter(is_name, each)) for each in clauses]
    return stripped if all(stripped) and len(set(stripped)) == len(labels) else labels


def find_place(titles: list[str], log: Log, *, countries: bool) -> str:
    """The place that titles name, as in `Region: North` or `Births in the province of Soria`.

    With `countries`, a country counts too, also as a clause of titles that name no other place.
    """
    for line in titles:
        key, _, value = (part.strip(" #") for part in line.partition(":" if ":" in line else ","))
        value = strip_common_words([value], in_titles=False)[0]
        is_key = parse_label(key).sequence in (("region",), ("place",), ("country",)) and not parse_label(key).unknown
        is_region = is_proper_name(value) and is_part_of_country(value, log) and len(value) < 60
        if is_key and (countries if log.country_code(value) else is_region):
            return value
        for word, name in re.findall(rf"(\w+) (?:of |de )?(?=({_NAME}))", line) if parse_label(line).measure else ():
            is_name = is_part_of_country(name, log) and len(parse_label(name).unknown) == len(fold(name).split())
            if parse_label(word).sequence == ("region",) and not word.endswith("s") and is_name:
                return name
    clauses = [clause.strip() for line in titles[:4] for clause in re.split("[,:]", line)] if countries else []
    found = {clause for clause in clauses if len(clause) > 3 and log.country_code(clause)}
    words = [word for clause in clauses if clause not in found for word in re.findall(_NAME, clause)]
    return found.pop() if len(found) == 1 and not any(map(is_proper_name, words)) else ""
