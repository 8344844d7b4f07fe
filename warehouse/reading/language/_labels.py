"""Years, ages and birth orders in a label, alone or among other words."""

import re
from functools import lru_cache
from itertools import pairwise

from warehouse.reading.language._words import parse_label

Span = tuple[int, int]
"""The first and the last age of a label."""
OPEN_BELOW, OPEN_ABOVE = -1, 999
ALL_AGES: Span = (OPEN_BELOW, OPEN_ABOVE)
UNKNOWN_AGE: Span = (OPEN_ABOVE, OPEN_ABOVE)
ALL_ORDERS, UNKNOWN_ORDER = 0, 99

TO_ASCII = str.maketrans("−–—‐‑\x96~～〜－０１２３４５６７８９．", "----------0123456789.")
"""For dashes, and for the wide digits of East Asian tables."""
FOOTNOTE = r"[*†‡¹²³⁴⁵⁶⁷⁸⁹⁾]+|\(\w{1,3}\)|\[(?:note )?\w{1,3}\]|(?<= )\w\)"
_YEAR = r"(?:1[5-9]\d\d|2[0-2]\d\d)"
_PLAIN_YEAR = re.compile(r"(\d)[.,](\d{3})|(\d{1,4})(?:[.,]0+)?", re.ASCII)
_MARKED_YEAR = re.compile(
    rf"[XxYy]?({_YEAR})(?:(-\d\d-\d\d)(?:[ T]00:00:00)?| \[YR\1\]|JJ00|0{{6}}| ?(\d\)|(?<= )\d|{FOOTNOTE}|\D+))?",
    re.ASCII,
)
_YEAR_INSIDE = re.compile(rf"(?<![\d.,])({_YEAR})(?!\d|[.,]\d)({FOOTNOTE})?")
_ERAS = {"民國": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERA_YEAR = re.compile(rf"({'|'.join(_ERAS)}) ?([0-9]{{1,3}}|元) ?年?")
_YEAR_SPAN = re.compile(rf"(?<!\d){_YEAR} ?(?:-|_|to|/|,|bis|à) ?\d{{2,4}}(?!\d)")
_PART_OF_YEAR = re.compile(
    r"(?i)(?<![a-z])(q ?[1-4]|h[12]|m\d\d|jan\w*\W+(?!dec|dez)[a-z]{3,})\b|quarter|quartal|trimest"
)
_UNIT = re.compile(r"\b10{0,2}[ ,.]000|\b100(?= (wom|fem|fra|muj|don))|\d+ ?%", re.IGNORECASE)
_PLAINER = [
    (re.compile(pattern), plainer)
    for pattern, plainer in (
        (FOOTNOTE, ""),
        (r"(\w{4}.{12,}[^\W\d_]\)?) \d$", r"\1"),  # a footnote's number after a long label
        (r"(\d[A-Za-z]{3,})_\d\d?$", r"\1"),  # a column's number, as in Under20Years_2
        (r"^[A-Z]*\d\w*: (?=.*\d)", ""),  # the code before a label
        (r"(?<!\d)([1-5][05])([1-5][49])(?!\d)", r"\1-\2"),  # rate_1519
        (r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z])0(?=\d\d)", " "),  # Under20Years, AGE015
        (r"(?<=^X\d\d)\.$", "+"),  # R spells 45+ as X45.
    )
]
_AGE_TAGS = {"age", "year", "under", "over", "inclusive", "completed"}


def parse_year(text: str) -> tuple[int, str] | None:
    """The year that a label is, and the mark or words after it. Of a date, the month and day are the mark."""
    if found := _PLAIN_YEAR.fullmatch(text):
        return int(found[3] or found[1] + found[2]), ""
    if re.fullmatch(r"[12](\.\d{1,3})?[eE]\+?0?3", text, re.ASCII):
        return round(float(text)), ""
    if (found := _MARKED_YEAR.fullmatch(text)) and (mark := (found[2] or found[3] or "").strip()) not in ("+", "-"):
        return int(found[1]), mark
    return None


def is_other_period(text: str) -> bool:
    """Whether a label is several years, or a part of one."""
    text = text.translate(TO_ASCII)
    is_span = _YEAR_SPAN.search(text) and not re.search(r"\d{4}-\d\d-\d\d", text)
    return bool(is_span or (_YEAR_INSIDE.search(text) and _PART_OF_YEAR.search(text)))


@lru_cache(maxsize=20_000)
def split_year(text: str) -> tuple[int, str, str] | None:
    """The one year in a label such as `Births 2019*`, its mark, and the other words."""
    if not _YEAR_INSIDE.search(text := text.translate(TO_ASCII)):
        text = _ERA_YEAR.sub(lambda found: str(_ERAS[found[1]] + int(found[2].replace("元", "1"))), text)
    if is_other_period(text):
        return None
    if (alone := parse_year(text)) and re.search(r"\d{4}", text) and 1500 <= alone[0] < 2300:
        words = parse_label(alone[1])
        if len(alone[1]) <= 8 or words.has("projected", "provisional", "estimated", "break", "observed"):
            return (*alone, "") if not (words.measure or words.has("women", "male")) else (alone[0], "", alone[1])
    found = list(_YEAR_INSIDE.finditer(text))
    if len({each[1] for each in found}) != 1 or re.search(r"(?<!\d)(1519|1517|1819)(?!\d)", text):  # groups of ages
        return None
    return int(found[0][1]), found[0][2] or "", _tidy(_YEAR_INSIDE.sub(" ", text))


def _tidy(text: str) -> str:
    return re.sub(r"^[\s_,;:|.-]+|[\s_,;:|-]+$", "", re.sub(r"\(\s*\)|\[\W*\]|\s+", " ", text))


@lru_cache(maxsize=20_000)
def parse_age(text: str) -> Span | None:
    """`15`, `15 years`, `Y15`, `12-`, `under 20`, `15-19`, `15 to under 20`, `45+`, `Total`, `Not stated`."""
    if found := re.fullmatch(r"(\d{1,3})(?:[.,]0+)?", text, re.ASCII):
        return int(found[1]), int(found[1])
    if re.fullmatch(r"\d[.,]\d0*[eE]\+?0?1", text, re.ASCII):
        return int(text[0] + text[2]), int(text[0] + text[2])
    text = re.sub(FOOTNOTE, "", text.translate(TO_ASCII)).strip()
    parts = re.split(r"([0-9]+)", text)
    numbers, words = [int(part[:4]) for part in parts[1::2]], parse_label(" ".join(parts[::2]))
    if not numbers:
        is_total = words.has("total", "tfr") or text in ("T", "_T")
        return UNKNOWN_AGE if words.has("unknown") else ALL_AGES if is_total else None
    if len(numbers) > 2 or max(numbers) > 130 or re.fullmatch(r"\D*\d+[.,]\d\D*", text):
        return None
    if len(numbers) == 1:
        return _one_age(numbers[0], parts[0], parts[2])
    first, last = numbers
    exclusive = parse_label(parts[2]).has("under") or "<" in parts[2] or (first % 5 == 0 and last - first == 5)
    last -= exclusive or (text[0] == "[" and text[-1] in ")[")
    if first <= 15 and last >= 44:
        return ALL_AGES
    return (first, last) if first <= last else None


def _one_age(age: int, before: str, after: str) -> Span | None:
    ahead, behind = parse_label(before), parse_label(after)
    inclusive = ahead.has("inclusive") or any(sign in before for sign in "=≤≥+")
    if before.strip() == "-":  # a spreadsheet's form of 12-, or the first of some groups
        return (OPEN_BELOW, age) if 10 <= age <= 15 or age == 19 else None
    if ahead.has("over") or any(sign in before for sign in ">≥") or re.search(r"(\b|_)(ge|ab)\W*$", before, re.I):
        return age + (not inclusive and age % 5 == 4), OPEN_ABOVE  # "over 45" follows 44, and "over 49" follows 49
    if ahead.has("under", "inclusive") or any(sign in before for sign in "<≤"):
        return OPEN_BELOW, age - (ahead.has("under") or not inclusive)
    if re.search("未満|未滿|미만", after):
        return OPEN_BELOW, age - 1
    if behind.has("over", "under", "inclusive") or after.strip().startswith("-"):
        return (age, OPEN_ABOVE) if age > 30 else (OPEN_BELOW, age)
    return age, age


@lru_cache(maxsize=20_000)
def split_age(text: str) -> tuple[Span, str] | None:
    """The ages in a label such as `Fertility rate, females 15 to 19 years`, and the other words."""
    text = text.translate(TO_ASCII)[:300]
    if re.fullmatch(r"[-+\d.,eE]+", text) and not re.fullmatch(r"\d\d[.,]\d[1-9]", text):
        return (span, "") if (span := parse_age(text)) else None
    for pattern, plainer in _PLAINER:
        text = pattern.sub(plainer, text).strip()
    tokens = list(re.finditer(r"[0-9]+|[^\W\d_]+|\S", text))
    units = {at for found in _UNIT.finditer(text) for at in range(*found.span())}
    numbers = [
        at for at, each in enumerate(tokens) if re.fullmatch("[0-9]{1,3}", each[0]) and each.start() not in units
    ]
    if not numbers:
        return (span, text) if (span := parse_age(re.sub("[0-9]", "", text))) else None
    ranges = [(a, b) for a, b in pairwise(numbers) if b - a <= 4 and int(tokens[a][0]) < int(tokens[b][0])]
    first, last = max(ranges or [(at, at) for at in numbers], key=lambda pair: int(tokens[pair[0]][0]) >= 10)
    while first and _is_about_age(tokens[first - 1][0], "<>=≤≥[" + "-" * (first == 1)):
        first -= 1
    while last + 1 < len(tokens) and _is_about_age(tokens[last + 1][0], "+" + "-)[" * (last + 2 == len(tokens))):
        last += 1
    start, end = tokens[first].start(), tokens[last].end()
    rest = re.sub(r"(?<=\D)[ _]\d\d?$|^[^\W\d_]{1,3}_?$", "", f"{text[:start]} {text[end:]}".strip())
    return (span, _tidy(rest)) if (span := parse_age(text[start:end])) else None


def _is_about_age(token: str, signs: str) -> bool:
    words = parse_label(token)
    return words.tags <= _AGE_TAGS and not words.unknown if token.isalpha() else token in signs + "_"


def parse_order(text: str) -> tuple[int, bool] | None:
    """The birth order, and whether it includes the later ones."""
    words = parse_label(re.sub(r"(?<=\d)\.0$", "", text))
    if words.has("unknown"):
        return UNKNOWN_ORDER, False
    if words.has("all_orders") or (not words.numbers and words.has("total")) or text in ("T", "_T", ""):
        return ALL_ORDERS, False
    if len(words.numbers) == 1 and words.numbers[0] <= 20:
        beyond = re.match(r"\s*(>(?!=)|more than|over)", text, re.IGNORECASE)
        is_open = words.has("over", "inclusive") or bool(re.search(r"[>≥]|\d-$|subsequent|weitere|suivant", text))
        return words.numbers[0] + bool(beyond), is_open
    if len(words.numbers) == 2 and 5 <= words.numbers[0] < words.numbers[1] <= 20:  # "6 and 7" is summed into 5+
        return words.numbers[0], False
    return None
