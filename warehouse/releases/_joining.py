"""Join the sources of each territory into a further population, `latest:CZE`, wherever that adds years."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from warehouse.providers._registry import JOINED
from warehouse.providers._territories import AREAS, OTHER_BORDERS, find_territory, is_modelled, territory_of
from warehouse.providers.hfd._names import NAMES
from warehouse.reading.model import Credit
from warehouse.releases._joined_orders import joined_orders
from warehouse.releases._joined_rates import JoinedRates, Origin, notes_within
from warehouse.releases._joining_notices import Joining
from warehouse.releases._linking import add_rates, add_totals, bridge_gaps
from warehouse.releases._newest_totals import newest_totals
from warehouse.releases._series import Series
from warehouse.releases._totals import MonthlyTotals
from warehouse.releases._vintages import Vintage, by_population, vintage
from warehouse.tables._grades import CAVEATS
from warehouse.tables._kinds import KINDS

__all__ = ["JoinedSeries", "Joining", "join_sources", "registers_by_territory"]

_CREDIT = Credit("latest")


@dataclass(frozen=True, eq=False)
class JoinedSeries(Series):
    origins: Mapping[int, Origin] = field(default_factory=dict)
    starts_from: str = ""
    """The population whose years it takes as they are."""


def _is_register(rates: Series) -> bool:
    """Whether they are real, not modelled, and not in doubt as a whole."""
    doubted = any(note.caveat == "modelled" or CAVEATS[note.caveat].cohorts == "doubtful" for note in rates.notes)
    return not (rates.simulated or doubted or is_modelled(rates.population) or rates.population.startswith(JOINED))


def registers_by_territory(current: Mapping[str, Vintage], order: Sequence[str]) -> dict[str, list[Vintage]]:
    """Each territory's populations with real rates from these providers, in their order."""
    found = defaultdict(list)
    for provider in order:
        for population, own in current.items():
            rates = own.series.get("rates")
            if rates and rates.credit.provider == provider and _is_register(rates):
                found[territory_of(population)].append(own)
    return dict(found)


def _monthly_totals(series: Series, last_year: int, births: "pd.Series[float]") -> MonthlyTotals:
    """Those for the area that the series covered at the end of the rates."""
    areas = series.rows["area"][series.rows["time"] <= last_year]
    rows = series.rows[series.rows["area"] == areas.iloc[-1]] if len(areas) else series.rows
    return MonthlyTotals.of(rows).with_yearly_births(births)


def _join(registers: list[Vintage], totals: list[Series]) -> tuple[list[Series], list[tuple[Series, str]]]:
    """One territory's joined series of each table, if joining adds years, and its warnings."""
    first, *others = registers
    joined = JoinedRates.starting_from(first.series["rates"])
    if not joined.schedules:
        return _join(others, totals) if others else ([], [])
    for at, other in enumerate(others):
        if not add_rates(joined, other.series["rates"]):
            found, warnings = _join(others[at:], totals)
            text = f"not joined to {joined.first.population}, which ends over two years before it begins"
            return found, [(other.series["rates"], text), *warnings]
    births = pd.concat([own.births() for own in registers if own.series["rates"] in (joined.first, *joined.parts)])
    births = births[~births.index.duplicated()]
    monthly = {series: _monthly_totals(series, joined.last_year, births) for series in totals}
    for series, own in monthly.items():
        if series.last_year > max(own.births):
            joined.warnings.append((series, f"not used after {max(own.births)}, as the area changes"))
    add_totals(joined, monthly)
    if not joined.parts:
        return [], joined.warnings
    bridge_gaps(joined)
    if area := AREAS.get(territory_of(joined.first.population)):
        joined.note("assumed", area, joined.origins)
    rates = _rates_of(joined)
    tables = {table: replace(series, kind=table) for table, series in first.series.items() if table != "rates"}
    if by_order := joined_orders(joined, registers):
        tables["rates_by_order"] = by_order
    counted = {year: own.whole_births(year) for own in reversed(monthly.values()) for year in own.births}
    tables |= _counts(first, births.combine_first(pd.Series(counted, dtype=float).dropna()), rates)
    renamed = [
        replace(series, population=rates.population, credit=_CREDIT, name=rates.name, rank=(date.min, 0))
        for series in tables.values()
    ]
    return [*renamed, rates], joined.warnings


def _counts(first: Vintage, births: "pd.Series[float]", rates: Series) -> dict[str, Series]:
    """The first source's women and births by age, and the other years' births, which stand at age 0."""
    counts = {series.kind: series for series in first.counts if not KINDS[series.kind].by_order}
    rows = pd.DataFrame({"time": births.index.astype(int), "age": 0, "value": births.to_numpy()})
    if by_age := counts.get("births"):
        rows = pd.concat([by_age.rows, rows[~rows["time"].isin(by_age.rows["time"])]], ignore_index=True)
    return counts | ({"births": Series("births", rates.population, None, rows, rates.sources)} if len(rows) else {})


def _rates_of(joined: JoinedRates) -> JoinedSeries:
    first, years, ages = joined.first, joined.added_years, joined.ages
    added = {
        "time": np.repeat(years, ages.size),
        "age": np.tile(ages, len(years)),
        "value": np.concatenate([joined.schedules[year] for year in years]),
    }
    kept = first.rows.loc[~first.rows["time"].isin(years), list(added)]
    parts = [first, *joined.parts]
    dates = [part.dated for part in parts if part.dated]
    return JoinedSeries(
        "rates",
        JOINED + territory_of(first.population),
        max(dates) if len(dates) == len(parts) else None,
        pd.concat([kept, pd.DataFrame(added)]).sort_values(["time", "age"], ignore_index=True),
        tuple(dict.fromkeys(source for part in parts for source in part.sources)),
        NAMES.get(first.population) or first.name or first.population,
        rank=(date.max, 0),  # the release of the rates names that of the population
        notes=(*notes_within(first, kept["time"].tolist()), *joined.notes),
        credit=_CREDIT,
        country=next((part.country for part in parts if part.country), None),
        origins=dict.fromkeys(kept["time"].tolist(), Origin(first.population, first.credit.provider)) | joined.origins,
        starts_from=first.population,
    )


def join_sources(loaded: Iterable[Series], order: Sequence[str]) -> tuple[dict[str, list[Series]], Joining]:
    """Each population's releases, oldest first, with those that the providers in `order` give when joined."""
    loaded = list(loaded)
    releases = by_population(series for series in loaded if series.kind != "totals")
    totals = newest_totals(series for series in loaded if series.kind == "totals")
    current = {name: vintage(own) for name, own in releases.items() if name not in OTHER_BORDERS} if order else {}
    territories, warnings = registers_by_territory(current, order), []
    totals_of = defaultdict(list)
    for series in (each for provider in order for each in totals if each.credit.provider == provider):
        if series.simulated:
            warnings.append((series, "simulated figures are never joined"))
        elif (territory := find_territory(series.population, territories)) in territories:
            totals_of[territory].append(series)
        else:
            warnings.append((series, "no years were added where no register's rates by age are loaded"))
    for territory, registers in territories.items():
        if JOINED + territory not in releases and (len(registers) > 1 or territory in totals_of):
            found, odd = _join(registers, totals_of[territory])
            releases |= {JOINED + territory: found} if found else {}
            warnings += odd
    joined = tuple(own[-1] for own in releases.values() if isinstance(own[-1], JoinedSeries))
    return dict(sorted(releases.items())), Joining(tuple(order), tuple(totals), tuple(warnings), joined)
