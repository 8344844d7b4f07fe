"""A bulk TSV has no date, so a download carries its own: in the comment of its gzip header (RFC 1952)."""

import gzip
import re
from dataclasses import dataclass
from datetime import date

_HEADER_BYTES = 10
_START = b"\x1f\x8b\x08\x10"  # gzip, deflated, with a comment and no other field
_COMMENT = re.compile(rb"Eurostat (\w+), release (\d{4}-\d\d-\d\d), sha256 ([0-9a-f]{64})\x00")


@dataclass(frozen=True)
class Stamp:
    table: str
    day: date
    digest: str
    """Of the unpacked table."""

    def packed(self, content: bytes) -> bytes:
        plain = gzip.compress(content, compresslevel=6, mtime=0)
        comment = f"Eurostat {self.table}, release {self.day}, sha256 {self.digest}\0".encode()
        return _START + plain[len(_START) : _HEADER_BYTES] + comment + plain[_HEADER_BYTES:]


def stamp_in(head: bytes) -> Stamp | None:
    """The stamp of the gzip file that begins with these bytes."""
    if not head.startswith(_START) or not (found := _COMMENT.match(head, _HEADER_BYTES)):
        return None
    table, day, digest = (part.decode() for part in found.groups())
    try:
        return Stamp(table, date.fromisoformat(day), digest)
    except ValueError:
        return None
