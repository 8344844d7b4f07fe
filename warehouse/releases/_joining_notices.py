"""What a catalog keeps of joining besides its populations, and what a refresh tells the user of it."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from warehouse.releases._series import Series
from warehouse.wording import some, spans

_MOST_LINES = 12


@dataclass(frozen=True)
class Joining:
    order: tuple[str, ...] = ()
    totals: tuple[Series, ...] = ()
    """The births and TFRs without ages that are in use."""
    warnings: tuple[tuple[Series, str], ...] = ()
    """What was not joined or does not fit, and why."""
    joined: tuple[Series, ...] = ()
    """The rates of the joined populations."""

    def notices(self, fresh: Collection[str]) -> list[str]:
        """What is odd in the files with these checksums, and what of them was joined, or could not be."""
        odd, unjoined = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        for series in self.totals:
            for note in series.notes if (files := _files(series, fresh)) else ():
                place = [f"{note.population} {spans(note.years)}".strip()] if note.population else []
                odd[f"Warning: {files}: {note.text}"].update(place)
        for series, text in self.warnings:
            if files := _files(series, fresh):
                unjoined[f"Note: {files}: {text}"].add(series.population)
        lines = [f"{text} ({some(places, 8)})." if places else f"{text}." for text, places in (odd | unjoined).items()]
        if len(odd) > _MOST_LINES:
            lines[_MOST_LINES : len(odd)] = [f"Warning: {len(odd) - _MOST_LINES} more such faults."]
        if joined := [series.population for series in self.joined if _files(series, fresh)]:
            lines.append(f"Joined: {some(joined, 6)}. The table `series_years` says where each year comes from.")
        return lines


def _files(series: Series, fresh: Collection[str]) -> str:
    return some([source.file for source in series.sources if source.checksum in fresh], 2)
