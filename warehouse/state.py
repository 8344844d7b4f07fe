"""What the last runs did. Losing this file costs one needless refresh, nothing more."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from warehouse.archive import now, read_manifest
from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.files import write_whole
from warehouse.home import Home

INTERRUPTED = "The run was stopped before it ended."


@dataclass(frozen=True)
class State:
    running: str | None = None
    """The Dagster run that is writing, or that was killed while it did."""
    attempted_at: str | None = None
    failure: str | None = None
    """Why the last attempt failed; None if it did not."""
    succeeded_at: str | None = None
    published: str | None = None
    """The fingerprint of what the warehouse and report were last made from."""
    full_fits: bool = False
    skipped: list[str] = field(default_factory=list)
    """Checksums of files that hold nothing to load."""
    refused: list[str] = field(default_factory=list)
    """Checksums of files that made a refresh fail."""


def read_state(home: Home) -> State:
    try:
        return State(**json.loads((home.root / "state.json").read_text(encoding="utf-8")))
    except (FileNotFoundError, ValueError, TypeError):
        return State()


def success() -> dict[str, Any]:
    """The changes that record a refresh that ended well."""
    return {"attempted_at": now(), "succeeded_at": now(), "failure": None}


def update_state(home: Home, **changes: Any) -> None:
    write_whole(home.root / "state.json", json.dumps(asdict(replace(read_state(home), **changes)), indent=1))


def record_failure(home: Home, error: BaseException) -> None:
    """Leave the failure for `fertempo status`, and have the inbox pass over the new files that caused it."""
    known = isinstance(error, FertempoError)
    message = str(error) if known else repr(error) if isinstance(error, Exception) else INTERRUPTED
    with suppress(OSError):  # on a full disk the state still says `running`, which reads as a failure too
        refused = set(read_state(home).refused)
        if isinstance(error, RefusedSourcesError):
            refused |= error.checksums - {source.checksum for source in read_manifest(home).sources}
        update_state(home, running=None, attempted_at=now(), failure=message, refused=sorted(refused))
