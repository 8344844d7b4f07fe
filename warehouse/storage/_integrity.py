"""Finding what a home has lost. Files are read whole, as damage need not change a size or a date."""

from pathlib import Path

from warehouse.files import checksum, wal_of
from warehouse.storage._archive import Manifest, archived_copy, is_intact, lost_sources_message
from warehouse.storage._home import Home
from warehouse.storage._state import State, read_state, update_state


def lost_results(home: Home, manifest: Manifest) -> list[str]:
    """The files of kept results that are missing or damaged. Each has the start of its checksum in its name."""
    paths = (home.archive / "results" / name for name in manifest.results)
    return [path.name for path in paths if not path.is_file() or f".{checksum(path)[:20]}." not in path.name]


def archive_faults(home: Home, manifest: Manifest) -> list[str]:
    """What is lost of the sources in use and the kept results, with the remedy."""
    faults = []
    if sources := [source for source in manifest.sources if not is_intact(archived_copy(home, source.checksum))]:
        faults.append(lost_sources_message(home, sources))
    if results := lost_results(home, manifest):
        faults.append(
            f"{home.archive / 'results'}: {', '.join(results)} is missing or no longer matches its checksum. Restore "
            f"it from a backup, or give up those earlier results with `fertempo forget {' '.join(results)}`."
        )
    return faults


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
