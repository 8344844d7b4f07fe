"""The version of the stored format, and the steps that bring an older home up to it.

The format covers what cannot be recomputed: the archive's manifest, its sources and its kept results. The build
database and the published file are made again from those.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.files import sealed, unsealed, write_whole

FORMAT_VERSION = 2


def _seal_manifest(archive: Path) -> None:
    """Format 2 seals the manifest. It also allows hints among a source's options, and further kinds of results."""
    path = archive / "manifest.json"
    with suppress(FileNotFoundError, ValueError):  # whoever reads a damaged one says so
        write_whole(path, sealed(unsealed(path.read_text(encoding="utf-8"))))


MIGRATIONS: dict[int, Callable[[Path], None]] = {1: _seal_manifest}
"""By the format that it starts from: a step that takes the archive folder to the next. It may be killed and rerun."""


def stored_format(archive: Path) -> int | None:
    """The format of an archive, or None if there is none yet. A newer one is refused before anything is written."""
    marker = archive / "FORMAT"
    if not marker.exists():
        return None
    text = marker.read_text(encoding="utf-8", errors="replace").strip()
    if not text.isdecimal() or len(text) > 9 or int(text) < 1:
        raise FertempoError(
            f"{marker}: line 1 should be the format's number, but is {text[:40]!r}. Restore it from a backup, or "
            "delete it if no newer fertempo has used this home."
        )
    if int(text) > FORMAT_VERSION:
        raise FertempoError(
            f"{archive.parent} was written by a newer fertempo (format {text}; this one knows up to {FORMAT_VERSION}). "
            "Nothing was changed. Upgrade fertempo, or name another folder with --home."
        )
    return int(text)


def migrate(archive: Path) -> None:
    """Bring the archive to the current format, recording each step as it ends."""
    # Without a marker the archive is new, or has lost it. Every step is harmless where it is not needed.
    for start in range(stored_format(archive) or 1, FORMAT_VERSION):
        MIGRATIONS[start](archive)
        write_whole(archive / "FORMAT", f"{start + 1}\n")
