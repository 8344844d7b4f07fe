"""One run's hold on a home: the lock, the build database, the checker, the mapper, and the record of how it ended."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from assets.runtime._ahead import Ahead
from assets.runtime._mapping import Mapper, mapper
from assets.runtime._version import code_version
from quality.model import Outcome
from quality.validator import Validator
from warehouse.errors import FertempoError, explain
from warehouse.releases._catalog import Catalog, Reader, sources_in
from warehouse.storage._archive import Source
from warehouse.storage._home import Home
from warehouse.storage._migrations import migrate
from warehouse.storage._settings import Settings
from warehouse.storage._state import INTERRUPTED, STARTING, read_state, record_failure, update_state
from warehouse.storage._store import Built, Store


@dataclass
class Run:
    home: Home
    settings: Settings
    store: Store
    validator: Validator
    mapper: Mapper
    full_fits: bool
    say: Callable[[str], None]
    """Tells the user something."""
    advance: Callable[[str], None]
    """Tells the user what is being worked on."""
    reader: Reader
    killed_run: str | None
    """The run before this one, if it never ended."""
    failure: BaseException | None = None
    is_refresh: bool = False
    """Whether it looked for new files, as `forget` and `backtest` do not."""
    started: set[str] = field(default_factory=set)
    """The assets that it has begun."""
    checking: dict[str, Future[list[Outcome]]] = field(default_factory=dict)
    """The outcomes to come of the tables that are being checked."""
    earlier_results: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict)
    _catalogs: dict[str, Catalog] = field(default_factory=dict)
    new_sources: list[Source] = field(default_factory=list)
    """Those that it adds to the archive."""
    failed_downloads: list[str] = field(default_factory=list)
    """Their messages. They fail the run at its end, once the other providers' files are published."""
    computing: dict[str, Any] = field(default_factory=dict)
    """The `Computation` of each measure that was started before its turn."""
    batch_checks: dict[str, list[Future[list[Outcome]]]] = field(default_factory=dict)
    """As `checking`, for the batches before a table's last."""

    @cached_property
    def ahead(self) -> Ahead:
        return Ahead(self.validator)

    def catalog(self, sources: Built) -> Catalog:
        """What the files in the `sources` table hold."""
        version = sources.entry.version
        if version not in self._catalogs:
            self._catalogs[version] = Catalog.of(sources_in(sources.frame), self.reader, self.settings.join)
        return self._catalogs[version]


@contextmanager
def open_run(
    home: Home,
    run_id: str,
    validator: Validator,
    *,
    say: Callable[[str], None],
    advance: Callable[[str], None] = lambda _: None,
    full_fits: bool = False,
    scheduler: str | None = None,
) -> Iterator[Run]:
    with home.writing(say), ExitStack() as stack:
        run = None
        try:
            state = read_state(home).for_code(code_version())
            killed = None if state.running == STARTING else state.running
            changes = {"running": run_id, "downloading": False, "failure": INTERRUPTED if killed else state.failure}
            update_state(home, **vars(state) | changes)
            settings, mapping, store = home.settings(), stack.enter_context(mapper(scheduler)), Store(home)
            stack.callback(store.close)
            run = Run(home, settings, store, validator, mapping, full_fits, say, advance, Reader(home), killed)
            stack.callback(run.ahead.close)
            if not scheduler:
                run.mapper = run.ahead.map
            yield run
            if not run.failure:
                store.flush()
        except BaseException as error:
            failure = explain((run and run.failure) or error)
            if not isinstance(failure, Exception):
                failure = FertempoError(INTERRUPTED)
            record_failure(home, failure)
            if failure is error:
                raise
            raise failure from None
        if run.failure:
            record_failure(home, run.failure)
        else:
            update_state(home, running=None)
            if run.is_refresh and "report" in run.started:  # until now, the earlier release could open the home
                migrate(home.archive)
