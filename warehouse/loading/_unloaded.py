"""What should be in the warehouse but is not: refused files and failed downloads. No later refresh hides them."""

from collections.abc import Collection, Iterable, Mapping

from warehouse.loading._request import InputFile, find_in_inbox
from warehouse.storage._archive import Manifest, read_manifest
from warehouse.storage._home import Home
from warehouse.storage._state import INTERRUPTED, State, read_state, update_state
from warehouse.wording import some


def mark_pending(
    home: Home, named: Iterable[InputFile], populations: Mapping[str, Collection[str]] | None = None
) -> None:
    """Note the files that a refresh was given by name, before anything can stop it. `populations` is by checksum."""
    state, loaded = read_state(home), {source.checksum for source in read_manifest(home).sources}
    new = (file for file in named if file.checksum not in loaded)
    given = {file.checksum: [file.name, *sorted((populations or {}).get(file.checksum, ()))] for file in new}
    update_state(home, given=state.given | given, dismissed=sorted(set(state.dismissed) - set(given)))


def clear_resolved_failures(
    home: Home, manifest: Manifest, populations: Collection[str], providers: Collection[str]
) -> None:
    """Drop the recorded failures that a refresh has resolved, given the populations of its new files.

    `providers` are those of the new files that were fetched by hand, which stand in for a failed download.
    A new file stands in for a named one with which it shares a population, and for one that could not be read at all.
    """
    state, loaded = read_state(home), {source.checksum for source in manifest.sources}
    given = {
        content: [name, *own]
        for content, (name, *own) in state.given.items()
        if content not in loaded
        and content not in state.skipped
        and (set(own).isdisjoint(populations) if own else not populations)
    }
    refused = set(state.refused) - loaded
    by_hand = {content for content, name in state.fetched.items() if name.partition("-")[0] in providers}
    mended = (by_hand & set(state.unusable)) - set(state.unreported)
    unusable = {content: why for content, why in state.unusable.items() if content not in mended}
    update_state(
        home,
        given=given,
        unusable=unusable,
        fetched={key: name for key, name in state.fetched.items() if key in unusable or key not in loaded},
        dismissed=sorted({*state.dismissed, *mended}),
        refused=sorted(refused),
        causes={content: cause for content, cause in state.causes.items() if content in refused},
        failed_downloads={
            name: why for name, why in state.failed_downloads.items() if name.partition("-")[0] not in providers
        },
    )


def _unloaded_files(home: Home, state: State, manifest: Manifest) -> dict[str, str]:
    """The name of each file that was refused or whose run did not end, by checksum."""
    names = {content: name for content, (name, *_) in state.given.items() if content not in state.skipped}
    names |= find_in_inbox(home, state.refused)
    done = {*state.dismissed, *state.unusable, *(source.checksum for source in manifest.sources)}
    return {content: name for content, name in names.items() if content not in done}


def _describe_unusable(home: Home, state: State) -> dict[str, str]:
    """A sentence on each download that is not wholly loaded, and on each such file that is still in the inbox."""
    in_inbox = find_in_inbox(home, set(state.unusable) - set(state.fetched))
    return {
        content: f"the download from {state.fetched[content]} is not wholly loaded. {why} Download it again later, "
        "upgrade fertempo, or accept this with `fertempo dismiss`."
        if content in state.fetched
        else f"not loaded: {why} Load a sound copy and take this one out of the inbox, or accept this with "
        "`fertempo dismiss`."
        for content, why in state.unusable.items()
        if content in state.fetched or content in in_inbox
    }


def report_unusable(home: Home) -> list[str]:
    """The sentences on the unusable files for which no refresh has failed yet. The caller fails with them."""
    state = read_state(home)
    if not state.unreported:
        return []
    update_state(home, unreported=[])
    return [
        text[0].upper() + text[1:] for key, text in _describe_unusable(home, state).items() if key in state.unreported
    ]


def describe_unloaded(home: Home, state: State, manifest: Manifest, *, busy: bool = False) -> list[str]:
    """A sentence on each, with its remedy. While the home is `busy`, what is being worked on does not count."""
    found = [
        f"the last download from {name} failed. {why} Download it again, or accept this with `fertempo dismiss`."
        for name, why in state.failed_downloads.items()
        if not (busy and state.downloading and why == INTERRUPTED)
    ]
    found += _describe_unusable(home, state).values()
    names = _unloaded_files(home, state, manifest)
    if files := {content: name for content, name in names.items() if not busy or content in state.refused}:
        causes = dict.fromkeys(state.causes[content] for content in files if content in state.causes)
        found.append(
            f"not loaded: {some(files.values(), 5)}. Load a sound copy and take the faulty one out of the inbox if it "
            "is there, or accept this with `fertempo dismiss`."
            + "".join(f"\n{cause}" for cause in causes if cause != state.failure)
        )
    return found


def dismiss(home: Home) -> list[str]:
    """Stop counting them as failures, and return what they were. Call it while holding the home's lock."""
    state = read_state(home)
    files = _unloaded_files(home, state, read_manifest(home))
    fine = {name: moment for name, moment in state.downloaded.items() if name not in state.failed_downloads}
    unusable = {content: state.unusable[content] for content in _describe_unusable(home, state)}
    causes = [*state.failed_downloads.values(), *unusable.values(), *(state.causes.get(each) for each in files)]
    is_dismissed = any(cause in (state.failure or "") for cause in causes if cause and cause != INTERRUPTED)
    update_state(
        home,
        given={},
        dismissed=sorted({*state.dismissed, *files, *unusable}),
        failed_downloads={},
        downloaded=fine,
        unusable={},
        unreported=[],
        failure=None if is_dismissed else state.failure,
    )
    providers = dict.fromkeys([*state.failed_downloads, *filter(None, map(state.fetched.get, unusable))])
    by_hand = (why.partition(" holds ")[0] for content, why in unusable.items() if content not in state.fetched)
    return [*files.values(), *by_hand, *(f"the download from {name}" for name in providers)]
