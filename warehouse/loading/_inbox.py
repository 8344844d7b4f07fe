"""Telling when the files in the inbox have finished copying."""

import os
import time

from warehouse.errors import FertempoError
from warehouse.loading._request import files_under
from warehouse.storage._home import Home

_LONGEST_WAIT_SECONDS = 3600


def list_inbox(home: Home) -> list[tuple[str, int, float]]:
    """Each file's name, size and time of last change."""
    found = []
    for path in files_under(home.inbox, home) if home.inbox.is_dir() else ():
        try:
            facts = path.stat()
        except FileNotFoundError:
            continue
        # Copying tools set the modification time to the original's; on POSIX the change time cannot be set.
        changed = facts.st_ctime if os.name == "posix" else max(facts.st_mtime, facts.st_ctime)
        found.append((str(path.relative_to(home.inbox)), facts.st_size, changed))
    return found


def is_unchanged_for(files: list[tuple[str, int, float]], seconds: float) -> bool:
    return all(time.time() - changed >= seconds for _, _, changed in files)


def wait_until_unchanged(home: Home, seconds: float) -> None:
    deadline = time.monotonic() + seconds + _LONGEST_WAIT_SECONDS
    while not is_unchanged_for(list_inbox(home), seconds):
        if time.monotonic() > deadline:
            raise FertempoError(f"Files in {home.inbox} have kept changing for an hour.")
        time.sleep(1)
