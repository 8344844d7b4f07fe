"""The checks on rates as they come from the files."""

from functools import partial

import numpy as np
import pandas as pd

from quality.declared import unique_key
from quality.model import MOST_FINDINGS, Check, Probe, Rule, between, present
from warehouse.providers._schedules import HIGHEST_TFR, LOWEST_TFR
from warehouse.tables._kinds import KINDS
from warehouse.tables._schema import Table
from warehouse.tables.inputs import COHORT_RATES, RATES, RATES_BY_ORDER

MAIN_AGES = (15, 49)
AGES = (10, 60)
YEARS = (1000, 2999)
LOWEST_PEAK_TFR = LOWEST_TFR
"""A series that has births but never reaches this has been divided once too often."""
LARGEST_CHANGE = 0.2


def _schedules(table: Table) -> list[str]:
    return [name for name in table.key_names if name != "age"]


def _age_grid(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """For each schedule, the number of ages that it lacks, and the first of them."""
    keys = _schedules(table)
    grouped = rows[rows["age"].between(*AGES)].groupby(keys)["age"]
    grid = grouped.agg(low="min", high="max", seen="nunique").reset_index()
    if table is not COHORT_RATES:  # a cohort is seen at only some ages
        grid["low"] = grid.groupby("population")["low"].transform("min").clip(upper=MAIN_AGES[0])
        grid["high"] = grid.groupby("population")["high"].transform("max").clip(lower=MAIN_AGES[1])
    grid["absent"] = grid["high"] - grid["low"] + 1 - grid["seen"]
    grid["age"] = np.nan
    for at in grid.index[grid["absent"] > 0][:MOST_FINDINGS]:
        row = grid.iloc[at]
        seen = grouped.get_group(tuple(row[keys]))
        grid.loc[at, "age"] = np.setdiff1d(np.arange(row["low"], row["high"] + 1), seen)[0]
    return grid


def _totals(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The sum of the known rates of each year or cohort, and the age with the highest of them."""
    keys = ["population", table.key_names[1]]
    grouped = rows.assign(asfr=rows["asfr"].fillna(0)).groupby(keys)["asfr"]
    totals = grouped.sum().rename("tfr").reset_index()
    return totals.assign(age=rows["age"].loc[grouped.idxmax()].to_numpy())


def _highest_totals(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    totals = _totals(table, rows)
    highest = totals.loc[totals.groupby("population")["tfr"].idxmax()]
    return highest[highest["tfr"] > 0]


def _known_rates(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby("population")["asfr"].count().rename("known").reset_index()


def _order_sums(rows: pd.DataFrame) -> pd.DataFrame:
    """Each cell's orders against its total, in units of the most that rounding six numbers can explain."""
    cells = rows.groupby(["population", "year", "age"])
    sums = pd.DataFrame({"orders": cells["asfr"].sum(skipna=False), "total": cells["all_orders_asfr"].first()})
    step = pd.Series(1e-5, index=rows["population"].cat.categories)
    for decimals in (4, 3):
        finer = (rows["asfr"] - rows["asfr"].round(decimals)).abs() > 1e-12
        step[~finer.groupby(rows["population"], observed=False).any()] = 10.0**-decimals
    sums = sums.reset_index()
    allowed = 3 * step.to_numpy()[sums["population"].cat.codes] + 1e-12
    return sums.assign(excess=(sums["orders"] - sums["total"]).abs() / allowed)


def _years_absent(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    time = table.key_names[1]
    years = rows[["population", time]].drop_duplicates()
    return years.assign(absent=years.groupby("population")[time].diff() - 1)


def _cohort_interiors(rows: pd.DataFrame) -> pd.DataFrame:
    """The cells between each cohort's first and last known age."""
    known = rows["age"].where(rows["asfr"].notna()).groupby([rows["population"], rows["cohort"]])
    return rows[rows["age"].between(known.transform("min"), known.transform("max"))]


def _yearly_changes(rows: pd.DataFrame) -> pd.DataFrame:
    tfr = rows.groupby(["population", "year"])["asfr"].sum(skipna=False).rename("tfr").reset_index()
    before = tfr.groupby("population")[["year", "tfr"]].shift()
    tfr["before"] = before["tfr"].where(before["year"] == tfr["year"] - 1)
    return tfr.assign(change=tfr["tfr"] / tfr["before"] - 1)


def blocking_checks(table: Table) -> list[Check]:
    name, time = table.name, table.key_names[1]
    columns = table.column_names
    schema = (
        Rule(
            "ExpectTableColumnsToMatchOrderedList",
            {"column_list": columns},
            f"the columns must be {', '.join(columns)}",
        ),
        *(present(key, f"the {key} is missing") for key in table.key_names),
        between(time, *YEARS, f"{{{time}}} is not a year of four digits"),
        between("age", *AGES, f"the age is outside {AGES[0]}-{AGES[1]}"),
    )
    in_range = tuple(
        between(rate.name, 0, 1, f"the rate is {{{rate.name}}}, outside 0 to 1 births per woman")
        for rate in table.values
    )
    full_grid = between("absent", 0, 0, "this age has no row ({absent} of the ages {low}-{high} are absent)")
    too_high = between(
        "tfr",
        None,
        HIGHEST_TFR,
        "the rates sum to {tfr} children per woman; if they are per 1,000 women, say --per 1000",
    )
    too_low = between("tfr", LOWEST_PEAK_TFR, None, "the highest TFR is {tfr}; the rates must be births per woman")
    plausible = [Probe(name, (too_high,), partial(_totals, table))]
    if table is not COHORT_RATES:  # a short series shows only a sliver of each cohort
        plausible.append(Probe(name, (too_low,), partial(_highest_totals, table)))
    some_known = [Probe(name, (between("known", 1, None, "every rate is missing"),), _known_rates)]
    checks = [
        Check(
            "schema",
            "The declared columns, with possible years and ages.",
            (Probe(name, schema),),
        ),
        Check("unique_keys", "Each cell stands once.", (Probe(name, (unique_key(table, "asfr"),)),)),
        Check("full_age_grid", "No age is left out.", (Probe(name, (full_grid,), partial(_age_grid, table)),)),
        Check(
            "rates_in_range",
            "Rates lie between 0 and 1 births per woman.",
            (Probe(name, in_range), *(some_known if table is RATES else [])),
        ),
        Check("plausible_tfr", "The rates sum to a possible number of children per woman.", tuple(plausible)),
    ]
    if table is RATES_BY_ORDER:
        rule = between("excess", None, 1, "the orders sum to {orders}, but the total is {total}", "orders")
        checks.append(
            Check("orders_sum", "Orders sum to the total within rounding.", (Probe(name, (rule,), _order_sums),))
        )
    return checks


def parity_check(table: Table) -> Check:
    """HFD's conditional rates pass 1 where hardly a woman is at risk, so only cohort rates have a top."""
    time, top = KINDS[table.name].time, 1 if KINDS[table.name].quantity == "rate" else None
    limits = "outside 0 to 1 births per woman" if top else "below 0"
    rules = (
        between(time, *YEARS, f"{{{time}}} is not a year of four digits"),
        between("age", *AGES, f"the age is outside {AGES[0]}-{AGES[1]}"),
        *(between(each.name, 0, top, f"{each.name} is {{{each.name}}}, {limits}") for each in table.values),
    )
    return Check("values_in_range", "Years, ages, rates and women are possible.", (Probe(table.name, rules),))


def warning_checks(table: Table) -> list[Check]:
    gap = between("absent", 0, 0, f"a gap of {{absent}} in the {table.key_names[1]}s ends here")
    known = (present("asfr", "the rate is missing"),)
    checks = [
        Check("no_gaps", "No year is absent.", (Probe(table.name, (gap,), partial(_years_absent, table)),), False),
        Check(
            "no_missing_cells",
            "No rate is missing.",
            (Probe(table.name, known, _cohort_interiors if table is COHORT_RATES else None),),
            False,
        ),
    ]
    if table is RATES:
        jump = between("change", -LARGEST_CHANGE, LARGEST_CHANGE, "the TFR jumps from {before} to {tfr}", "tfr")
        description = f"The TFR changes by at most {LARGEST_CHANGE:.0%} in a year."
        checks.append(Check("no_sudden_jumps", description, (Probe(table.name, (jump,), _yearly_changes),), False))
    return checks
