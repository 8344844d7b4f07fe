"""What the words around a table say of it: its title, its notes, its sheet's name and the names of its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from warehouse._legacy.format2.account import Account
from warehouse._legacy.format2.columns import MENS
from warehouse._legacy.format2.heading import Heading, says_cohort
from warehouse._legacy.format2.labels import FOOTNOTE
from warehouse._legacy.format2.values import by_row, is_number
from warehouse._legacy.format2.words import Said, folded, said
from warehouse.providers._schedules import UnusedError
from warehouse.providers.hfd._titles import is_date_line, is_usual_title
from warehouse.reading.model import UnsuitedError

ONE_ORDER = "one birth order is not the total"
_LEGEND = re.compile(rf"({FOOTNOTE}|\d\)|[a-z](?=[ ,]*[=:,)]| [a-z]{{7}}))[ ,=:)]*(.+)")


@dataclass
class Claims:
    said: list[tuple[str, Said]] = field(default_factory=list)
    """Each text that speaks of the whole table."""
    unread: list[str] = field(default_factory=list)
    """The texts with words that we don't know, or that we passed over."""
    legend: dict[str, str] = field(default_factory=dict)
    """What each footnote's mark stands for."""
    unread_names: list[str] = field(default_factory=list)
    """The same of the names of the columns in use, and of the labels of the ages."""

    def saying(self, *tags: str) -> str | None:
        """The first text with one of these tags."""
        return next((text for text, words in self.said if words.has(*tags)), None)

    @property
    def reached(self) -> str | None:
        """The text that says that the ages are those reached in the year."""
        return next(
            (
                text
                for text, words in self.said
                if words.has("reached") and (words.has("age", "measure") or not words.unknown or "ARDY" in text)
            ),
            None,
        )

    @property
    def part(self) -> str | None:
        """The text that says that these are only some of the women, as "married" does, but not "urban and rural"."""
        for text, words in self.said:
            several = words.sequence.count("part") > 1 and re.search(r"\b(and|und|et|y)\b|[&+/]", text)
            about_births = not words.unknown or words.measure or words.has("women", "mother", "remark")
            if words.has("part") and about_births and not several:
                return text
        return None

    @property
    def in_thousands(self) -> bool:
        return not self.per and any(
            words.has("thousands") and (words.measure or not words.unknown) for _, words in self.said
        )

    @property
    def per(self) -> int | None:
        return next((words.per for _, words in self.said if words.per), None)

    @property
    def measure(self) -> str | None:
        """What the numbers are, unless the texts speak of several things."""
        if self.per:
            return "rate"
        if self.saying("rate"):
            return None if self.saying("births") else "rate"
        if self.saying("births"):
            return "births"
        return "women" if any(words.measure for _, words in self.said) else None


def claims_of(heading: Heading, table: dict[str, int], labels: list[str], account: Account) -> Claims:
    """Refuses a table that is said to be of men or of one birth order, unless the user names its column of values.

    `labels` are the words among its ages.
    """
    claims = Claims()
    keys = [heading.names[at] for name, at in table.items() if name in ("time", "age") and at not in heading.chosen]
    values = [at for name, at in table.items() if name not in ("time", "age")]
    named = [heading.names[at] for at in values]
    strange = [*keys, *labels, *(heading.names[at] for at in values if at not in heading.chosen)]
    claims.unread_names = [text for text in strange if said(text).unknown and _is_wordy(text)]
    texts = [*(("the column", text) for text in keys), *(("the label", text) for text in labels)]
    texts += _prose(heading, account, claims)
    insisted = not heading.chosen.isdisjoint(values)
    for place, text in texts:
        if (cause := _fault(text, heading, table)) and not insisted:
            role = "births" if "total" in heading.roles and "asfr" not in heading.roles else "rate"
            raise UnsuitedError(
                f"{place} says '{text[:100]}': {cause}. If that is not so, say --column {role}={named[0]}"
            )
        if cause:
            claims.unread.append(text)
    named += [heading.names[table["age"]]] if "age" in table else []
    claims.said = [(text, said(text)) for text in dict.fromkeys([*named, *(text for _, text in texts)])]
    if not insisted and (other := claims.saying("other")) and not _speaks_of_ours(claims):
        raise UnusedError(f"a table of something else, '{other[:100]}'")
    return claims


def _is_wordy(name: str) -> bool:
    """Whether a name is more than an abbreviation that has a role, such as `m1x`."""
    return bool(re.search(r"[^\W\d_]{3}|[^\x00-\x7f]", name)) and not re.fullmatch(r"(?i)[a-z]+\d?p?", name)


def _prose(heading: Heading, account: Account, claims: Claims) -> Iterator[tuple[str, str]]:
    """Each line that speaks of the whole table, and where it stands. Fills in `legend` and `unread`."""
    name = heading.title.name if heading.title else ""
    above = [name if is_usual_title(line.replace(name, "", 1)) else line for line in heading.above]
    for place, lines in (("its heading", above), ("a note", account.below)):
        for text in (line.strip(" #") for line in lines if not is_date_line(line)):
            if not text or text.startswith(("sep=", "```")):
                continue
            words = said(text)
            grave = words.has("male", "reached", "part") or words.order is not None
            if legend := _LEGEND.fullmatch(text):
                mark = legend[1].strip("()[]")
                claims.legend[mark] = legend[2]
                on_table = not mark.isalpha() and any(
                    legend[1] in each
                    for each in (*above, *heading.names)
                    if each != text and not re.match(r"\d{4}", each)
                )
                is_flag = mark.isalpha() or words.has("projected", "provisional", "estimated", "break")
                if is_flag and not (grave or words.per or on_table):
                    continue
            is_source = words.sequence[:1] == ("source",) and not words.has("projected")
            if grave if is_source else words.unknown or words.has("aside"):
                claims.unread.append(text)
            if not is_source:
                yield place, _before_aside(text)
    if account.sheet:
        yield "the sheet's name", account.sheet


def _before_aside(text: str) -> str:
    """The text without its clauses that have a word like "excluding" or "see"."""
    if not said(text).has("aside"):
        return text
    kept = []
    for clause in re.split(r"[;(),.:]\s*(?!\d)", text):
        words = clause.split()
        cut = next((at for at, word in enumerate(words) if said(word).has("aside")), None)
        if cut is None:
            kept.append(clause)
        elif cut and re.fullmatch(r"(ex|in)cluding|without|except|ohne|hors|sauf|sin", words[cut].casefold()):
            kept.append(" ".join(words[:cut]))
    return ", ".join(filter(None, kept))


def _fault(text: str, heading: Heading, table: dict[str, int]) -> str | None:
    words = said(text)
    if words.is_of_men and not heading.roles.keys() & {"male", "sex"}:
        return MENS
    by_order = any(name.startswith("order_") for name in table) or "order" in heading.roles
    return ONE_ORDER if words.order is not None and not by_order and not words.has("all_orders") else None


def check_not_cohorts(cells: pd.DataFrame, heading: Heading, table: dict[str, int], claims: Claims) -> None:
    """A column `Year` under a title that speaks of cohorts may be either, unless they would be too young."""
    name = heading.names[table["time"]]
    if "year" not in heading.roles or table["time"] in heading.chosen or "age" not in table or said(name).has("period"):
        return
    if text := next((text for text, _ in claims.said if says_cohort(text)), None):
        column = cells[list(table.values())[2]]
        known = by_row(column, is_number) if column.dtype == "category" else column > 0
        if not (known & (cells["time"] + cells["first"].where(cells["first"] < 50) > date.today().year + 1)).any():
            raise UnsuitedError(
                f"it says '{text[:100]}', but the column '{name}' may be calendar years; say which with "
                f"--column cohort={name} or --column year={name}"
            )


def _speaks_of_ours(claims: Claims) -> bool:
    return any(
        words.has("fertility", "births", "exposure")
        or (words.has("population") and not words.has("other"))
        or folded(text) == "women"
        for text, words in claims.said
    )
