"""Read the UN's estimates of rates by age, and never its projections."""

import io
import re
from contextlib import suppress

import numpy as np
import pandas as pd

from warehouse.providers._schedules import Schedules, UnusedError
from warehouse.providers.wpp._credit import credit_of
from warehouse.providers.wpp._files import Header, header_of, is_main, read_rows
from warehouse.providers.wpp._revision import (
    FIRST_REVISION,
    LAST_REVISION,
    first_projected,
    named_revision,
    release_date,
)
from warehouse.reading.conversions._ages import split_groups
from warehouse.reading.files._containers import Member
from warehouse.reading.files._encodings import decoded
from warehouse.reading.model import Hints, Note, RefusalError, Skipped, SourceTable
from warehouse.wording import some

_PROJECTIONS = "the UN's projections, which are never loaded as observed"
_NOT_RATES = "figures of the UN's World Population Prospects other than fertility rates by age"


def read(member: Member, hints: Hints) -> list[SourceTable | Skipped] | None:
    """None for a table with a column `Age`: the UN has none, so it only borrows the UN's names for places."""
    names = re.split(rb"[,;\t]", member.head.partition(b"\n")[0].replace(b'"', b"").strip().lower())
    return None if b"age" in names and b"agegrp" not in names else read_lookalike_too(member, hints)


def read_lookalike_too(member: Member, hints: Hints) -> list[SourceTable | Skipped] | None:
    head = decoded(member.head, whole=False).data.decode(errors="replace")
    if (header := header_of(head)) is None:
        return None
    try:
        _check_head(header, head)
        is_wide = b"\0" in member.head  # UTF-16 has to be decoded first
        stream = member.open() if member.open and not is_wide else io.BytesIO(decoded(member.read(), whole=True).data)
        return _tables(read_rows(stream, header), header, member, hints)
    except UnusedError as unused:
        return [Skipped(member.name, str(unused))]


def _check_head(header: Header, head: str) -> None:
    """The UN's other files have the same layouts, so only the title or the column ASFR shows rates."""
    roles, revision = set(header.columns.values()), named_revision(header.above)
    if header.is_sheet:
        titled = "United Nations" in header.above or revision
        is_rates = bool(header.ages) and (not titled or "age-specific fertility rates" in header.above.lower())
    else:
        is_rates = "rate" in roles and ("ages" in roles or {"start", "span"} <= roles)
    if not is_rates or re.search(r"percent", header.above, re.I):
        raise UnusedError(_NOT_RATES)
    below = head.split("\n", header.line + 1)[-1]
    if "year" not in roles or re.search(r"\b(19|20)\d[05] ?- ?(19|20)\d[05]\b", below[:2000]):
        raise UnusedError(f"the UN's rates for periods of five years, as before its revision of {FIRST_REVISION}")
    if (span := re.search(r"\w, (20\d\d) ?- ?2100\W*$", header.above, re.MULTILINE)) and "Estimates" not in below:
        raise UnusedError(f"{_PROJECTIONS} (from {span[1]})")  # known without reading the sheet


def _tables(rows: pd.DataFrame, header: Header, member: Member, hints: Hints) -> list[SourceTable | Skipped]:
    named = named_revision(header.above) or named_revision(member.name) or named_revision(member.file)
    rows, revision, notes = _estimates(rows, header, named, hints.last_year)
    rows, sums = _countries(rows)
    table, edges = _by_age(rows, header)
    schedules = Schedules(table.index.get_level_values(0).to_numpy(), table.index.get_level_values(1).to_numpy(int))
    rates, widths = table.to_numpy(dtype=float) / 1000, np.diff(edges)
    schedules.leave_out_impossible(rates.repeat(widths, axis=1))
    if schedules.kept.mean() < 0.5 and "United Nations" not in header.above and header.is_sheet:
        raise UnusedError(f"{_NOT_RATES}, to judge by their size")
    if not schedules.kept.any():
        raise UnusedError(f"the UN's rates with no year that can be used{schedules.reasons}")
    notes += [
        Note("modelled", "the rates are the UN's model estimates, smoother than those of registers"),
        Note("per_1000", "rates per 1,000 women were divided by 1,000"),
    ]
    if widths.max() > 1:
        rates = split_groups(np.where(schedules.kept[:, None], rates, 0), edges)
        notes.append(Note("age_groups", "five-year groups were split into single ages"))

    places = rows.drop_duplicates("population").set_index("population").drop(schedules.lost)
    found = SourceTable(
        "rates",
        member.name,
        release_date(header.above),
        schedules.rows(range(edges[0], edges[-1]), value=np.minimum(rates, 1)),
        {str(code): _decode_name(name) for code, name in places["name"].items()},
        notes=(*notes, *schedules.kept_notes),
        credit=credit_of(revision),
        countries={str(code): country for code, country in places["country"].items() if country},
    )
    passed_over = [f"sums of countries: {some(sums, 3)}"] * bool(sums) + schedules.losses
    return [found, *(Skipped(member.name, what) for what in passed_over)]


def _estimates(
    rows: pd.DataFrame, header: Header, revision: int | None, last_year: int | None
) -> tuple[pd.DataFrame, int | None, list[Note]]:
    """The rows that are estimates, and the revision as far as it is known."""
    if not len(rows):
        raise UnusedError("a table of the UN's with no rows of estimates; projections are never loaded")
    notes = []
    marked = (rows["variant"].astype("str").str.lower() == "estimates").to_numpy()
    if marked.any():
        kept = marked
    else:
        parting = first_projected(rows, header.ages or ["rate"])
        # Revisions are of even years. The variants may be alike in the first year, or cut to later ones.
        if parting and FIRST_REVISION <= parting <= max(revision or 0, LAST_REVISION) + 1:
            revision = min(revision or parting, parting - parting % 2)
        end = revision - 1 if revision else min(last_year or FIRST_REVISION - 1, LAST_REVISION - 1)
        main = is_main(rows["variant"])
        kept = main & (rows["year"] <= end).to_numpy()
        if (main & ~kept).any():
            unknown = (
                ""
                if revision or last_year
                else (
                    f"; the file does not show its revision, so if it is that of {LAST_REVISION}, "
                    f"use --last-year {LAST_REVISION - 1}"
                )
            )
            notes.append(Note("years_left_out", f"the years after {end} were left out as projections{unknown}"))
    if not kept.any():
        raise UnusedError(_PROJECTIONS)
    if last_year and (later := kept & (rows["year"] > last_year).to_numpy()).any():
        notes.append(Note("years_left_out", f"the years after {last_year} were left out, as asked"))
        if not (kept := kept & ~later).any():
            raise UnusedError(f"no year up to {last_year}")
    return rows[kept], revision, notes


def _countries(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The rows with their populations, and the names of the regions left out. A file of regions alone keeps them."""
    if "country" not in rows:
        raise UnusedError("the UN's rates without its column of ISO3 codes, which names the populations")
    country = rows["country"].astype("str").str.strip().replace("NA", "")
    rows = rows.assign(country=country, population="wpp:" + country.where(country != "", rows["place"].astype("str")))
    if (country == "").all():
        return rows, []
    return rows[country != ""], [_decode_name(name) for name in rows.loc[country == "", "name"].unique()]


def _by_age(rows: pd.DataFrame, header: Header) -> tuple[pd.DataFrame, list[int]]:
    """A row for each population and year, a column for each age or group, and the edges of those."""
    keys = ["population", "year"]
    if header.is_sheet:
        rows = rows.melt(keys, header.ages, "ages", "rate")
    if "start" in rows and "span" in rows:
        rows = rows.assign(end=rows["start"] + rows["span"])
    else:
        codes, labels = pd.factorize(rows["ages"])
        bounds = np.array([_age_bounds(label) for label in labels])
        rows = rows.assign(start=bounds[codes, 0], end=bounds[codes, 1])
    spans = rows[["start", "end"]].drop_duplicates().sort_values("start").to_numpy(dtype=float)
    edges = [*spans[:, 0], spans[-1, 1]]
    if not (edges[1:] == spans[:, 1].tolist() and min(np.diff(edges)) > 0 and edges[0] >= 10 and edges[-1] <= 60):
        raise UnusedError("figures of the UN's whose ages overlap, have gaps, or lie outside 10 to 59")
    if edges[0] > 15 or edges[-1] < 50:
        raise UnusedError(f"the UN's rates at the ages {edges[0]:g} to {edges[-1] - 1:g} only, not all of 15 to 49")
    rows = rows.drop_duplicates([*keys, "start", "rate"])
    if (twice := rows.duplicated([*keys, "start"])).any():
        population, year, age = rows[twice].iloc[0][[*keys, "start"]]
        raise RefusalError(f"it has two different rates for {population} in {year:g} at age {age:g}")
    return rows.pivot(index=keys, columns="start", values="rate"), [int(edge) for edge in edges]


def _age_bounds(label: str) -> tuple[float, float]:
    """The first age of a label, and the first beyond it."""
    found = re.fullmatch(r"(\d+)(?:-(\d+))?", label.strip())
    return (int(found[1]), int(found[2] or found[1]) + 1) if found else (np.nan, np.nan)


def _decode_name(name: str) -> str:
    """A name that was read byte by byte: the CSV files are UTF-8, and a saved sheet is in Windows-1252."""
    with suppress(UnicodeDecodeError):
        return name.encode("latin-1").decode().strip()
    return name.encode("latin-1").decode("cp1252", "replace").strip()
