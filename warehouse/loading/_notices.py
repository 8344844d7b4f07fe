"""What a refresh tells the user about the files that it has just read."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from warehouse.providers._registry import JOINED
from warehouse.releases._catalog import Catalog
from warehouse.releases._vintages import Series, releases_of
from warehouse.storage._archive import Source
from warehouse.tables._kinds import HEADLINE_KINDS
from warehouse.wording import some, spans

_TEXTS_OF_A_CAVEAT = 5


@dataclass
class _NoteScope:
    """Where one note applies."""

    files: set[str] = field(default_factory=set)
    populations: set[str] = field(default_factory=set)
    years: set[int] = field(default_factory=set)

    def line(self, text: str) -> str:
        years = f"; {spans(self.years)}" if self.years else ""
        return f"Note: {some(self.files, 2)}: {text} ({some(self.populations, 6)}{years})."


def _files(series: Series, new_checksums: Collection[str]) -> list[str]:
    return [source.file for source in series.sources if source.checksum in new_checksums]


def _notes(catalog: Catalog, new_checksums: Collection[str]) -> Iterator[str]:
    """Each conversion, assumption and flag once, however many files and populations have it."""
    gathered: dict[str, dict[str, _NoteScope]] = defaultdict(lambda: defaultdict(_NoteScope))
    derived = (series for found in catalog.current.values() for series in found.series.values())
    for series in (*(series for own in catalog.releases.values() for series in own), *derived):
        if series.population.startswith(JOINED):  # it repeats the notes of its parts
            continue
        for note in series.notes if (files := _files(series, new_checksums)) else ():
            scope = gathered[note.caveat][note.text]
            scope.files.update(files)
            scope.populations.add(series.population)
            scope.years.update(note.years)
    for texts in gathered.values():
        widest = sorted(texts.items(), key=lambda each: -len(each[1].populations))
        yield from (scope.line(text) for text, scope in widest[:_TEXTS_OF_A_CAVEAT])
        if rest := widest[_TEXTS_OF_A_CAVEAT:]:
            populations = {population for _, scope in rest for population in scope.populations}
            yield f"Note: {len(rest)} more of that kind are in the table `caveats` ({some(populations, 6)})."


def _years_with_rates(series: Series) -> set[int]:
    return set(series.rows["time"][series.rows[["value", *series.orders]].notna().any(axis="columns")].tolist())


def _years_dropped(own: list[Series], new_checksums: Collection[str]) -> set[int]:
    """The years inside the newest release that only the one before has. The summary names those beyond its ends."""
    if sum(series.kind == "rates" for series in own) < 2:
        return set()
    before, newest = releases_of("rates", own)[-2:]
    if not (_files(before, new_checksums) or _files(newest, new_checksums)):
        return set()
    first = newest.years.min()
    return {year for year in _years_with_rates(before) - _years_with_rates(newest) if first <= year <= newest.last_year}


def _warnings(catalog: Catalog, new_checksums: Collection[str]) -> Iterator[str]:
    behind, without_women, with_gaps = [], [], []
    for population, own in catalog.releases.items():
        used = catalog.current[population].series if population in catalog.current else {}
        rates, by_order = used.get("rates"), used.get("rates_by_order")
        if rates and by_order and by_order.last_year > rates.last_year:
            behind.append(f"{population} has rates to {rates.last_year} only, but by order to {by_order.last_year}")
        if not rates and any(series.kind in ("births", "births_by_order") for series in own):
            without_women.append(population)
        if dropped := _years_dropped(own, new_checksums):
            with_gaps.append(f"{population} ({spans(dropped)})")
    if behind:
        yield f"Warning: {some(behind, 3)}."
    if without_women:
        yield f"Warning: births, but neither rates by age nor women of the same years: {some(without_women)}."
    if with_gaps:
        yield f"Warning: the newest release has no rates for years that the one before had: {some(with_gaps)}."


def _superseded(catalog: Catalog, new_checksums: Collection[str]) -> Iterator[str]:
    unused = Counter(
        source.label
        for population, current in catalog.current.items()
        for series in catalog.releases[population]
        if series.kind in HEADLINE_KINDS and series.rank < current.series[series.kind].rank
        for source in series.sources
        if source.checksum in new_checksums
    )
    for label, count in unused.items():
        yield f"{label}: kept as an earlier release of {count} series, of which a newer release is loaded."


def notices(catalog: Catalog, new: Collection[Source]) -> list[str]:
    """The lines for these new sources, which the catalog holds with all others."""
    new_checksums = {source.checksum for source in new}
    return [
        *_notes(catalog, new_checksums),
        *_warnings(catalog, new_checksums),
        *_superseded(catalog, new_checksums),
        *catalog.joining.notices(new_checksums),
    ]
