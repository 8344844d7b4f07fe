"""Finding what a home has lost. Files are read whole, as damage need not change a size or a date."""

from pathlib import Path

from warehouse.files import checksum, wal_of
from warehouse.storage._archive import (
    Manifest,
    archived_copy,
    forget_command,
    is_intact,
    is_named_by_checksum,
    lost_readings_message,
    lost_sources_message,
    reread_command,
)
from warehouse.storage._home import Home
from warehouse.storage._state import State, read_state, update_state


def lost_results(home: Home, manifest: Manifest) -> list[str]:
    """The files of kept results that are missing or damaged."""
    return [name for name in manifest.results if not is_named_by_checksum(home.archive / "results" / name)]


def lost_readings(home: Home, manifest: Manifest, content: str) -> list[str]:
    """The missing or damaged files of the reading of the source with this checksum."""
    names = manifest.readings[content].files if content in manifest.readings else ()
    return [name for name in names if not is_named_by_checksum(home.archive / "readings" / name)]


def archive_faults(home: Home, manifest: Manifest) -> list[str]:
    """What is lost of the sources in use, their readings and the kept results, with the remedy."""
    faults = []
    if sources := [source for source in manifest.sources if not is_intact(archived_copy(home, source.checksum))]:
        faults.append(lost_sources_message(home, sources))
    if lost := {each: names for each in manifest.sources if (names := lost_readings(home, manifest, each.checksum))}:
        faults.append(lost_readings_message(home, list(lost), [name for names in lost.values() for name in names]))
    if results := lost_results(home, manifest):
        faults.append(
            f"{home.archive / 'results'}: {', '.join(results)} is missing or no longer matches its checksum. Restore "
            f"it from a backup, or give up those earlier results with `fertempo forget {' '.join(results)}`."
        )
    return faults


def misread_warnings(home: Home, manifest: Manifest) -> list[str]:
    """A warning for each source in use that an earlier release seems to have misread."""
    return [
        f"Warning: {source.file} keeps the rows that an earlier release gave it, but they seem misread, so their "
        f"results are doubtful: {kept.misread}. Read it anew, adding any options that it needs, with "
        f"`{reread_command(home, [source])}`, or withdraw it with `{forget_command(home, [source])}`."
        for source in manifest.sources
        if (kept := manifest.readings.get(source.checksum)) and kept.misread
    ]


def record_output(home: Home, path: Path) -> None:
    """Keep the checksum of the warehouse or report that has just been written."""
    update_state(home, outputs={**read_state(home).outputs, path.name: checksum(path)})


def altered_outputs(home: Home, state: State) -> list[Path]:
    """The warehouse and the report, if they are no longer as they were written."""
    paths = (path for path in (home.published, home.report) if path.name in state.outputs and path.exists())
    altered = [path for path in paths if checksum(path) != state.outputs[path.name]]
    if wal_of(home.published).exists() and home.published not in altered:  # someone has written to it
        altered.append(home.published)
    return altered
