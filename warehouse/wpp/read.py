"""Read this provider's files."""

from warehouse.reading.containers import Member
from warehouse.reading.model import Hints, Skipped, SourceTable


def read(member: Member, hints: Hints) -> list[SourceTable | Skipped] | None:
    return None
