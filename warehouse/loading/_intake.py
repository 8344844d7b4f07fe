"""Taking in the files that a refresh was given."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace

from warehouse.errors import FertempoError, RefusedSourcesError
from warehouse.loading._choice import check_choice, populations_in
from warehouse.loading._notices import notices
from warehouse.loading._request import (
    InputFile,
    Request,
    check_applicable,
    files_to_read,
    list_input_files,
    remaining_sources,
)
from warehouse.loading._staging import stage_copies, write_new_readings, write_upgraded_readings
from warehouse.loading._unloaded import mark_pending, report_unusable
from warehouse.loading._unusable import find_unusable
from warehouse.releases._catalog import Catalog, Reader
from warehouse.storage._archive import (
    Manifest,
    Options,
    Source,
    archived_copy,
    is_intact,
    now,
    read_manifest,
    stage_readings,
)
from warehouse.storage._home import Home
from warehouse.storage._integrity import archive_faults, lost_readings
from warehouse.storage._state import read_state, update_state
from warehouse.wording import some

Say = Callable[[str], None]

_NEEDED = "fertempo needs rates by age, or births and women by age; `fertempo inspect FILE` shows what it sees."


def _source_for(home: Home, request: Request, file: InputFile, earlier: Manifest, reader: Reader, say: Say) -> Source:
    """The source that a file is to be. One that comes back after `forget` or damage has its old options."""
    loaded, withdrawn = (
        next((source for source in part if source.checksum == file.checksum), None)
        for part in (earlier.sources, earlier.withdrawn)
    )
    source = loaded or Source(file.checksum, file.name, now(), withdrawn.options if withdrawn else Options())
    comes_back = withdrawn or (loaded and not is_intact(archived_copy(home, file.checksum)))
    if (comes_back or request.reread) and not (request.paths and (request.has_options or request.reset_options)):
        if kept := source.options.to_json():
            say(f"{file.name} keeps its options, {json.dumps(kept, ensure_ascii=False)}; --reset-options drops them.")
        return source
    asked = replace(source, options=request.options(source.options))
    if len(request.populations) != 1:
        return asked
    (name,) = request.populations
    is_choice = reader.is_kept(asked) and name in populations_in([asked], reader)
    return asked if is_choice else replace(asked, options=replace(asked.options, name=name))


def _read_files(
    home: Home, request: Request, files: list[InputFile], earlier: Manifest, reader: Reader, say: Say
) -> tuple[list[Source], dict[str, str]]:
    """The sources that the staged files make, and by checksum why the others are refused."""
    sources, refusals = [], {}
    for file in files:
        if file.too_large:
            refusals[file.checksum] = file.too_large
            continue
        source = _source_for(home, request, file, earlier, reader, say)
        try:
            tables = reader.read(source).tables
        except FertempoError as error:
            refusals[file.checksum] = str(error)
            continue
        if not tables and request.reread and any(each.checksum == file.checksum for each in earlier.sources):
            held = _format_list(
                _describe_skipped([source], reader, faulty=True) + _describe_skipped([source], reader, faulty=False)
            )
            refusals[file.checksum] = f"Read anew, {source.file} has nothing to load, so it stays as it was.{held}"
            continue
        is_named = reader.is_kept(source) or any(table.named_by_caller for table in tables)
        name = source.options.name if is_named else None
        release = source.options.release if any(table.last_modified is None for table in tables) else None
        sources.append(replace(source, options=replace(source.options, name=name, release=release)))
    if request.paths:
        mark_pending(home, files, {source.checksum: populations_in([source], reader) for source in sources})
    again = (source for source in earlier.sources if source.checksum in {file.checksum for file in files})
    if {source.options.name for source in (*sources, *again)} & set(request.populations):
        # Then --population is a name, not a choice among populations.
        sources = [replace(source, options=replace(source.options, only=())) for source in sources]
    return sources, refusals


def _describe_skipped(sources: list[Source], reader: Reader, *, faulty: bool) -> list[str]:
    """What each file holds that is not used, or cannot be, with the members that hold it."""
    members: dict[tuple[str, str], list[str]] = {}
    for source in sources:
        for each in (each for each in reader.read(source).skipped if each.faulty == faulty):
            members.setdefault((source.file, each.what), []).extend(filter(None, [each.member]))
    return [f"{file}{f': {some(own, 2)}' if own else ''} holds {what}" for (file, what), own in members.items()]


def _format_list(lines: list[str], most: int = 10) -> str:
    shown = [*lines[:most], *([f"and {len(lines) - most} more"] if len(lines) > most else [])]
    return "".join(f"\n  {line}." for line in shown) if len(lines) > 1 else "".join(f" {line}." for line in shown)


def _no_rates_error(home: Home, sources: list[Source], reader: Reader) -> FertempoError:
    if not sources:
        return FertempoError(
            f"No fertility rates are loaded. Give `fertempo refresh` a file of them, or put one in {home.inbox}. "
            "`fertempo download eurostat` needs no account, and `fertempo demo` runs without data."
        )
    kinds = {table.kind.replace("_", " ") for source in sources for table in reader.read(source).tables}
    return FertempoError(
        f"No fertility rates follow from {some([source.file for source in sources], 3)}, in which fertempo finds only "
        f"{some(kinds)}. It needs rates by age, or births and women of the same population and years."
    )


def _to_read_anew(home: Home, request: Request, files: list[InputFile], manifest: Manifest) -> set[str]:
    """The checksums of the files whose kept reading gives way: as asked, or because it is lost and not in use."""
    withdrawn, given = {source.checksum for source in manifest.withdrawn}, {file.checksum for file in files}
    return given if request.reread else {each for each in given & withdrawn if lost_readings(home, manifest, each)}


def _record_outcomes(home: Home, request: Request, has_tables: Mapping[str, bool], unusable: Mapping[str, str]) -> None:
    """Have the inbox pass over the files with nothing to load, and keep what is wrong with the unusable ones."""
    state, sound = read_state(home), set(has_tables) - set(unusable)
    empty = [content for content in {*has_tables, *unusable} if not has_tables.get(content)]
    update_state(
        home,
        skipped=sorted({*state.skipped, *empty, *map(request.skip_mark, empty)}),
        unusable={content: why for content, why in {**state.unusable, **unusable}.items() if content not in sound},
        unreported=sorted({*state.unreported, *unusable} - sound),
    )


def take_in(home: Home, request: Request, reader: Reader, say: Say) -> list[Source]:
    """The sources of the next warehouse: those in the archive, changed as the request asks."""
    if request.forget:  # a file that was refused for disagreeing with a withdrawn one deserves another try
        update_state(home, refused=[])
    state, manifest, given = read_state(home), read_manifest(home), list_input_files(home, request)
    files = files_to_read(home, request, given, manifest, state)
    check_applicable(request, files)
    stage_copies(home, files)
    upgraded = write_upgraded_readings(home, manifest, say)
    anew = _to_read_anew(home, request, files, manifest)
    reader.use({content: kept for content, kept in {**manifest.readings, **upgraded}.items() if content not in anew})

    read, refusals = _read_files(home, request, files, manifest, reader, say)
    unreadable = {content: why for content, why in refusals.items() if content in state.fetched and not request.paths}
    if refusals := {content: why for content, why in refusals.items() if content not in unreadable}:
        raise RefusedSourcesError("\n".join(refusals.values()), refusals)
    new = [source for source in read if reader.read(source).tables]
    unread = {file.checksum for file in given} - {source.checksum for source in read}
    given_again = [source for source in manifest.sources if request.paths and source.checksum in unread]
    unusable = {**unreadable, **find_unusable(request, read, manifest, state, reader)}
    unused, faulty = _describe_skipped(read, reader, faulty=False), _describe_skipped(read, reader, faulty=True)
    if (unused or faulty) and not (new or unusable or (given_again if request.paths else manifest.sources)):
        raise FertempoError(f"Nothing to load:{_format_list(faulty + unused)}\n{_NEEDED}")
    if read or unusable:
        _record_outcomes(home, request, {source.checksum: source in new for source in read}, unusable)
    if unusable and not new:
        raise FertempoError("\n".join(report_unusable(home)))
    if unused:
        say(f"Skipped, as fertempo does not use it:{_format_list(unused)}")
    for line in faulty:
        say(f"Warning: not loaded: {line}.")

    changed = remaining_sources(request, manifest)
    changed = changed.with_sources([*changed.sources, *new])
    archived = tuple(source for source in changed.sources if source not in new)
    if faults := archive_faults(home, replace(changed, sources=archived)):
        raise FertempoError("\n".join(faults))
    sources = check_choice(request, new + given_again, list(changed.sources), reader, say)
    catalog = Catalog.of(sources, reader, home.settings().join)
    if not catalog.current and not request.forget:
        raise _no_rates_error(home, sources, reader)
    staged = write_new_readings(home, sources, reader)
    stage_readings(home, {**upgraded, **staged})
    reader.keep(staged)
    for line in notices(catalog, new):
        say(line)
    return sources
