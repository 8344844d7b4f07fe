"""Downloading from several providers. One's failure costs the others nothing, and stays on record until mended."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from warehouse.errors import FertempoError, explain
from warehouse.providers._registry import DOWNLOADS, Say
from warehouse.providers.hfd._account import NoAccountError
from warehouse.storage._archive import now
from warehouse.storage._home import Home
from warehouse.storage._state import INTERRUPTED, read_state, update_state


@dataclass
class Downloaded:
    paths: list[Path] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def download_all(home: Home, names: Sequence[str], say: Say, *, needs_account: bool = True) -> Downloaded:
    """Fetch each into the inbox. Call it while holding the home's lock.

    Having no account stays on record only where it could go unnoticed: if this home has used one before, or if the
    provider was asked for among others.
    """
    state, done = read_state(home), Downloaded()
    failed, downloaded = dict.fromkeys(names, INTERRUPTED) | state.failed_downloads, dict(state.downloaded)
    update_state(home, failed_downloads=failed, downloading=True)  # as a kill would leave it
    for name in names:
        try:
            done.paths += DOWNLOADS[name](home.inbox, say, archive=home.archive / "sources")
        except Exception as error:
            fault = explain(error)
            failed[name] = str(fault) if isinstance(fault, FertempoError) else repr(fault)
            never_set = isinstance(error, NoAccountError) and name not in {*downloaded, *state.failed_downloads}
            if never_set and not needs_account:
                say(f"Passed over {name}, for which no account is set.")
            else:
                done.failures.append(failed[name] if len(names) == 1 else f"{name}: {failed[name]}")
            if never_set and (len(names) == 1 or not needs_account):
                del failed[name]
        else:
            del failed[name]
            downloaded[name] = now()
        update_state(home, failed_downloads=failed, downloaded=downloaded)
    update_state(home, downloading=False)
    return done
