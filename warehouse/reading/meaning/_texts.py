"""What the words around a table say of it: its titles, its notes, its sheet's name and the names of its keys.

A word counts where it labels the numbers. In passing, it is at most named to the user.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from warehouse.reading.language._labels import FOOTNOTE, is_other_period, split_year
from warehouse.reading.language._words import Words, parse_label
from warehouse.reading.layout._long_table import LongTable

_LEGEND = re.compile(rf"({FOOTNOTE}|\d\)|[A-Za-z](?=[ ,]*[=:,)]| [a-z]{{7}}))[ ,=:)]*(.+)")
_STATUSES = ("projected", "provisional", "estimated", "break")
_CLAUSE = re.compile(r"[;(),:]\s*(?!\d{3}\b)|\.\s|\s[-–]\s")


@dataclass
class Texts:
    titles: list[str] = field(default_factory=list)
    """With the sheet's name and the names of the years and ages."""
    notes: list[str] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)
    """What each footnote's mark stands for."""
    unread: list[str] = field(default_factory=list)
    """The lines with words that we don't know, or that we passed over."""

    def saying(self, *tags: str) -> str | None:
        """The first title or note with one of these tags."""
        return next((text for text in self.titles + self.notes if parse_label(text).has(*tags)), None)

    def labelling(self, says: Callable[[Words], object], *, of_the_rates: bool = True) -> str | None:
        """The text that says so of the numbers: in a clause with nothing else, or in a title's clause on the rates."""
        for text in self.titles + self.notes:
            for clause in _CLAUSE.split(text) if says(parse_label(text)) else ():
                words = parse_label(clause)
                strange = [word for word in re.findall(r"\w+", clause) if word.islower() and parse_label(word).unknown]
                if text in self.titles:
                    is_label = not strange and (words.measure or not words.unknown) and not _is_name(clause, text)
                    is_label = is_label or (of_the_rates and words.measure in ("rate", "births"))
                else:
                    whole = parse_label(text)
                    is_label = not whole.unknown and len(whole.sequence) <= 5 and not whole.has("sheet")
                if says(words) and is_label:
                    return text
            if says(parse_label(text)):
                self.unread.append(text)
        return None

    @property
    def per(self) -> int | None:
        """A title's unit, or that of the notes if they know only one."""
        titled, noted = (
            [per for text in texts if (per := parse_label(text).per)] for texts in (self.titles, self.notes)
        )
        return titled[0] if titled else noted[0] if len(set(noted)) == 1 else None

    @property
    def in_thousands(self) -> bool:
        return any(words.has("thousands") and (words.measure or not words.unknown) for words in self._titles)

    @property
    def measure(self) -> str | None:
        """What the numbers are, unless the titles speak of several things."""
        if any(words.per for words in self._titles):
            return "rate"
        found = {"rate" if words.has("tfr") else words.measure for words in self._titles}
        if found == {"women", None} or found == {"women"}:
            return "women"
        if "rate" in found and any(words.has("births") for words in self._titles):
            return None
        return next((measure for measure in ("rate", "births") if measure in found), None)

    @property
    def year(self) -> int | None:
        """The one year that the titles name, alone or with what was counted."""
        lines = [text for text in self.titles if not parse_label(text).has("harmless", "source")]
        lines = [text for text in lines if (year := split_year(text)) and not year[2]] or lines
        years = {
            year[0]
            for text in lines
            if (year := split_year(text))
            and (not year[2] or parse_label(text).measure or parse_label(year[2]).tags == {"year"})
        }
        return years.pop() if len(years) == 1 and not any(map(is_other_period, lines)) else None

    @property
    def _titles(self) -> list[Words]:
        return [parse_label(text) for text in self.titles]


def _is_name(clause: str, text: str) -> bool:
    """Whether a lone word stands beside other names, as in `Male, Maldives`."""
    return len(clause.split()) == 1 and not parse_label(text).measure and bool(parse_label(text).unknown)


def says_cohort(text: str) -> bool:
    """Whether a title says that the years are those of the women's birth."""
    words = parse_label(text)
    if words.has("period", "reached", "aside", "source") or (words.unknown and not words.has("rate", "births", "age")):
        return False
    return words.has("cohort") or (words.has("born") and not words.has("births"))


def read_texts(table: LongTable, sheet: str) -> Texts:
    texts = Texts()
    for lines, kept in ((table.titles, texts.titles), (table.notes, texts.notes)):
        for text in (line.strip(" #") for line in lines):
            if not text or re.match(r"sep ?=|```", text):
                continue
            words, own = parse_label(text), kept
            is_grave = words.has("male", "reached", "part") or words.order is not None
            if legend := _LEGEND.fullmatch(text):
                mark = legend[1].strip("()[]")
                texts.legend[mark] = legend[2]
                marked = (*table.titles, *table.names)
                on_table = not mark.isalpha() and any(
                    legend[1] in each for each in marked if each != text and not re.match(r"\d{4}", each)
                )
                if (mark.isalpha() or words.has(*_STATUSES)) and not (is_grave or words.per or on_table):
                    continue
            is_source = words.sequence[:1] == ("source",) and not words.has("projected")
            if is_grave if is_source else words.unknown or words.has("aside"):
                texts.unread.append(text)
            if not is_source:
                own.append(_drop_asides(text))
    texts.titles += [sheet] if sheet else []
    return texts


def _drop_asides(text: str) -> str:
    """The text without its clauses that have a word like "excluding" or "see"."""
    if not parse_label(text).has("aside"):
        return text
    kept = []
    for clause in re.split(r"[;(),.:]\s*(?!\d)", text):
        words = clause.split()
        cut = next((at for at, word in enumerate(words) if parse_label(word).has("aside")), None)
        if cut is None:
            kept.append(clause)
        elif cut and re.fullmatch(r"(ex|in)cluding|without|except|ohne|hors|sauf|sin", words[cut].casefold()):
            kept.append(" ".join(words[:cut]))
    return ", ".join(filter(None, kept))
