"""The main job, callable from Python: `refresh(Home.find(), Request(paths=(Path("HFD.zip"),)))`."""

from assets.version import publication
from pipelines.console import say
from pipelines.status import refused_in_inbox
from quality.validator import Validator
from warehouse.archive import read_manifest
from warehouse.changes import known_releases, summary
from warehouse.errors import FertempoError
from warehouse.home import Home
from warehouse.request import Request, news, offers, remaining
from warehouse.state import read_state, success, update_state


def _is_current(home: Home, request: Request, full_fits: bool) -> bool:
    """Whether a run would publish just what is published. A fault is left for the run to meet, and to record."""
    state = read_state(home)
    try:
        manifest = read_manifest(home)
        return (
            state.published is not None
            and not state.running
            and (state.full_fits or not full_fits)
            and state.published == publication(home, remaining(request, manifest), home.settings())
            and not news(home, request, offers(home, request), manifest, state)
        )
    except (FertempoError, OSError):
        return False


def refresh(
    home: Home, request: Request, *, full_fits: bool = False, scheduler: str | None = None, backtest: bool = False
) -> list[str]:
    """Bring the home's warehouse up to date, and return lines that say what changed."""
    with home.writing(say):
        if not request.paths and not request.has_options:
            for warning in refused_in_inbox(home, read_state(home)):
                say(warning)
        if not backtest and _is_current(home, request, full_fits):
            if not request.paths and (request.populations or request.release or request.has_hints):
                raise FertempoError(
                    "--population, --release, --column, --per, --age and --last-year apply to new files, and the inbox "
                    "has none. Name the files."
                )
            update_state(home, **success())
            return [f"Nothing new: {home.published} is up to date."]
        with Validator() as validator:
            before = known_releases(home)
            from pipelines.execute import execute  # only now, so that the checking process loads meanwhile

            execute(home, request, validator, backtest=backtest, full_fits=full_fits, scheduler=scheduler)
        return summary(home, before)
