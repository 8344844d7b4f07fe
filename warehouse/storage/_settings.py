"""The settings of a home, from its `fertempo.toml`."""

import tomllib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

from warehouse.errors import FertempoError
from warehouse.providers._registry import DOWNLOADS, JOIN_ORDER, JOINED
from warehouse.providers._territories import territory_of
from warehouse.storage._cron import checked_cron

TEMPLATE = """\
# Settings of this fertempo home. Remove a line's # to change it.

# When the refresh is due (restart `fertempo ui` after a change), and how much later it counts as overdue.
# cron = "0 6 1 9 *"
# timezone = "UTC"
# grace_hours = 24

# What the schedule downloads: any of "hfd", "stff", "eurostat" and "eurostat-regions". "hfd" needs an account.
# providers = ["hfd"]

# The providers that are joined into `latest:` populations, the first choice first; false turns joining off.
# join = ["own", "hfd", "eurostat", "stff"]

# How long a file in the inbox must stay unchanged before it is taken.
# settle_seconds = 30

# The ages between which the Gompertz model's infertility factor falls from 1 to 0.
# infertility_ages = [33, 45]

# Spans of years over which the shift models are fitted, besides the whole series. None by default.
# fit_spans = [[1960, 2008], [1975, 2008]]

# The first year of each new regime, by population; each side is estimated alone. None by default.
# break_years = { CZE = [1990] }

# The period quantum that you expect, by population and year, for `momentum_scenarios`. None by default.
# quantum_path = { ITA = { 2030 = 1.3, 2045 = 1.6 } }
"""

_BY_POPULATION = ("break_years", "quantum_path")


@dataclass(frozen=True)
class MethodSettings:
    """The settings that can change one population's results."""

    break_years: tuple[int, ...] = ()
    """The first year of each new regime; the years on either side are estimated alone."""
    infertility_ages: tuple[float, float] = (33.0, 45.0)
    """The ages between which the infertility factor falls from 1 to 0."""
    fit_spans: tuple[tuple[int, int], ...] = ()
    """Spans of years (first, last) over which the shift models are fitted, besides the whole series."""
    full_fits: bool = False
    """Whether the slow, fully optimised model fits are added."""
    quantum_path: tuple[tuple[int, float], ...] = ()
    """Pairs (year, quantum), earliest first, through which the quantum of a momentum scenario passes."""


def _setting_for(population: str, by_population: Mapping[str, tuple[Any, ...]]) -> tuple[Any, ...]:
    """A joined population that has no setting of its own takes that of one of its territory's sources."""
    if population in by_population or not population.startswith(JOINED):
        return by_population.get(population, ())
    return next((own for name, own in by_population.items() if territory_of(name) == territory_of(population)), ())


@dataclass(frozen=True)
class Settings:
    cron: str = "0 6 1 9 *"
    timezone: str = "UTC"
    grace_hours: float = 24
    settle_seconds: float = 30
    infertility_ages: tuple[float, float] = MethodSettings.infertility_ages
    fit_spans: tuple[tuple[int, int], ...] = ()
    break_years: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    providers: tuple[str, ...] = ("hfd",)
    quantum_path: Mapping[str, tuple[tuple[int, float], ...]] = field(default_factory=dict)
    join: tuple[str, ...] = JOIN_ORDER

    def for_population(self, population: str, *, full_fits: bool = False) -> MethodSettings:
        breaks, quantum_path = _setting_for(population, self.break_years), _setting_for(population, self.quantum_path)
        return MethodSettings(breaks, self.infertility_ages, self.fit_spans, full_fits, quantum_path)

    @property
    def populations(self) -> list[tuple[str, str]]:
        """Each setting with each population that it names."""
        return [(name, code) for name in _BY_POPULATION for code in getattr(self, name)]

    @property
    def of_methods(self) -> dict[str, object]:
        """The settings on which results depend."""
        return {name: getattr(self, name) for name in ("infertility_ages", "fit_spans", *_BY_POPULATION, "join")}

    def last_due(self, before: datetime) -> datetime:
        """The latest time before `before` at which the schedule fell due."""
        return next(CronSim(self.cron, before.astimezone(ZoneInfo(self.timezone)), reverse=True))

    def next_due(self, after: datetime) -> datetime:
        return next(CronSim(self.cron, after.astimezone(ZoneInfo(self.timezone))))


def _amount(value: Any) -> float:
    if isinstance(value, bool) or not 0 <= value < 1e6:
        raise ValueError
    return float(value)


def _year(value: Any) -> int:
    if not isinstance(value, int) or not 1000 <= value <= 9999:
        raise ValueError
    return value


def _rising(value: Any, each: Callable[[Any], Any]) -> tuple[Any, Any]:
    low, high = (each(item) for item in value)
    if low >= high:
        raise ValueError
    return low, high


def _break_years(value: Any) -> dict[str, tuple[int, ...]]:
    lists = {code: years if isinstance(years, list | tuple) else [years] for code, years in value.items()}
    return {code: tuple(sorted({_year(year) for year in years})) for code, years in lists.items()}


def _infertility_ages(value: Any) -> tuple[float, float]:
    start, end = _rising(value, _amount)
    if not (start > 0 and 25 <= end <= 100):  # a curve that ends sooner has no births to fit
        raise ValueError
    return start, end


def _quantum(value: Any) -> float:
    if not 0 < _amount(value) <= 10:
        raise ValueError
    return float(value)


def _quantum_path(value: Any) -> dict[str, tuple[tuple[int, float], ...]]:
    paths = {code: {_year(int(year)): _quantum(each) for year, each in path.items()} for code, path in value.items()}
    return {code: tuple(sorted(path.items())) for code, path in paths.items()}


def _providers(value: Any, known: Collection[str] = DOWNLOADS) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name.lower() for name in ([value] if isinstance(value, str) else value)))
    if isinstance(value, Mapping) or not set(names) <= set(known):
        raise ValueError
    return names


def _join(value: Any) -> tuple[str, ...]:
    return JOIN_ORDER * value if isinstance(value, bool) else _providers(value, JOIN_ORDER)


_PARSERS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "cron": (
        checked_cron,
        'five cron fields of numbers, names, rising ranges and steps, such as "0 6 1 9 *" or "0 6 * 9 MON#1", with no '
        "*/N in the day or weekday if both are given",
    ),
    "timezone": (lambda value: ZoneInfo(value).key, 'a time zone, such as "Europe/Berlin"'),
    "grace_hours": (_amount, "a number of hours"),
    "settle_seconds": (_amount, "a number of seconds"),
    "infertility_ages": (_infertility_ages, "two rising ages above 0, the second from 25 to 100, such as [33, 45]"),
    "fit_spans": (
        lambda value: tuple(sorted({_rising(span, _year) for span in value})),
        "pairs of rising years, such as [[1960, 2008]]",
    ),
    "break_years": (_break_years, "years by population, such as { CZE = [1990] }"),
    "providers": (_providers, 'a list of providers that can be downloaded, such as ["hfd", "eurostat"]'),
    "quantum_path": (
        _quantum_path,
        "children per woman (above 0, at most 10) by population and year, such as { ITA = { 2030 = 1.3 } }",
    ),
    "join": (_join, f"false, or a list of any of {', '.join(JOIN_ORDER)} in the order in which to join them"),
}


def settings_from(given: Mapping[str, Any], origin: str) -> Settings:
    """The defaults, changed by these values. `origin` says in messages where they come from."""
    parsed = {}
    for name, value in given.items():
        if name not in _PARSERS:
            raise FertempoError(f"{origin}: there is no setting {name!r}. The settings are {', '.join(_PARSERS)}.")
        parse, expected = _PARSERS[name]
        try:
            parsed[name] = parse(value)
        except (ValueError, TypeError, AttributeError, KeyError, OSError, StopIteration, CronSimError) as error:
            raise FertempoError(f"{origin}: {name} must be {expected}, but is {value!r}.") from error
    return Settings(**parsed)


def read_settings(path: Path) -> Settings:
    """The defaults, changed by the file if there is one. A misspelt name is an error, never ignored."""
    if not path.exists():
        return Settings()
    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise FertempoError(
            f"{path} is not valid TOML in UTF-8: {error}. Correct it, or delete it for the defaults."
        ) from error
    return settings_from(given, str(path))
