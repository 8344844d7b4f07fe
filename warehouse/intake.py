"""Taking in the files that a refresh was given. They are staged, and join the archive only when it publishes."""

import shutil
from collections.abc import Callable
from dataclasses import replace

from warehouse.archive import Manifest, Source, now, read_manifest
from warehouse.catalog import Catalog, Reader
from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.files import checksum
from warehouse.home import Home
from warehouse.notices import notices
from warehouse.reading.model import SourceTable
from warehouse.request import Offer, Request, news, offers, remaining
from warehouse.state import read_state, update_state

Say = Callable[[str], None]


def _stage(home: Home, offer: Offer) -> None:
    copy = home.staging / offer.checksum
    shutil.copyfile(offer.path, copy)
    if checksum(copy) != offer.checksum:
        raise FertempoError(f"{offer.name} changed while it was being read. Try again when it is written.")


def _read(home: Home, request: Request, offered: list[Offer], earlier: Manifest, reader: Reader) -> list[Source]:
    """Stage and read each file. All that cannot be read are refused together."""
    known = {source.checksum: source for source in earlier.sources}
    sources, refusals = [], {}
    for offer in offered:
        if offer.too_large:
            refusals[offer.checksum] = offer.too_large
            continue
        _stage(home, offer)
        before = known.get(offer.checksum) or Source(offer.checksum, offer.name, now())
        options = request.options(before.options) if request.paths or offer.checksum not in known else before.options
        name = request.populations[0] if len(request.populations) == 1 else options.name
        source = replace(before, options=replace(options, name=name))
        try:
            tables = reader.read(source).tables
        except FertempoError as error:
            refusals[offer.checksum] = str(error)
            continue
        name = name if any(table.named_by_caller for table in tables) else None
        release = options.release if any(table.last_modified is None for table in tables) else None
        sources.append(replace(source, options=replace(options, name=name, release=release)))
    if refusals:
        raise RefusedSourcesError("\n".join(refusals.values()), refusals)
    named = {source.options.name for source in (*sources, *(known.get(each.checksum) for each in offered)) if source}
    if named & set(request.populations):  # then --population is a name, not a choice among populations
        return [replace(source, options=replace(source.options, only=())) for source in sources]
    return sources


def _skipped(sources: list[Source], reader: Reader) -> list[str]:
    return [
        f"{source.file}{f': {each.member}' if each.member else ''} ({each.what})"
        for source in sources
        for each in reader.read(source).skipped
    ]


def _check_renaming(tables: list[SourceTable]) -> None:
    """A name in a title that we do not know gives way to --population, but never so that two populations become one."""
    named = [table for table in tables if table.named_by_caller]
    for code in {code for table in named for code in table.names}:
        titles = sorted({table.names[code] for table in named if code in table.names})
        if len(titles) > 1 or any((each.rows["population"] == code).any() for each in tables if each not in named):
            raise FertempoError(
                f"--population {code} would also be given to the file titled {titles[-1]!r}. Load that file separately."
            )


def _check_choice(request: Request, read: list[Source], reader: Reader, say: Say) -> None:
    tables = [table for source in read for table in reader.read(source).tables]
    if request.populations:
        _check_renaming(tables)
    found = {str(code) for table in tables for code in table.rows["population"].unique()}
    if not found:
        return
    known = ", ".join(sorted(found)[:60])
    if absent := [code for code in request.populations if code not in found]:
        raise FertempoError(f"--population {', '.join(absent)}: the files hold only {known}.")
    if absent := [code for code in request.exclude if code not in found]:
        say(f"Warning: --exclude {', '.join(absent)} leaves nothing out: the files hold only {known}.")
    if request.has_options and not any(reader.series(source) for source in read):
        raise FertempoError("--population, --exclude and --years leave nothing of these files to load.")


def take_in(home: Home, request: Request, reader: Reader, say: Say) -> list[Source]:
    """The sources of the next warehouse: those in the archive, changed as the request asks."""
    shutil.rmtree(home.staging, ignore_errors=True)
    home.staging.mkdir()
    if request.forget:  # a file that was refused for disagreeing with a withdrawn one deserves another try
        update_state(home, refused=[])
    state, manifest, offered = read_state(home), read_manifest(home), offers(home, request)
    read = _read(home, request, news(home, request, offered, manifest, state), manifest, reader)
    new = [source for source in read if reader.read(source).tables]
    given = {offer.checksum for offer in offered} - {source.checksum for source in read}
    given_again = [source for source in manifest.sources if source.checksum in given]

    if skipped := _skipped(read, reader):
        listing = "; ".join(skipped[:3]) + (f"; and {len(skipped) - 3} more" if len(skipped) > 3 else "")
        if request.paths and not new and not given_again:
            raise FertempoError(f"Nothing to load: fertempo does not use {listing}. It needs rates by age (asfrRR).")
        say(f"Skipped {len(skipped)} that fertempo does not use: {listing}.")
        empty = [source.checksum for source in read if source not in new]
        update_state(home, skipped=sorted({*state.skipped, *empty, *map(request.skip_mark, empty)}))
    _check_choice(request, new + given_again, reader, say)

    sources = list(manifest.with_sources([*remaining(request, manifest).sources, *new]).sources)
    catalog = Catalog.of(sources, reader)
    if not catalog.current and not request.forget:
        raise FertempoError(
            "No fertility rates are loaded. Give a file of rates (HFD's asfrRR), or births and exposures of one "
            f"release, or put them in {home.inbox}. `fertempo demo` runs without data."
        )
    for line in notices(catalog, new):
        say(line)
    return sources
