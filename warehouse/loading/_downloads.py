"""Downloading from several providers. One's failure costs the others nothing, and stays on record until mended."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from warehouse.errors import FertempoError, explain
from warehouse.files import checksum
from warehouse.loading._request import files_under
from warehouse.providers._registry import DOWNLOADS, Say
from warehouse.providers.hfd._account import NoAccountError
from warehouse.storage._archive import now
from warehouse.storage._home import Home
from warehouse.storage._state import INTERRUPTED, read_state, update_state


@dataclass
class Downloaded:
    paths: list[Path] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def _record_fetched(home: Home, name: str, paths: Iterable[Path], *, is_whole: bool) -> None:
    """Note a provider's files, so that a refresh fails if it cannot load them, even if one was dismissed before.

    A whole download takes the place of the provider's earlier files that were not loaded.
    """
    state, fetched = read_state(home), {checksum(path) for path in paths}
    replaced = {content for content, provider in state.fetched.items() if provider == name and is_whole} - fetched
    others = {content: provider for content, provider in state.fetched.items() if content not in replaced}
    unusable = {content: why for content, why in state.unusable.items() if content not in replaced}
    update_state(
        home,
        fetched=others | dict.fromkeys(fetched, name),
        unusable=unusable,
        unreported=sorted({*state.unreported, *fetched} & set(unusable)),
        dismissed=sorted({*state.dismissed, *(replaced & set(state.unusable))} - fetched),
        skipped=sorted(set(state.skipped) - fetched),
    )


def download_all(home: Home, names: Sequence[str], say: Say, *, needs_account: bool = True) -> Downloaded:
    """Fetch each into the inbox. Call it while holding the home's lock.

    Having no account stays on record only where it could go unnoticed: if this home has used one before, or if the
    provider was asked for among others.
    """
    state, done = read_state(home), Downloaded()
    failed, downloaded = dict.fromkeys(names, INTERRUPTED) | state.failed_downloads, dict(state.downloaded)
    update_state(home, failed_downloads=failed, downloading=True)  # as a kill would leave it
    for name in names:
        before = set(files_under(home.inbox, home))
        try:
            paths = DOWNLOADS[name](home.inbox, say, archive=home.archive / "sources")
        except Exception as error:
            _record_fetched(home, name, set(files_under(home.inbox, home)) - before, is_whole=False)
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
            _record_fetched(home, name, paths, is_whole=True)
            done.paths += paths
            del failed[name]
            downloaded[name] = now()
        update_state(home, failed_downloads=failed, downloaded=downloaded)
    update_state(home, downloading=False)
    return done
