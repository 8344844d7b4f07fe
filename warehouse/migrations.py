"""The version of the stored format, and the steps that bring an older home up to it.

The format covers what cannot be recomputed: the archive's manifest, its sources and its kept results. The build
database and the published file are made again from those.
"""

from collections.abc import Callable
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.files import write_whole

FORMAT_VERSION = 1

MIGRATIONS: dict[int, Callable[[Path], None]] = {}
"""By the format that it starts from: a step that takes the archive folder to the next. It may be killed and rerun."""


def stored_format(archive: Path) -> int | None:
    """The format of an archive, or None if there is none yet. A newer one is refused before anything is written."""
    marker = archive / "FORMAT"
    if not marker.exists():
        return None
    text = marker.read_text(encoding="utf-8", errors="replace").strip()
    if not text.isdecimal() or int(text) < 1:
        raise FertempoError(f"{marker}: line 1 should be the format's number, but is {text[:40]!r}.")
    if int(text) > FORMAT_VERSION:
        raise FertempoError(
            f"{archive.parent} was written by a newer fertempo (format {text}; this one knows up to {FORMAT_VERSION}). "
            "Nothing was changed. Upgrade fertempo, or name another folder with --home."
        )
    return int(text)


def migrate(archive: Path) -> None:
    """Bring the archive to the current format, recording each step as it ends."""
    version = stored_format(archive)
    if version is None:
        write_whole(archive / "FORMAT", f"{FORMAT_VERSION}\n")
        return
    for start in range(version, FORMAT_VERSION):
        MIGRATIONS[start](archive)
        write_whole(archive / "FORMAT", f"{start + 1}\n")
