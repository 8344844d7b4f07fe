"""Taking in the files that a refresh was given. They are staged, and join the archive only when it publishes."""

import json
import shutil
from collections.abc import Callable
from dataclasses import replace

from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.files import checksum
from warehouse.loading._choice import chosen, populations_in
from warehouse.loading._notices import notices
from warehouse.loading._request import Offer, Request, check_applicable, news, offers, remaining
from warehouse.loading._unloaded import expect
from warehouse.releases._catalog import Catalog, Reader
from warehouse.storage._archive import Manifest, Options, Source, archived_copy, is_intact, now, read_manifest
from warehouse.storage._home import Home
from warehouse.storage._integrity import archive_faults
from warehouse.storage._state import read_state, update_state
from warehouse.wording import some

Say = Callable[[str], None]

_UNUSABLE = " holds a table that cannot be used"
"""How the reader skips a sheet or member that it would refuse alone."""
_NEEDED = "fertempo needs rates by age, or births and women by age; `fertempo inspect FILE` shows what it sees."


def _stage(home: Home, offer: Offer) -> None:
    copy = home.staging / offer.checksum
    shutil.copyfile(offer.path, copy)
    if checksum(copy) != offer.checksum:
        raise FertempoError(f"{offer.name} changed while it was being read. Try again when it is written.")


def _as_asked(home: Home, request: Request, offer: Offer, earlier: Manifest, say: Say) -> Source:
    """The source that a file is to be. One that comes back after `forget` or damage has its old options."""
    loaded, withdrawn = (
        next((source for source in part if source.checksum == offer.checksum), None)
        for part in (earlier.sources, earlier.withdrawn)
    )
    source = loaded or Source(offer.checksum, offer.name, now(), withdrawn.options if withdrawn else Options())
    comes_back = withdrawn or (loaded and not is_intact(archived_copy(home, offer.checksum)))
    if comes_back and not (request.paths and (request.has_options or request.reset_options)):
        if kept := source.options.to_json():
            say(f"{offer.name} keeps its options, {json.dumps(kept, ensure_ascii=False)}; --reset-options drops them.")
        return source
    options = request.options(source.options)
    name = request.populations[0] if len(request.populations) == 1 else options.name
    return replace(source, options=replace(options, name=name))


def _read(
    home: Home, request: Request, offered: list[Offer], earlier: Manifest, reader: Reader, say: Say
) -> list[Source]:
    """Stage and read each file. All that cannot be read are refused together."""
    sources, refusals = [], {}
    for offer in offered:
        if offer.too_large:
            refusals[offer.checksum] = offer.too_large
            continue
        _stage(home, offer)
        source = _as_asked(home, request, offer, earlier, say)
        try:
            tables = reader.read(source).tables
        except FertempoError as error:
            refusals[offer.checksum] = str(error)
            continue
        name = source.options.name if any(table.named_by_caller for table in tables) else None
        release = source.options.release if any(table.last_modified is None for table in tables) else None
        sources.append(replace(source, options=replace(source.options, name=name, release=release)))
    if request.paths:
        expect(home, offered, {source.checksum: populations_in([source], reader) for source in sources})
    if refusals:
        raise RefusedSourcesError("\n".join(refusals.values()), refusals)
    again = (source for source in earlier.sources if source.checksum in {offer.checksum for offer in offered})
    if {source.options.name for source in (*sources, *again)} & set(request.populations):
        # Then --population is a name, not a choice among populations.
        return [replace(source, options=replace(source.options, only=())) for source in sources]
    return sources


def _skipped(sources: list[Source], reader: Reader) -> list[str]:
    """What each file holds that is not used, with the members that hold it."""
    members: dict[tuple[str, str], list[str]] = {}
    for source in sources:
        for each in reader.read(source).skipped:
            members.setdefault((source.file, each.what), []).extend(filter(None, [each.member]))
    return [f"{file}{f': {some(own, 2)}' if own else ''} holds {what}" for (file, what), own in members.items()]


def _listed(lines: list[str], most: int = 10) -> str:
    shown = [*lines[:most], *([f"and {len(lines) - most} more"] if len(lines) > most else [])]
    return "".join(f"\n  {line}." for line in shown) if len(lines) > 1 else "".join(f" {line}." for line in shown)


def _check_archived(home: Home, manifest: Manifest, new: list[Source], reader: Reader) -> None:
    """The files of earlier refreshes must be whole, and today's reader must still accept them."""
    old = tuple(source for source in manifest.sources if source not in new)
    if faults := archive_faults(home, replace(manifest, sources=old)):
        raise FertempoError("\n".join(faults))
    refusals = {}
    for source in old:
        try:
            if not reader.read(source).tables:
                refusals[source] = _listed(_skipped([source], reader)).strip() or f"{source.file} holds no table."
        except FertempoError as error:
            refusals[source] = str(error)
    if refusals:
        raise FertempoError(
            "This version of fertempo no longer accepts what an earlier one loaded:\n"
            + "".join(f"  {why} Its copy is {archived_copy(home, each.checksum)}.\n" for each, why in refusals.items())
            + "Give such a file to `fertempo refresh` with the options that it needs, or withdraw them with "
            f"`fertempo forget {' '.join(source.checksum[:8] for source in refusals)}`."
        )


def _no_rates(home: Home, sources: list[Source], reader: Reader) -> FertempoError:
    if not sources:
        return FertempoError(
            f"No fertility rates are loaded. Give `fertempo refresh` a file of them, or put one in {home.inbox}. "
            "`fertempo download eurostat` needs no account, and `fertempo demo` runs without data."
        )
    kinds = {table.kind.replace("_", " ") for source in sources for table in reader.read(source).tables}
    return FertempoError(
        f"No fertility rates follow from {some([source.file for source in sources], 3)}, in which fertempo finds only "
        f"{some(kinds)}. It needs rates by age, or births and exposures of the same population and release."
    )


def take_in(home: Home, request: Request, reader: Reader, say: Say) -> list[Source]:
    """The sources of the next warehouse: those in the archive, changed as the request asks."""
    shutil.rmtree(home.staging, ignore_errors=True)
    home.staging.mkdir()
    if request.forget:  # a file that was refused for disagreeing with a withdrawn one deserves another try
        update_state(home, refused=[])
    state, manifest, offered = read_state(home), read_manifest(home), offers(home, request)
    fresh = news(home, request, offered, manifest, state)
    check_applicable(request, fresh)
    read = _read(home, request, fresh, manifest, reader, say)
    new = [source for source in read if reader.read(source).tables]
    given = {offer.checksum for offer in offered} - {source.checksum for source in read}
    given_again = [source for source in manifest.sources if request.paths and source.checksum in given]

    if skipped := _skipped(read, reader):
        if not new and not (given_again if request.paths else manifest.sources):
            raise FertempoError(f"Nothing to load:{_listed(skipped)}\n{_NEEDED}")
        if unused := [line for line in skipped if _UNUSABLE not in line]:
            say(f"Skipped, as fertempo does not use it:{_listed(unused)}")
        for line in (line for line in skipped if _UNUSABLE in line):
            say(f"Warning: not loaded: {line}.")
        empty = [source.checksum for source in read if source not in new]
        update_state(home, skipped=sorted({*state.skipped, *empty, *map(request.skip_mark, empty)}))

    changed = remaining(request, manifest)
    changed = changed.with_sources([*changed.sources, *new])
    _check_archived(home, changed, new, reader)
    sources = chosen(request, new + given_again, list(changed.sources), reader, say)
    catalog = Catalog.of(sources, reader)
    if not catalog.current and not request.forget:
        raise _no_rates(home, sources, reader)
    for line in notices(catalog, new):
        say(line)
    return sources
