"""What the last runs did. Losing this file costs one needless refresh, and the memory of what failed."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.files import write_whole
from warehouse.storage._archive import now, read_manifest
from warehouse.storage._home import Home
from warehouse.storage._migrations import path_to_read, path_to_write

INTERRUPTED = "The run was stopped before it ended."
STARTING = "starting"
"""`State.running` until the run has its id."""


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
    code: str | None = None
    """The version of the code that skipped and refused them."""
    causes: dict[str, str] = field(default_factory=dict)
    """Why each was refused."""
    given: dict[str, list[str]] = field(default_factory=dict)
    """By checksum, each file that was named and is not loaded yet: its name, then its populations if it was read."""
    dismissed: list[str] = field(default_factory=list)
    """Checksums of files that the user has chosen to do without."""
    downloading: bool = False
    """Whether a download is under way, or was killed."""
    failed_downloads: dict[str, str] = field(default_factory=dict)
    """By provider, why its last download failed."""
    downloaded: dict[str, str] = field(default_factory=dict)
    """By provider, when a download last succeeded."""
    outputs: dict[str, str] = field(default_factory=dict)
    """The checksums of the warehouse and of its report as they were written, by file name."""
    fetched: dict[str, str] = field(default_factory=dict)
    """By checksum, the provider of each downloaded file that is not wholly loaded yet."""
    unusable: dict[str, str] = field(default_factory=dict)
    """By checksum, why a download, or a provider's table in the inbox, could not be loaded wholly."""
    unreported: list[str] = field(default_factory=list)
    """The checksums of those for which no refresh has failed yet."""

    def for_code(self, code: str) -> "State":
        """Another version may read what this one skipped or refused."""
        return self if code == self.code else replace(self, skipped=[], refused=[], code=code)


def _validate(state: State) -> State:
    """Raises ValueError if damage has left valid JSON that is no state."""
    for name, empty in vars(State()).items():
        if not isinstance(getattr(state, name), str | None if empty is None else type(empty)):
            raise ValueError
    for moment in filter(None, (state.attempted_at, state.succeeded_at)):
        datetime.fromisoformat(moment)
    return state


def read_state(home: Home) -> State:
    try:
        return _validate(State(**json.loads(path_to_read(home.root / "state.json").read_text(encoding="utf-8"))))
    except (FileNotFoundError, ValueError, TypeError):
        return State()


def success_fields() -> dict[str, Any]:
    """The changes that record a refresh that ended well."""
    return {"attempted_at": now(), "succeeded_at": now(), "failure": None}


def update_state(home: Home, **changes: Any) -> None:
    path = path_to_write(home.root / "state.json", home.archive)
    write_whole(path, json.dumps(asdict(replace(read_state(home), **changes)), indent=1))


def record_failure(home: Home, error: BaseException) -> None:
    """Leave the failure for `fertempo status`, and have the inbox pass over the new files that caused it."""
    known = isinstance(error, FertempoError)
    message = str(error) if known else repr(error) if isinstance(error, Exception) else INTERRUPTED
    with suppress(OSError):  # on a full disk the state still says `running`, which reads as a failure too
        state, causes = read_state(home), {}
        if isinstance(error, RefusedSourcesError):
            loaded = {source.checksum for source in read_manifest(home).sources}
            causes = dict.fromkeys(error.checksums - loaded, message)
        refusals = {"refused": sorted({*state.refused, *causes}), "causes": state.causes | causes}
        unusable = {content: message for content in causes if content in state.fetched} | state.unusable
        update_state(home, running=None, attempted_at=now(), failure=message, unusable=unusable, **refusals)
