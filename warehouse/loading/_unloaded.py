"""What should be in the warehouse but is not: refused files and failed downloads. No later refresh hides them."""

from collections.abc import Collection, Iterable, Mapping

from warehouse.loading._request import Offer, Request, offers
from warehouse.storage._archive import Manifest, read_manifest
from warehouse.storage._home import Home
from warehouse.storage._state import INTERRUPTED, State, read_state, update_state
from warehouse.wording import some


def expect(home: Home, named: Iterable[Offer], populations: Mapping[str, Collection[str]] | None = None) -> None:
    """Note the files that a refresh was given by name, before anything can stop it. `populations` is by checksum."""
    state, loaded = read_state(home), {source.checksum for source in read_manifest(home).sources}
    new = (offer for offer in named if offer.checksum not in loaded)
    given = {offer.checksum: [offer.name, *sorted((populations or {}).get(offer.checksum, ()))] for offer in new}
    update_state(home, given=state.given | given, dismissed=sorted(set(state.dismissed) - set(given)))


def settle(home: Home, manifest: Manifest, populations: Collection[str], providers: Collection[str]) -> None:
    """Strike off what a refresh has mended, given the populations and providers of the new files that it published.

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
    update_state(
        home,
        given=given,
        refused=sorted(refused),
        causes={content: cause for content, cause in state.causes.items() if content in refused},
        failed_downloads={
            name: why for name, why in state.failed_downloads.items() if name.partition("-")[0] not in providers
        },
    )


def _files(home: Home, state: State, manifest: Manifest) -> dict[str, str]:
    """The name of each file that was refused or whose run did not end, by checksum."""
    names = {content: name for content, (name, *_) in state.given.items() if content not in state.skipped}
    in_inbox = offers(home, Request()) if state.refused else []
    names |= {offer.checksum: offer.name for offer in in_inbox if offer.checksum in state.refused}
    done = {*state.dismissed, *(source.checksum for source in manifest.sources)}
    return {content: name for content, name in names.items() if content not in done}


def unloaded(home: Home, state: State, manifest: Manifest, *, busy: bool = False) -> list[str]:
    """A sentence on each, with its remedy. While the home is `busy`, what is being worked on does not count."""
    found = [
        f"the last download from {name} failed. {why} Download it again, or accept this with `fertempo dismiss`."
        for name, why in state.failed_downloads.items()
        if not (busy and state.downloading and why == INTERRUPTED)
    ]
    files = {key: name for key, name in _files(home, state, manifest).items() if not busy or key in state.refused}
    if files:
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
    files = _files(home, state, read_manifest(home))
    fine = {name: moment for name, moment in state.downloaded.items() if name not in state.failed_downloads}
    update_state(home, given={}, dismissed=sorted({*state.dismissed, *files}), failed_downloads={}, downloaded=fine)
    return [*files.values(), *(f"the download from {name}" for name in state.failed_downloads)]
