"""Tell from the head of a text what it holds, and where and how its table begins."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from warehouse._legacy.format2.columns import has_rates, kinds_of, positions_of, settled
from warehouse._legacy.format2.header import Header, find_header, unknown_table, without_header
from warehouse._legacy.format2.lines import WHITE_SPACE, as_prose, fields, is_blank, listed, looks_like_row
from warehouse._legacy.format2.roles import (
    COLLECTION_ROLES,
    POPULATION_ROLES,
    QUALIFIER_ROLES,
    Roles,
    positions_named,
    roles_of,
    usual_role,
)
from warehouse._legacy.format2.wide import Across
from warehouse._legacy.format2.words import said
from warehouse.providers.hfd._layouts import LAYOUTS
from warehouse.providers.hfd._titles import Title, is_date_line, is_hfds, other_shape, summary_in, title_in
from warehouse.reading.model import Hints, Kind, RefusalError, UnsuitedError

__all__ = ["WHITE_SPACE", "Heading", "fields", "heading_of", "is_blank", "looks_like_row", "read_heading"]

_HEAD_LINES = 200
_SIDE_ROLES = ("named", *POPULATION_ROLES, *COLLECTION_ROLES, *QUALIFIER_ROLES)
_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype html|html|head|body|form)", re.I | re.S)
_LOGIN = re.compile(
    r"""type=["']?password|RequestVerificationToken|Account/|\b(log ?in|sign in|registration)\b""", re.I
)


@dataclass(frozen=True)
class Heading:
    above: list[str]
    """The lines above the column names, without a spreadsheet's quotes and separators."""
    title: Title | None
    separator: str
    width: int
    """How many fields a row has, up to the last named column."""
    roles: Roles
    tables: dict[Kind, dict[str, int]]
    """The position of each column of each table."""
    names: list[str] = field(default_factory=list)
    """Of the columns; with `across`, three more than `width`."""
    across: Across = field(default_factory=dict)
    chosen: frozenset[int] = frozenset()
    """The columns whose role the user gave."""

    @property
    def line(self) -> int:
        """The number of the line that names the columns."""
        return len(self.above) + 1

    @property
    def point_may_group(self) -> bool:
        """Whether the file may come from a spreadsheet that writes a thousand as 1.000."""
        return self.separator in ";\t"

    @cached_property
    def is_hfds(self) -> bool:
        return is_hfds(self.above)

    @property
    def numbers(self) -> set[int]:
        """The file's columns that hold a table's values."""
        used = {at for table in self.tables.values() for name, at in table.items() if name not in ("time", "age")}
        return {at for at in used if at < self.width} | set(self.across)

    @property
    def unknown(self) -> list[int]:
        """The columns that have no role."""
        known = {at for positions in self.roles.values() for at in positions}
        return [at for at in range(self.width) if at not in known and at not in self.across]

    @property
    def texts(self) -> set[int]:
        """The file's other columns whose cells may matter."""
        roles = ("year", "cohort", "age", *_SIDE_ROLES, *(["tfr"] if self.across else []))
        return {at for role in roles for at in self.roles.get(role, []) if at < self.width} | set(self.unknown)


def read_heading(data: bytes, hints: Hints | None = None) -> Heading | str:
    """The heading of a table that we use; for any other text, what it holds."""
    text, hints = data[:131_072].decode(errors="replace"), hints or Hints()
    if _WEB_PAGE.match(text):
        if _LOGIN.search(text):
            raise RefusalError("it is a saved login page (HTML), not data; sign in to HFD and download the file again")
        return "a web page (HTML)"
    lines = text.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    header = find_header(lines, hints.columns)
    if header is None:
        return without_header(lines)
    above = [as_prose(line, header.separator) for line in lines[: header.index]]
    if header.lines == 2 and any(above):
        above[max(at for at, line in enumerate(above) if line)] = ""
    found = summary_in(lines) or heading_of(header, above, hints)
    rate_like = re.search(r"asfr|\b12-[\s,;\"]", " ".join(lines[header.index : header.index + 2]), re.I)
    if found is None and rate_like and not roles_of(header.names).keys() & {"age", "other_table"}:
        raise UnsuitedError(
            f"it looks like rates, but lacks the columns Age and ASFR ({listed(header.names)}); say which they are "
            "with --column age=NAME --column rate=NAME",
            header.index + 1,
        )
    advice = ", unless --column age=NAME says which has the ages" if "value" in roles_of(header.names) else ""
    return found or f"another table (columns: {listed(header.names)}){advice}"


def heading_of(header: Header, above: list[str], hints: Hints) -> Heading | str | None:
    """The heading of the table under `header`; else what its title says that it holds, if it does."""
    title, official = _title(above), is_hfds(above)
    names = header.names + (header.wide.added if header.wide else [])
    chosen = {at for _, name in hints.columns for at in positions_named(names, name)}
    roles = _roles(header, above, hints)
    binding = title if title and (official or not _only_begins_like_hfds(title, roles)) else None
    if binding and binding.kind is None:
        return binding.what
    if not binding:
        reached = hints.age == "reached" or any(said(line).has("reached") for line in above)
        roles = settled(roles, names, chosen, reached=reached)
    if not title and not has_rates(roles) and not header.wide and (unknown := unknown_table(above)):
        return unknown
    try:
        tables = {kind: positions_of(roles, kind) for kind in kinds_of(roles, binding)}
    except RefusalError as refusal:
        raise type(refusal)(f"{refusal} (columns: {listed(header.names)})", header.index + 1) from None
    if not binding:  # a table without ages only serves to check rates, and is not worth a guess
        tables = {
            kind: table
            for kind, table in tables.items()
            if "age" in table or all(usual_role(names[at]) for at in table.values())
        }
    if not tables:
        return None
    if not binding and other_shape(" ".join(above)) == "by Lexis triangle":
        raise UnsuitedError("its heading says that it is by Lexis triangle, not by Lexis square")
    across = header.wide.across if header.wide else {}
    return Heading(above, title, header.separator, len(header.names), roles, tables, names, across, frozenset(chosen))


def _only_begins_like_hfds(title: Title, roles: Roles) -> bool:
    """An office's "Live births by age of mother" may head any table by age."""
    if title.kind is None:
        return ("age" in roles or "ardy" in roles) and bool(re.match("total births|rates by year and", title.what))
    return title.kind not in ("conditional_rates", "parity_exposures") and (
        LAYOUTS[title.kind].by_age or "age" in roles
    )


def _roles(header: Header, above: list[str], hints: Hints) -> Roles:
    if not (wide := header.wide):
        return roles_of(header.names, hints.columns)
    names = ["" if at in wide.across else name for at, name in enumerate(header.names)]
    corner, width = said(names[wide.key]), len(names)
    by_cohort = corner.has("cohort", "born") or any(says_cohort(line) for line in above)
    time, age = (width, wide.key) if wide.axis == "year" else (wide.key, width)
    if hinted := [role for role, name in hints.columns if time in positions_named([*names, *wide.added], name)]:
        by_cohort = hinted[0] == "cohort"
    elif wide.axis == "age" and names[time] and not corner.has("year", "cohort", "age"):
        time = -1  # a name that we don't know may mean either
    names[wide.key] = ""
    roles = roles_of(
        [*names, "", "values", ""], [pair for pair in hints.columns if pair[0] not in ("year", "cohort", "age")]
    )
    known: Roles = {}
    for role, positions in roles.items():
        if taken := [at for at in positions if at in wide.across or at == wide.key]:
            raise UnsuitedError(
                f"--column cannot give another role to column {taken[0] + 1}, a year or age of the table"
            )
        if role in (*_SIDE_ROLES, "ignore", "harmless", "tfr") or positions == [width + 1]:
            known[role] = positions
    if not any(width + 1 in positions for positions in known.values()):
        known["value"] = [width + 1]
    known["measure"] = [*known.get("measure", []), width + 2]
    return known | {"age": [age]} | ({"cohort" if by_cohort else "year": [time]} if time >= 0 else {})


def says_cohort(line: str) -> bool:
    """Whether a title says that the years are those of the women's birth."""
    words = said(line)
    if words.has("period", "reached", "aside", "source") or (words.unknown and not words.has("rate", "births", "age")):
        return False
    return words.has("cohort") or (words.has("born") and not words.has("births"))


def _title(above: list[str]) -> Title | None:
    """HFD's title. Among a user's notes, the one that stands right above the date is HFD's."""
    dated = [line for line, following in pairwise(above) if is_date_line(following)]
    return next(filter(None, map(title_in, dated + above)), None)
