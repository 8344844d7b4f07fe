"""The labels of years, ages and birth orders, whether they stand in cells or above columns."""

import re
from functools import lru_cache

from warehouse._legacy.format2.words import said

Span = tuple[int, int]
"""The first and the last age of a label."""
OPEN_BELOW, OPEN_ABOVE = -1, 999
TOTAL: Span = (OPEN_BELOW, OPEN_ABOVE)
UNKNOWN: Span = (OPEN_ABOVE, OPEN_ABOVE)
ALL_ORDERS, UNKNOWN_ORDER = 0, 99

DASHES = str.maketrans("−–—‐‑\x96~～", "--------")
FOOTNOTE = r"[*†‡¹²³⁴⁵⁶⁷⁸⁹⁾]+|\(\w{1,3}\)|\[(?:note )?\w{1,3}\]|(?<= )\w\)"
_SINGLE_AGE = re.compile(r"(\d{1,3})(?:[.,]0+)?", re.ASCII)
_PLAIN_YEAR = re.compile(r"(\d)[.,](\d{3})|(\d{1,4})(?:[.,]0+)?", re.ASCII)
_MARKED_YEAR = re.compile(rf"[XxYy]?(\d{{4}})(?:-\d\d-\d\d(?: 00:00:00)?| \[YR\1\]| ?(\d\)|{FOOTNOTE}|\D+))?", re.ASCII)


def year_label(text: str) -> tuple[int, str] | None:
    """The year, and the mark or words after it."""
    if found := _PLAIN_YEAR.fullmatch(text):
        return int(found[3] or found[1] + found[2]), ""
    if re.fullmatch(r"[12](\.\d{1,3})?[eE]\+?0?3", text, re.ASCII):
        return round(float(text)), ""
    if (found := _MARKED_YEAR.fullmatch(text)) and (mark := (found[2] or "").strip()) not in ("+", "-"):
        return int(found[1]), mark
    return None


@lru_cache(maxsize=4096)
def age_label(text: str) -> Span | None:
    """`15`, `15 years`, `Y15`, `12-`, `under 20`, `15-19`, `15 to under 20`, `45+`, `Total`, `Not stated`."""
    if found := _SINGLE_AGE.fullmatch(text):
        return int(found[1]), int(found[1])
    text = re.sub(FOOTNOTE, "", text.translate(DASHES)).strip()
    parts = re.split(r"([0-9]+)", text)
    numbers, words = [int(part[:4]) for part in parts[1::2]], said(" ".join(parts[::2]))
    if not numbers:
        if words.has("unknown"):
            return UNKNOWN
        summary = words.has("total", "tfr", "rate") or words.tags == {"harmless"}  # as "Mean age" below the ages
        return TOTAL if summary or text in ("T", "_T", "TOT") else None
    if len(numbers) > 2 or max(numbers) > 130 or re.fullmatch(r"\D*\d+[.,]\d\D*", text):
        return None
    if len(numbers) == 1:
        return _one_age(numbers[0], parts[0], parts[2])
    first, last = numbers
    exclusive = said(parts[2]).has("under") or "<" in parts[2] or (first % 5 == 0 and last - first == 5)
    last -= exclusive or (text[0] == "[" and text[-1] in ")[")
    if words.has("total", "tfr") or (first <= 15 and last >= 44):
        return TOTAL
    return (first, last) if first <= last else None


def _one_age(age: int, before: str, after: str) -> Span | None:
    ahead, behind = said(before), said(after)
    inclusive = ahead.has("inclusive") or any(sign in before for sign in "=≤≥+")
    if before.strip() == "-":  # a spreadsheet's form of 12-, or the first of some groups
        return (OPEN_BELOW, age) if 10 <= age <= 15 or age == 19 else None
    if ahead.has("over") or any(sign in before for sign in ">≥") or re.search(r"(\b|_)(ge|ab)\W*$", before, re.I):
        return age + (not inclusive and age % 5 == 4), OPEN_ABOVE  # "over 45" follows 44, and "over 49" follows 49
    if ahead.has("under", "inclusive") or any(sign in before for sign in "<≤"):
        return OPEN_BELOW, age - (ahead.has("under") or not inclusive)
    if re.search("未満|미만", after):
        return OPEN_BELOW, age - 1
    if behind.has("over", "under", "inclusive") or after.strip().startswith("-"):
        return (age, OPEN_ABOVE) if age > 30 else (OPEN_BELOW, age)
    return age, age


def order_label(text: str) -> tuple[int, bool] | None:
    """The birth order, and whether it includes the later ones."""
    words = said(re.sub(r"(?<=\d)\.0$", "", text))
    if words.has("unknown"):
        return UNKNOWN_ORDER, False
    if words.has("all_orders") or (not words.numbers and words.has("total")) or text in ("T", "_T"):
        return ALL_ORDERS, False
    if len(words.numbers) == 1 and words.numbers[0] <= 20:
        beyond = re.match(r"\s*(>(?!=)|more than|over)", text, re.IGNORECASE)
        is_open = words.has("over", "inclusive") or bool(re.search(r"[>≥]|\d-$|subsequent|weitere|suivant", text))
        return words.numbers[0] + bool(beyond), is_open
    if len(words.numbers) == 2 and 5 <= words.numbers[0] < words.numbers[1] <= 20:  # "6 and 7" is summed into 5+
        return words.numbers[0], False
    return None
