"""Read a text, a sheet or a DataFrame that is no provider's own: by the general rule, with HFD's titles and names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from warehouse.providers._registry import PROVIDERS
from warehouse.providers.hfd._names import country_of
from warehouse.providers.hfd._read import apply_title, check_kind, find_title, read_untouched
from warehouse.providers.hfd._titles import is_date_line, is_hfds, release_date, summary_in
from warehouse.reading._errors import OtherTableError
from warehouse.reading._log import Log, listed
from warehouse.reading.conversions._orders import value_columns
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.files._containers import Member
from warehouse.reading.files._data_table import DataTable
from warehouse.reading.files._encodings import decoded
from warehouse.reading.language._names import parse_name
from warehouse.reading.layout._grid import frame_grid, read_grid, spell
from warehouse.reading.layout._long_table import LongTable
from warehouse.reading.layout._unpivot import unpivot
from warehouse.reading.meaning._interpret import NoTableError, interpret
from warehouse.reading.meaning._populations import Naming
from warehouse.reading.model import CUT_OFF, OWN, Hints, RefusalError, Skipped, SourceTable

Found = SourceTable | Skipped | RefusalError

_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype html|html|head|body|form)", re.I | re.S)
_LOGIN = re.compile(
    r"""type=["']?password|RequestVerificationToken|Account/|\b(log ?in|sign in|registration)\b""", re.I
)


def read_text(member: Member, log: Log) -> Sequence[Found]:
    head = decoded(member.head, whole=False).data.decode(errors="replace")
    lines = [line.strip(' \t,;"') for line in head.split("\n", 200)[:200] if line.strip(' \t,;|"')]
    if what := _judge_head(head, lines):
        return [Skipped(member.name, what)]
    text = decoded(member.read(), whole=True, detect=True)
    log.in_code_page = text.legacy
    if not log.sheet and log.hints == Hints() and (plain := read_untouched(text.data, log)):
        return [_source_table(*plain, member.name)]
    tables = unpivot(read_grid(text.data), log.hints)
    del text
    if found := list(_read_all(tables, member.name, log)):
        return found
    title = find_title(lines[:1])
    if title and title.kind and (len(lines) <= 3 or tables):
        if len(lines) == 3 and (len(lines[2].split()) > 2 or "," in lines[2]):
            raise RefusalError(f"no rows follow the column names; if the file is cut off, {CUT_OFF}", 3)
        if is_hfds(lines[:2]) or len(lines) <= 3:
            raise RefusalError(f"the title says {title.what}, but no line names the columns; it is damaged or cut off")
    named = next(
        (
            table
            for table in tables
            if sum(bool(parse_name(name)) for name in table.names) > 1 and len(table.values) > 3
        ),
        None,
    )
    advice = (
        ", unless --column age=NAME says which has the ages"
        if named and "value" in map(parse_name, named.names)
        else ""
    )
    return [
        Skipped(member.name, f"another table (columns: {listed(named.names)}){advice}" if named else "no HFD table")
    ]


def _judge_head(head: str, lines: list[str]) -> str | None:
    """What a text holds, if its first lines show that it is none of ours."""
    if _WEB_PAGE.match(head):
        if _LOGIN.search(head):
            raise RefusalError("it is a saved login page (HTML), not data; sign in to HFD and download the file again")
        return "a web page (HTML)"
    if not lines:
        return "an empty file" if len(head) < 60_000 else None
    if sum(char < "\t" for char in head[:2000]) > 20 and not re.search(r"[ -~]{30}", head[:200]):
        return "no HFD table"
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', head):
        return "JSON, which must be saved as CSV first"
    title = find_title(lines[:2])
    is_other = title and not title.kind and len(lines) > 1 and is_date_line(lines[1])
    return summary_in(lines) or (title.what if title and is_other else None)


def read_data_table(table: DataTable, member: str, log: Log) -> Sequence[Found]:
    """A variable's label stands for its name, unless the user names the variable."""
    given = {name for _, name in log.hints.columns} | {text.partition("=")[0].rstrip("!") for text in log.hints.where}
    names = [spell(name) for name in table.frame.columns]
    names = [
        name
        if name in given or not (text := table.descriptions.get(name)) or (parse_name(name) and not parse_name(text))
        else text
        for name in names
    ]
    tables = unpivot(frame_grid(table.frame, [names]), log.hints, range(1))
    tables = [replace(each, titles=list(table.title), notes=list(table.notes)) for each in tables]
    found = [
        replace(each, last_modified=table.last_modified) if isinstance(each, SourceTable) else each
        for each in _read_all(tables, member, log)
    ]
    return found or [Skipped(member, f"no rates by year and age (columns: {listed(names)})")]


def as_data_table(frame: pd.DataFrame) -> DataTable:
    """A user's frame. Its index counts as columns if it has names, or labels of its own beside years or ages."""
    names = [" ".join(filter(None, map(spell, name if isinstance(name, tuple) else [name]))) for name in frame.columns]
    is_wide = sum(bool(re.search(r"\d\d", name)) for name in names) > max(2, len(names) / 2)
    is_numbered = frame.index.equals(pd.RangeIndex(len(frame)))
    levels = [
        at
        for at, name in enumerate(frame.index.names)
        if spell(name) not in names and (name or (is_wide and not is_numbered))
    ]
    index = pd.DataFrame({at: frame.index.get_level_values(at) for at in levels}, pd.RangeIndex(len(frame)))
    whole = pd.concat([index, frame.set_axis(range(len(names)), axis=1).reset_index(drop=True)], axis=1)
    titles = tuple(spell(name) for name in frame.columns.names if name)
    return DataTable(whole.set_axis([*(spell(frame.index.names[at]) for at in levels), *names], axis=1), titles)


def _read_all(tables: list[LongTable], member: str, given: Log) -> Iterator[Found]:
    for table in tables:
        log = replace(given, notes=[])
        try:
            quantities, naming = interpret(apply_title(table, log), log)
            yield from [_source_table(each, naming, table.titles, member) for each in check_kind(quantities, log)]
        except NoTableError:
            continue
        except OtherTableError as other:
            yield Skipped(member, str(other))
        except RefusalError as refusal:
            yield refusal


def _source_table(quantity: Quantity, naming: Naming, titles: list[str], member: str) -> SourceTable:
    log, index = quantity.log, quantity.rows["population_index"].to_numpy()
    keys = {name: quantity.rows[name].to_numpy().astype(np.int64) for name in ("time", "age") if name in quantity.rows}
    values = {name: quantity.rows[name].to_numpy() for name in value_columns(quantity.rows)}
    rows = pd.DataFrame({"population": pd.Index(log.labels, dtype="str").take(index), **keys, **values}, copy=False)
    labels = [log.labels[code] for code in np.flatnonzero(np.bincount(index))]
    return SourceTable(
        quantity.kind,
        member,
        _release_date(titles, is_hfds=bool(log.kind)),
        rows,
        naming.names,
        naming.by_caller,
        log.simulated,
        tuple(dict.fromkeys(log.notes)),
        PROVIDERS["hfd"].credit if is_hfds(titles) and not log.simulated else OWN,
        {} if log.simulated else {label: country for label in labels if (country := country_of(label))},
        log.read_as | {"values": quantity.kind},
    )


def _release_date(titles: list[str], *, is_hfds: bool) -> date | None:
    """Only HFD's releases are told apart by their date alone, so only there a date in doubt stops the file."""
    try:
        return release_date(titles)
    except RefusalError:
        if is_hfds:
            raise
        return None
