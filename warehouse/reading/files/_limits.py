"""How large a source may be. HFD's zip of everything has about 40 MB."""

from pathlib import Path

from warehouse.errors import FertempoError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 500 * MEGABYTE
"""One file, on disk or unpacked."""
MAX_UNPACKED_BYTES = 2_000 * MEGABYTE
"""Everything in one archive, unpacked."""
MAX_MEMBERS = 20_000
MAX_NESTING = 4
"""Archives inside archives."""
MAX_SHEET_CELLS = 20_000_000


def check_bytes(size: int, label: str) -> None:
    """Refuse one file, member or download of `size` bytes or more."""
    if size > MAX_FILE_BYTES:
        raise FertempoError(
            f"{label}: too large: the size limit for one file, packed or unpacked, is "
            f"{MAX_FILE_BYTES / MEGABYTE:,.0f} MB."
        )


def check_size(path: Path, label: str) -> None:
    """Refuse a file that is too large, without reading it."""
    try:
        size = path.stat().st_size
    except OSError as error:
        raise FertempoError(f"{label}: cannot be read: {error.strerror}.") from error
    check_bytes(size, label)


def check_unpacked(size: int, members: int, label: str) -> None:
    """Refuse an archive that holds too much."""
    if size > MAX_UNPACKED_BYTES:
        raise FertempoError(
            f"{label}: too large: it unpacks to {size / MEGABYTE:,.0f} MB, and the limit on unpacked size is "
            f"{MAX_UNPACKED_BYTES / MEGABYTE:,.0f} MB."
        )
    if members > MAX_MEMBERS:
        raise FertempoError(f"{label}: too large: it holds {members:,} files, and the limit is {MAX_MEMBERS:,}.")
