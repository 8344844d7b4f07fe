"""Finding the downloads that cannot be loaded wholly. Each fails a refresh, once the other files are published."""

import re
from collections.abc import Iterable, Mapping

from warehouse.loading._misreads import population_codes
from warehouse.loading._request import Request
from warehouse.reading.model import Skipped
from warehouse.releases._catalog import Reader
from warehouse.storage._archive import Manifest, Source
from warehouse.storage._state import State
from warehouse.tables._kinds import KINDS
from warehouse.wording import some


def _describe(source: Source, parts: Iterable[Skipped]) -> str:
    lines = [f"{source.file}{f' ({each.member})' if each.member else ''} holds {each.what}." for each in parts]
    return " ".join(lines[:3]) or f"{source.file} holds no table."


def _lost_since_last_download(source: Source, manifest: Manifest, reader: Reader) -> list[str]:
    """What the download before gave and this one does not: the period rates, or anything that is now skipped."""
    stem = re.sub(r"[\d-]", "", source.file)  # their names differ only in the date
    earlier = [each for each in manifest.sources if re.sub(r"[\d-]", "", each.file) == stem and reader.is_kept(each)]
    if not earlier:
        return []
    before, now = reader.read(max(earlier, key=lambda each: (each.loaded_at, each.file))), reader.read(source)
    skipped = {each.member for each in now.skipped} - {table.member for table in now.tables}
    kinds = {table.kind for table in before.tables if table.kind == "rates" or table.member in skipped}
    mentioned = {word for each in now.skipped for word in re.findall(r"\w+(?::\w+)?", each.what)}
    populations = (population_codes(before) - population_codes(now)) & mentioned
    return [*(KINDS[kind].what for kind in kinds - {table.kind for table in now.tables}), *populations]


def find_unusable(
    request: Request, sources: Iterable[Source], manifest: Manifest, state: State, reader: Reader
) -> Mapping[str, str]:
    """Why, by checksum. A file that was put into the inbox by hand counts if its only tables are faulty."""
    causes = {}
    for source in (each for each in sources if each.checksum not in state.dismissed):
        reading = reader.read(source)
        faulty = [each for each in reading.skipped if each.faulty]
        if source.checksum not in state.fetched:
            if faulty and not reading.tables and not request.paths:
                causes[source.checksum] = _describe(source, faulty)
        elif faulty or not reading.tables:
            causes[source.checksum] = _describe(source, faulty or reading.skipped)
        elif lost := _lost_since_last_download(source, manifest, reader):
            causes[source.checksum] = f"{source.file} gives no {some(lost)}, as the download before did."
    return causes
