"""The version of the stored format, and how an older home comes to have it.

The format covers what cannot be recomputed: the archive's manifest, its sources, their readings and its kept results.
The build database and the published file are made again from those.

In an older home, `manifest.json` and `state.json` stay as the earlier release wrote them, and ours are written beside
them as their successors. Writing `FORMAT`, once a refresh has succeeded, is the one step that shuts that release out.
"""

from collections.abc import Callable
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.files import checksum, move_into_place, write_whole

FORMAT_VERSION = 3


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


def has_older_format(archive: Path) -> bool:
    """Where `FORMAT` is lost, the manifest tells."""
    if version := stored_format(archive):
        return version < FORMAT_VERSION
    manifest = archive / "manifest.json"
    return manifest.exists() and b'\n "readings":' not in manifest.read_bytes()


def _successor(path: Path) -> Path:
    """It is named after the content of `path`, so it lapses if the earlier release writes that file again."""
    return path.with_name(f"{path.stem}.after-{checksum(path)[:12] if path.exists() else 'none'}.json")


def path_to_read(path: Path) -> Path:
    """The manifest or the state as this release last wrote it, or else as the earlier one did."""
    successor = _successor(path)
    return successor if successor.exists() else path


def path_to_write(path: Path, archive: Path) -> Path:
    return _successor(path) if has_older_format(archive) else path_to_read(path)


def _put_successors_in_place(archive: Path) -> None:
    for path in (archive / "manifest.json", archive.parent / "state.json"):
        if (latest := path_to_read(path)) != path:
            move_into_place(latest, path)
        for lapsed in path.parent.glob(f"{path.stem}.after-*.json"):
            lapsed.unlink()


MIGRATIONS: dict[int, Callable[[Path], None]] = dict.fromkeys((1, 2), _put_successors_in_place)
"""By the format that it starts from: a step that takes the archive folder to the next. It may be killed and rerun."""


def migrate(archive: Path) -> None:
    """Give the archive the current format. The steps follow the marker, as the earlier release must not see them."""
    if stored_format(archive) != FORMAT_VERSION:
        write_whole(archive / "FORMAT", f"{FORMAT_VERSION}\n")
    for step in dict.fromkeys(MIGRATIONS.values()):
        step(archive)
