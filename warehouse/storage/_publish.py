"""Publishing: the ledger's guard, then one rename that readers see whole or not at all."""

import stat
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager

import duckdb

from warehouse.errors import FertempoError
from warehouse.files import move_into_place, wal_of
from warehouse.storage._draft import Draft
from warehouse.storage._home import Home
from warehouse.storage._store import Entry
from warehouse.tables._schema import Table


def _why_unpublishable(name: str, recipe: str, ledger: Mapping[str, Entry]) -> str | None:
    entry = ledger.get(name)
    if entry is None:
        return "has not been built"
    if entry.checks != "passed":
        return "failed a blocking check" if entry.checks == "failed" else "has not been checked"
    if entry.recipe != recipe:
        return "was built with other code or settings"
    for parent, version in entry.inputs.items():
        if parent not in ledger or ledger[parent].version != version:
            return f"is stale: {parent} has changed since"
    return None


def publishable(recipes: Mapping[str, str], ledger: Mapping[str, Entry], optional: Collection[str] = ()) -> set[str]:
    """The tables whose rows may be published. A missing, failed or stale one is an error unless it is optional."""
    reasons = {name: why for name, recipe in recipes.items() if (why := _why_unpublishable(name, recipe, ledger))}
    if faults := [f"{name} {why}" for name, why in reasons.items() if name not in optional]:
        more = f"; and {len(faults) - 5} more" if len(faults) > 5 else ""
        raise FertempoError(f"Nothing was published: {'; '.join(faults[:5])}{more}. Run the whole refresh.")
    return set(recipes) - set(reasons)


@contextmanager
def replacing_with(home: Home, draft: Draft) -> Iterator[None]:
    """Finish the next warehouse, run the body, then put it in the present one's place."""
    with closing(draft):
        draft.finish()
        yield
        # A log left by someone who opened the old file for writing would be replayed against the new one.
        wal_of(home.published).unlink(missing_ok=True)
        move_into_place(draft.path, home.published)
        home.published.chmod(stat.S_IMODE(home.published.stat().st_mode) & ~0o222)


def publishing(
    home: Home, build: duckdb.DuckDBPyConnection, tables: Sequence[Table], filled: Collection[str]
) -> AbstractContextManager[None]:
    """As `replacing_with`, for these tables of the build database. Those not in `filled` are published empty."""
    draft = Draft(home.published, build)
    for table in tables:
        ordered = table.key_names[0] == "population"
        draft.add(table, "current" if table.name in filled else None, patched=ordered)
    return replacing_with(home, draft)
