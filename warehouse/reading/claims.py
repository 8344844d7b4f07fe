"""What the words around a table say of it: its title, its notes, its sheet's name and the names of its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from warehouse.hfd.titles import is_date_line, is_usual_title
from warehouse.reading.account import Account
from warehouse.reading.columns import MENS
from warehouse.reading.heading import Heading, says_cohort
from warehouse.reading.labels import FOOTNOTE
from warehouse.reading.model import OtherTableError, UnsuitedError
from warehouse.reading.words import Said, folded, said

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
    prose: list[str] = field(default_factory=list)
    """The lines above the table."""

    def saying(self, *tags: str) -> str | None:
        """The first text with one of these tags."""
        return next((text for text, words in self.said if words.has(*tags)), None)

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
    """Refuses a table that is said to be of men, of one birth order or of cohorts, unless the user names its columns.

    `labels` are the words among its ages.
    """
    claims = Claims(prose=[line for line in heading.above if line and not is_date_line(line)])
    own = [at for at in table.values() if at < heading.width]
    headers = [heading.names[at] for at in own if at not in heading.chosen]
    keys = [heading.names[at] for name, at in table.items() if name in ("time", "age") and at in own]
    claims.unread += [
        text for text in (*headers, *labels) if said(text).unknown and text.casefold() != "x" and _is_wordy(text)
    ]
    texts = [("the column", text) for text in keys if text in headers] + [("the label", text) for text in labels]
    for place, text in _around(heading, account):
        words = said(text)
        if legend := _LEGEND.fullmatch(text):
            claims.legend[legend[1].strip("()[]")] = legend[2]
            if words.has("projected", "provisional", "estimated", "break") or (
                len(legend[2]) < 30 and not words.has("reached", "male") and not words.order and not words.per
            ):
                continue
        if words.sequence[:1] == ("source",) and not words.has("projected"):
            continue
        if place != "the sheet's name" and (words.unknown or words.has("aside")):
            claims.unread.append(text)
        # What is excluded or included is not what the table is.
        texts.append((place, _before_aside(text)))
    insisted = bool(heading.chosen & {at for name, at in table.items() if name not in ("time", "age")})
    for place, text in texts:
        if (cause := _fault(text, heading, table)) and not insisted:
            name = heading.names[table.get("value", table["time"])]
            raise UnsuitedError(
                f"{place} says '{text[:100]}': {cause}. If that is not so, say --column {_role(heading)}={name}"
            )
        if cause:
            claims.unread.append(text)
    values = [heading.names[at] for name, at in table.items() if name not in ("time", "age") and at in own]
    claims.said = [(text, said(text)) for text in dict.fromkeys([*values, *keys, *(text for _, text in texts)])]
    if "year" in heading.roles and table["time"] not in heading.chosen:
        _check_not_cohorts(texts, heading.names[table["time"]])
    if not insisted and (other := claims.saying("other")) and not _speaks_of_ours(claims):
        raise OtherTableError(f"a table of something else, '{other[:100]}'")
    return claims


def _is_wordy(name: str) -> bool:
    """Whether a name is more than an abbreviation that has a role, such as `m1x`."""
    return bool(re.search(r"[^\W\d_]{3}|[^\x00-\x7f]", name)) and not re.fullmatch(r"(?i)[a-z]+\d?p?", name)


def _around(heading: Heading, account: Account) -> Iterator[tuple[str, str]]:
    name = heading.title.name if heading.title else ""
    for line in heading.above:
        text = (
            line.replace(name, "", 1).strip(" ,#")
            if name and not said(name).has("part", "projected")
            else line.strip(" #")
        )
        if text and not is_usual_title(text) and not is_date_line(line) and not text.startswith(("sep=", "```")):
            yield "its heading", text
    if account.sheet:
        yield "the sheet's name", account.sheet
    yield from (("a note", line.strip(" #")) for line in account.below if not is_date_line(line))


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
    if words.has("male") and not words.has("women", "mother") and not heading.roles.keys() & {"male", "sex"}:
        return MENS
    by_order = any(name.startswith("order_") for name in table) or "order" in heading.roles
    if (
        words.order is not None
        and not by_order
        and not words.has("all_orders")
        and "exposure" not in _roles(heading, table)
    ):
        return ONE_ORDER
    if (
        words.has("cumulative")
        and "cumulative" not in heading.roles
        and words.measure == "rate"
        and not words.has("age")
    ):
        return "cumulative rates are not age-specific rates"
    return None


def _roles(heading: Heading, table: dict[str, int]) -> list[str]:
    return [role for role, positions in heading.roles.items() if table.get("value") in positions]


def _role(heading: Heading) -> str:
    return "births" if "total" in heading.roles and "asfr" not in heading.roles else "rate"


def _check_not_cohorts(texts: list[tuple[str, str]], name: str) -> None:
    if said(name).has("period"):
        return
    for place, text in texts:
        if says_cohort(text):
            raise UnsuitedError(
                f"{place} says '{text[:100]}', but the column '{name}' may be calendar years; say which with "
                f"--column cohort={name} or --column year={name}"
            )


def _speaks_of_ours(claims: Claims) -> bool:
    return any(
        words.has("fertility", "births", "exposure")
        or (words.has("population") and not words.has("other"))
        or (words.has("women") and len(words.sequence) == 1 and folded(text) == "women")
        for text, words in claims.said
    )
