"""Copies and readings wait in the staging folder, and join the archive only when a refresh publishes."""

import shutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.files import checksum
from warehouse.loading._misreads import population_codes, with_caveat
from warehouse.loading._request import InputFile
from warehouse.loading._upgrade import Upgraded, upgrade_sources
from warehouse.releases._catalog import Catalog, Reader
from warehouse.storage._archive import KeptReading, Manifest, Source, reread_command
from warehouse.storage._home import Home
from warehouse.storage._readings import write_reading
from warehouse.wording import some


def stage_copies(home: Home, files: Iterable[InputFile]) -> None:
    """Empty the staging folder, and copy these files into it."""
    shutil.rmtree(home.staging, ignore_errors=True)
    home.staging.mkdir()
    for file in (file for file in files if not file.too_large):
        copy = home.staging / file.checksum
        shutil.copyfile(file.path, copy)
        if checksum(copy) != file.checksum:
            raise FertempoError(f"{file.name} changed while it was being read. Try again when it is written.")


def write_new_readings(home: Home, sources: Iterable[Source], reader: Reader) -> dict[str, KeptReading]:
    """Write the readings that are not kept yet."""
    folder = home.staging / "readings"
    return {
        source.checksum: KeptReading(write_reading(folder, reader.read(source)), source.options.for_reader)
        for source in sources
        if not reader.is_kept(source)
    }


def _upgrade_note(home: Home, upgraded: Upgraded) -> str | None:
    source, opinion = upgraded.source, upgraded.opinion
    names, command = some(population_codes(upgraded.reading), 4), reread_command(home, [source])
    if upgraded.renamed:
        return f"Note: {source.file} is {names} again, as it was loaded, and no longer {some(upgraded.renamed, 4)}."
    if opinion.other_names and not opinion.misread:
        return f"Note: {source.file} stays {names}. `{command}` would read it as {some(opinion.other_names, 4)}."
    if opinion.further_kinds and not opinion.misread:
        return f"Note: {source.file} also holds {some(opinion.further_kinds, 4)}; `{command}` loads them."
    return None


def write_upgraded_readings(
    home: Home, manifest: Manifest, say: Callable[[str], None], *, restore: bool = True
) -> Mapping[str, KeptReading]:
    """Write a reading of each source from an older format."""
    readings, notes, is_restored = {}, [], False
    for each in upgrade_sources(home, manifest, restore=restore):
        files = write_reading(home.staging / "readings", with_caveat(each.reading, each.opinion))
        options = each.source.options.for_reader
        readings[each.source.checksum] = KeptReading(files, options, each.reader, each.opinion.misread)
        if each.source in manifest.sources:
            notes.append(_upgrade_note(home, each))
            is_restored |= each.renamed is not None
    if is_restored and _sources_disagree(home, replace(manifest, readings={**manifest.readings, **readings})):
        return write_upgraded_readings(home, manifest, say, restore=False)
    for note in filter(None, notes):
        say(note)
    return readings


def _sources_disagree(home: Home, manifest: Manifest) -> bool:
    """A name that is put back may meanwhile have been given to another file with other rates."""
    reader = Reader(home)
    reader.use(manifest.readings)
    try:
        Catalog.of((source for source in manifest.sources if reader.is_kept(source)), reader)
    except RefusedSourcesError:
        return True
    return False
