"""The IO manager through which every asset writes its table and reads its parents', and how a step fails."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import dagster as dg

from assets.runtime._building import start_copy_and_children
from assets.runtime._run import Run
from assets.runtime._version import code_version
from warehouse.errors import FertempoError, explain
from warehouse.storage._store import Built
from warehouse.tables.registry import TABLES


@contextmanager
def failing_clearly(run: Run) -> Iterator[None]:
    """Keep a run's first failure for its record, and show the UI a message where there is one."""
    try:
        yield
    except GeneratorExit:
        raise
    except BaseException as error:
        failure = explain(error)
        run.failure = run.failure or failure
        if isinstance(failure, FertempoError):
            raise dg.Failure(str(failure), allow_retries=False) from None
        raise


def working_on(run: Run, asset: str) -> AbstractContextManager[None]:
    run.started.add(asset)
    run.advance(asset)
    return failing_clearly(run)


def read_built(run: Run, name: str, *, whole: bool = True) -> Built:
    """Unless it is wanted `whole`, a table may come with only some populations, as in `Store.latest`."""
    entry = run.store.ledger.get(name)
    if entry is None or not entry.recipe.startswith(code_version()):
        raise FertempoError(f"{name} has not been built yet by this version of fertempo. Materialize it first.")
    return run.store.read(TABLES[name]) if whole else run.store.latest(TABLES[name])


class BuildDatabase(dg.IOManager):
    def __init__(self, run: Run) -> None:
        self._run = run

    def handle_output(self, context: dg.OutputContext, obj: Built) -> None:
        with failing_clearly(self._run):
            self._run.store.write(obj)
            if "sources" in self._run.started:  # a whole run
                start_copy_and_children(self._run, obj.table)

    def load_input(self, context: dg.InputContext) -> Built:
        name = context.asset_key.to_user_string()
        with failing_clearly(self._run):
            built = read_built(self._run, name, whole=context.op_def.name not in TABLES)  # whole for a user's own asset
            if built.entry.checks != "passed":
                raise FertempoError(f"{name} has not passed its blocking checks, so nothing is computed from it.")
            return built


@dg.io_manager(required_resource_keys={"run"}, description="Tables in the home's private build database.")
def build_database(context: dg.InitResourceContext) -> BuildDatabase:
    return BuildDatabase(context.resources.run)
