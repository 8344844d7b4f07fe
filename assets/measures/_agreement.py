"""Two `firm` values for one territory never differ by over 0.05. Only the results can show where two would."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd

from warehouse.providers._registry import JOINED
from warehouse.providers._territories import OTHER_BORDERS, is_modelled, provider_of, territory_of
from warehouse.tables._grades import LARGEST_FIRM_GAP
from warehouse.tables._schema import Table

_COMPARED = {
    "tfr_intervals": "tfr",
    "adjusted_fertility": "adjusted_tfr",
    "tfr_star": "tfr_star",
    "tfr_dagger": "tfr_dagger",
    "acf": "acf",
    "cohort_completions": "completed",
    "cohort_paths": "cumulative",
    "tfr_dagger_moments": "tfr_dagger_moments",
    "tfr_kohler_philipov": "tfr_kohler_philipov",
    "period_shifts": "tfr",
    "period_by_order": "tfr_star_smoothed",
    "period_parity": "patfr",
    "cohort_by_order": "completed",
    "cohort_parity": "completed",
    "translated_fertility": "cfr",
    "ryder_translation": "translated_tfr",
    "gompertz_fits": "k",
    "hadwiger_fits": "k",
}
"""The tables whose `grade` can be firm for a number of children, and that number's column."""
_Batch = tuple[list[str], pd.DataFrame]


def _precedence(population: str) -> tuple[bool, bool, bool, str]:
    """The joined series, then HFD's or the user's own, then other providers'."""
    return not population.startswith(JOINED), bool(provider_of(population)), population in OTHER_BORDERS, population


def compared_populations(table: Table, populations: Iterable[str]) -> dict[str, list[str]]:
    """For each population whose rows of this table are compared with others': all of them, the preferred first."""
    territories = defaultdict(list)
    for population in populations if table.name in _COMPARED else ():
        if not is_modelled(population):  # it is never firm
            territories[territory_of(population)].append(population)
    return {each: sorted(own, key=_precedence) for own in territories.values() if len(own) > 1 for each in own}


def _contradicted(table: Table, rows: pd.DataFrame, compared: dict[str, list[str]]) -> pd.DataFrame:
    """The keys of the firm rows from which a firm row of a preferred population differs too much."""
    firm = rows.loc[rows["grade"] == "firm", table.key_names].astype({"population": "str"})
    firm["value"] = rows[_COMPARED[table.name]]
    firm["territory"] = firm["population"].map({each: own[0] for each, own in compared.items()})
    firm["place"] = firm["population"].map({each: own.index(each) for each, own in compared.items()})
    # One source may follow a cohort in cohort rates and another along period rates, so all bases are compared.
    same = ["territory", *(name for name in table.key_names if name not in ("population", "basis"))]
    pairs = firm.merge(firm[[*same, "place", "value"]], on=same, suffixes=("", "_other"))
    too_far = (pairs["value"] - pairs["value_other"]).abs() > LARGEST_FIRM_GAP
    return pairs.loc[too_far & (pairs["place_other"] < pairs["place"]), table.key_names]


def lower_contradicted(table: Table, populations: Iterable[str], batches: Iterable[_Batch]) -> Iterator[_Batch]:
    """The batches of these populations' rows, with `provisional` in place of a `firm` that another contradicts."""
    if compared := compared_populations(table, populations):
        batches = list(batches)
        rows = pd.concat([frame[frame["population"].isin(compared)] for _, frame in batches], ignore_index=True)
        keys = _contradicted(table, rows, compared)
        for _, frame in batches if len(keys) else ():
            lowered = pd.MultiIndex.from_frame(frame[table.key_names]).isin(pd.MultiIndex.from_frame(keys))
            frame["grade"] = pd.Categorical(frame["grade"].astype("str").mask(lowered, "provisional"))
    yield from batches
