"""Tables as offices publish them give the schedule that they were made from, and say what was done."""

import re

import numpy as np
import pytest

from tests.office_files import (
    AGES,
    GROUPS,
    SHARES,
    YEARS,
    asfr,
    beside,
    births,
    by_year,
    grouped,
    long,
    notes_of,
    rates_of,
    reading,
    table,
    wide,
    women,
)


def per_1000(year, age):
    return [year, age, round(1000 * asfr(age), 1)]


def labelled(label, ages=AGES, header="Year|Age|ASFR", of=asfr):
    return long(header, lambda year, age: [year, label(age), of(age)], ages)


def reached(header="Year|Age|ASFR", **around):
    return long(header, lambda year, age: [year, age, (asfr(age - 1) + asfr(age)) / 2], range(15, 51), **around)


def groups(label=lambda age: f"{age}-{age + 4}", ages=GROUPS):
    return labelled(label, ages, of=grouped)


def by_order(names, shares=SHARES, total="ASFR|"):
    row = lambda year, age: [year, age, *[asfr(age)][: bool(total)], *(asfr(age) * share for share in shares)]  # noqa: E731
    return long(f"Year|Age|{total}{names}", row)


def order_rows(shares, header="Year|Age|Birth order|ASFR", row=lambda age, share: [asfr(age) * share]):
    return table(
        header, [[y, a, order, *row(a, share)] for y in YEARS for a in AGES for order, share in shares.items()]
    )


FOUR = {"1": 0.45, "2": 0.35, "3": 0.14, "4+": 0.06}
READ = {
    # Other words and languages
    "French": (long("Année|Âge de la mère|Taux de fécondité", separator=";"), ""),
    "Spanish": (long("Año|Edad de la madre|Tasa de fecundidad (por 1.000 mujeres)", per_1000), "per_1000"),
    "Swedish": (labelled(lambda age: f"{age} år", header="år|moderns ålder|Fruktsamhetstal"), ""),
    "Japanese": (labelled(lambda age: f"{age}歳", header="年次|母の年齢|出生率"), ""),
    "Russian": (long("Год|Возраст матери|Коэффициент рождаемости"), ""),
    "long names": (long("Reference year|Age of mother at birth (years)|Age-specific birth rate"), ""),
    "snake case": (long("cal_year|mother_age|fert_rate"), ""),
    "SDMX": (labelled(lambda age: f"Y{age}", header="TIME_PERIOD|AGE|OBS_VALUE"), "assumed.*not named"),
    "SDMX with labels": (
        long("MEASURE|AGE|Age|TIME_PERIOD|OBS_VALUE", lambda y, a: ["11: Fertility rate", a, "", y, asfr(a)]),
        "",
    ),
    "dates": (long(row=lambda year, age: [f"{year}-01-01", age, asfr(age)]), ""),
    "units under the names": (
        table("Year|Age|Rate", [["", "years", "per 1000"], *(per_1000(y, a) for y in YEARS for a in AGES)]),
        "per_1000.*table says",
    ),
    "merged cells": (long(row=lambda year, age: [year if age == 15 else "", age, asfr(age)]), ""),
    # Units
    "unit unsaid": (long(row=per_1000), "per_1000.*only that"),
    "unit in the title": (long(row=per_1000, above=["Live births per 1,000 women"]), "per_1000.*table says"),
    "a unit cut at its comma": (
        wide(value=lambda age: round(1000 * asfr(age), 1), above=["Births per 1|000 women"]),
        "per_1000.*table says",
    ),
    "births per 1,000": (long("Year|Age|Births per 1000 women", per_1000), "per_1000"),
    "per mille": (long("Year|Age|ASFR [‰]", per_1000), "per_1000.*table says"),
    "per 10,000": (long("Year|Age|Taux pour 10 000 femmes", lambda y, a: [y, a, round(1e4 * asfr(a))]), "per 10,000"),
    "unit in a column": (beside("Unit", ("per thousand women", 1000), value="Value"), "per_1000.*table says"),
    "already divided": (long("Year|Age|ASFR (per 1000)"), "assumed.*not divided"),
    # Wide tables
    "years across": (wide(above=["Fertility rates by age"]), ""),
    "tabs": (wide("Age of mother", above=["Fertility rates by age", ""], separator="\t"), ""),
    "empty corner": (wide(""), "not named"),
    "R's years": (wide(years=[f"X{year}" for year in YEARS]), "not named"),
    "prefixed years": (wide(years=[f"asfr_{year}" for year in YEARS]), ""),
    "falling years": (wide("Age\\Year", YEARS[::-1]), "not named"),
    "a starred year": (wide(years=[1999, 2000, "2001*"], below=["* provisional"]), r"provisional \(2001,\)"),
    "ages across": (
        table("|".join(["Year", "Total", *(f"Age {a}" for a in AGES)]), [[y, 1.6, *map(asfr, AGES)] for y in YEARS]),
        "not named",
    ),
    "two header rows": (
        "Year,Age of mother\n" + table("|".join(["", *map(str, AGES)]), [[y, *map(asfr, AGES)] for y in YEARS]),
        "not named",
    ),
    "births and women across": (
        table(
            "|".join(["Age", *(f"{what} {y}" for y in YEARS for what in ("Births", "Women"))]),
            [[a, *[births(a), women(a)] * 3] for a in AGES],
        ),
        "",
    ),
    "a row over the years": (
        ",Births,,,Women,,\n"
        + table("|".join(map(str, ["Age", *YEARS, *YEARS])), [[a, *[births(a)] * 3, *[women(a)] * 3] for a in AGES]),
        "",
    ),
    "groups beside all ages": (
        table(
            "|".join(["Year", "All ages", "Under 20", *(f"{a} to {a + 4}" for a in GROUPS[1:])]),
            [[y, 0.055, *map(grouped, GROUPS)] for y in YEARS],
        ),
        "age_groups",
    ),
    "a rule under the rows": (
        wide(above=["Geburtenziffern"], below=["______", "Stand: 01.08.2024 / 10:11:12"]),
        "Stand",
    ),
    # Ages
    "open ends": (labelled(lambda age: {15: "15 or younger", 49: "49 und älter"}.get(age, age)), "open_ages"),
    "under 16": (labelled(lambda age: {15: "Under 16", 49: ">=49"}.get(age, age)), "open_ages"),
    "from x to under": (labelled(lambda age: f"{age} bis unter {age + 1} Jahre"), ""),
    "40+ as a sum": (
        labelled(
            lambda a: "40+" if a == 40 else a,
            range(15, 41),
            of=lambda a: sum(map(asfr, range(a, 50 if a == 40 else a + 1))),
        ),
        "age_groups",
    ),
    "40+ as a mean": (
        labelled(
            lambda a: "40+" if a == 40 else a,
            range(15, 41),
            of=lambda a: sum(map(asfr, range(40, 50))) / 10 if a == 40 else asfr(a),
        ),
        "as the rate of",
    ),
    "subtotals": (
        labelled(
            str,
            [*AGES, "15-19", "20-24", "15-49", "All ages", "Mean age", "General rate"],
            of=lambda a: asfr(a) if a in AGES else 0.5,
        ),
        "",
    ),
    "blank ends": (labelled(str, range(10, 56), of=lambda age: asfr(age) or ".."), "taken_as_zero"),
    "groups": (groups(), "age_groups"),
    "open groups": (
        groups(lambda age: {15: "Under 20", 45: "45 and over"}.get(age, f"{age} to {age + 4} years")),
        "age_groups",
    ),
    "groups by their start": (groups(str), "begin groups of five"),
    "groups 10 to 54": (groups(lambda age: f"[{age},{age + 5})", range(10, 55, 5)), "age_groups"),
    "groups to 44": (groups(ages=range(15, 45, 5)), "taken_as_zero.*45-49"),
    "reached in the header": (reached("Year|Age at end of year|ASFR"), "age_reached"),
    "reached in French": (reached("Année|Âge atteint dans l'année|Taux de fécondité"), "age_reached"),
    "reached in the title": (reached(above=["Period fertility rates by age reached during the year"]), "age_reached"),
    "reached in a footnote": (reached("Year|Age (1)|ASFR", below=["(1) Mother's age on 31 December"]), "age_reached"),
    "reached in German": (reached(above=["Geburtenziffern nach der Geburtsjahrmethode"]), "age_reached"),
    "reached in a column": (
        long("Year|Age|ASFR|AgeDef", lambda y, a: [y, a, (asfr(a - 1) + asfr(a)) / 2, "ARDY"], range(15, 51)),
        "age_reached",
    ),
    "both kinds of age": (beside("Age definition", "Age reached during the year", "Age in completed years"), ""),
    # Flags
    "flagged cells": (long(row=lambda y, a: [y, a, f"{asfr(a):.5f}{' p' * (y == 2001)}"]), r"provisional \(2001,\)"),
    "a flag column": (by_year("OBS_STATUS", "A", "B", "A"), r"break_in_series \(2000,\)"),
    "a worded year": (
        long(row=lambda y, a: [f"{y} (vorläufig)" if y == 2001 else y, a, asfr(a)]),
        r"provisional \(2001,\)",
    ),
    "a note on a year": (long(below=["Figures for 2001 are preliminary."]), r"provisional \(2001,\)"),
    "a footnote's mark": (
        long(row=lambda y, a: [f"{y} 1)" if y == 2000 else y, a, asfr(a)], below=["1) Break in series"]),
        r"break_in_series \(2000,\)",
    ),
    # Rows to leave out
    "both sexes": (beside("Sex", "F", ("M", 0.9)), "'M' in the column 'Sex' were left out"),
    "men beside women": (
        long("Year|Age|ASFR men|ASFR women", lambda y, a: [y, a, 0.01, asfr(a)]),
        "not used.*ASFR men",
    ),
    "a total of subgroups": (beside("Citizenship", ("Foreign", 1.3), "Total", ("National", 0.9)), "only the total"),
    "a total of unknown groups": (beside("Kundi", ("Moja", 1.3), "All"), "only the total"),
    "several indicators": (
        beside("Indicator", ("Death rate", 0.1), "Fertility rate", ("Live births", 3e4), value="Value"),
        "left out",
    ),
    "projections": (by_year("Type", *["Estimate"] * 3, "Forecast", years=(*YEARS, 2002)), "years_left_out.*2002"),
    "a projected dummy": (by_year("projected", 0, 0, 0, 1, years=(*YEARS, 2002)), "years_left_out.*2002"),
    "a variant": (by_year("Variant", *["Estimates"] * 3, "Medium", years=(*YEARS, 2002)), "years_left_out.*2002"),
    "a projected column": (wide(years=[*YEARS, "2002 (proj.)"]), "years_left_out.*2002"),
    # Births and women
    "counts": (long("Jahr|Alter|Lebendgeborene|Frauen", lambda y, a: [y, a, births(a), women(a)]), ""),
    "an office's title": (
        long(
            "Year|Age|Number of births|Mid-year female population",
            lambda y, a: [y, a, births(a), women(a)],
            above=["Live births by age of mother"],
        ),
        "",
    ),
    "thousands": (
        long("Year|Age|Births|Women (thousands)", lambda y, a: [y, a, births(a), women(a) / 1000]),
        "thousands",
    ),
    "counts in rows": (
        table(
            "Year|Age|Measure|Value",
            [[y, a, *each] for y in YEARS for a in AGES for each in (("Births", births(a)), ("Women", women(a)))],
        ),
        "",
    ),
    "counts in groups": (
        long("Year|Age|Births|Women", lambda y, a: [y, f"{a}-{a + 4}", round(grouped(a) * 150_000), 150_000], GROUPS),
        "from_births",
    ),
    "unknown age": (
        long(
            "Year|Age|Births|Women",
            lambda y, a: [y, a, births(a) * 0.9, women(a)] if a in AGES else [y, a, sum(map(births, AGES)) * 0.1, ""],
            [*AGES, "Not stated"],
        ),
        "unknown_spread",
    ),
    # Words that only look dangerous
    "fathers aside": (long(above=["Fertility rates, including births with unknown father"]), "not understood"),
    "a source": (long(below=["Source: Men's Health Institute, first births register"]), "not understood"),
    "years that cannot be cohorts": (long(above=["Rates by year of birth and age of mother"]), ""),
    "all orders": (long("Year|Age|ASFR (all birth orders)", above=["Table 1. Children per woman"]), ""),
    "one order beside the total": (by_order("ASFR1", SHARES[:1]), "only the total"),
    # What is not understood is named
    "a strange qualifier": (long("Year|Age|ASFR (wanaume)"), "not_understood.*wanaume"),
    "a strange title": (long(above=["Viwango vya wanaume"]), "wanaume"),
    "a strange column": (by_year("Jinsia", *["wanaume"] * 3), "Jinsia.*wanaume"),
    "a subgroup": (beside("Education", "Tertiary"), "Tertiary.*only some"),
}
ORDERS = {
    "3+": (by_order("ASFR1|ASFR2|ASFR3+", (0.45, 0.35, 0.2)), 3),
    "words": (by_order("First|Second|Third|Fourth and higher", list(FOUR.values()), ""), 4),
    "brackets": (by_order("Rate (1st births)|Rate (2nd births)|Rate (3rd and later births)", (0.45, 0.35, 0.2), ""), 3),
    "the rest of the total": (by_order("ASFR1|ASFR2|ASFR3", SHARES[:3]), 4),
    "seven": (by_order("|".join(f"ASFR{n}" for n in range(1, 8)), (*SHARES[:4], 0.01, 0.006, 0.004)), 5),
    "rows": (order_rows({"Total": 1, **FOUR}), 4),
    "rows with 0": (order_rows(dict(enumerate((1, *SHARES)))), 5),
    "unknown": (order_rows({**{order: 0.9 * share for order, share in FOUR.items()}, "Unknown": 0.1}), 4),
    "births": (order_rows(FOUR, "Year|Age|Rang|Births|Women", lambda age, share: [births(age) * share, women(age)]), 4),
    "births beside rates": (
        order_rows(FOUR, "Year|Age|Order|Births|ASFR", lambda age, share: [births(age) * share, asfr(age)]),
        4,
    ),
    "an indicator": (
        beside("Series", ("First births", 0.45), ("Second births", 0.35), ("Third or higher births", 0.2)),
        3,
    ),
    "groups": (
        long(
            "Year|Age|ASFR|ASFR1|ASFR2|ASFR3p",
            lambda y, a: [y, f"{a}-{a + 4}", *(round(1000 * grouped(a) * share, 1) for share in (1, 0.45, 0.35, 0.2))],
            GROUPS,
        ),
        3,
    ),
}


def assert_the_schedule(found, tolerance=0.004):
    rates = rates_of(found)
    assert sorted(set(rates.index.droplevel("age"))) == [("AAA", year) for year in YEARS]
    for year in YEARS:
        own = rates["AAA", year]
        assert own.index.tolist() == list(range(min(own.index[0], 15), max(own.index[-1], 49) + 1))
        assert own.sum(skipna=False) == pytest.approx(1.6, abs=0.004)
        np.testing.assert_allclose(own, [asfr(age) for age in own.index], atol=tolerance)


@pytest.mark.parametrize("shape", READ)
def test_the_schedule_is_found_and_the_notes_say_how(tmp_path, shape):
    content, note = READ[shape]
    found = reading(tmp_path, content)
    assert_the_schedule(found)
    assert re.search(note, notes_of(found)) if note else not notes_of(found)


@pytest.mark.parametrize("shape", ORDERS)
def test_birth_orders_hold_all_births_and_the_last_is_open(tmp_path, shape):
    content, count = ORDERS[shape]
    found = reading(tmp_path, content)
    assert_the_schedule(found)
    (rows,) = [each.rows for each in found.tables if each.kind.endswith("_by_order")]
    orders = rows.filter(like="order_")
    np.testing.assert_allclose(
        orders.sum() / orders.sum().sum(), [*SHARES[: count - 1], sum(SHARES[count - 1 :])], atol=1e-3
    )
    np.testing.assert_allclose(orders.sum(axis=1), rows["value"].fillna(orders.sum(axis=1)), atol=1e-5)
    assert ("open_order" in notes_of(found)) == (count < 5)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (long("Mwaka|Umri|Kiwango"), {"columns": ["year=Mwaka", "age=umri", "rate=3"]}),
        (long("Year|Age|ASFR|Rate", lambda y, a: [y, a, 0.5, asfr(a)]), {"columns": ["rate=Rate"]}),
        (long("Year|Age|X1|X2", lambda y, a: [y, a, births(a), women(a)]), {"columns": ["births=X1", "women=X2"]}),
        (long("Year of birth|Age|ASFR"), {"columns": ["year=Year of birth"]}),
        (beside("Sex", "1"), {"columns": ["ignore=Sex"]}),
        (long(above=["Rates for the men's health study"]), {"columns": ["rate=ASFR"]}),
        (wide(value=lambda age: round(1000 * asfr(age))), {"per": 1000}),
        (reached(), {"age": "reached"}),
        (long("Year|Age reached|ASFR"), {"age": "completed"}),
        (long(years=range(1999, 2101)), {"last_year": 2001}),
        (long(years=range(1999, 2004), above=["Projected fertility rates"]), {"last_year": 2001}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_options_say_what_the_file_cannot(tmp_path, content, options):
    assert_the_schedule(reading(tmp_path, content, **options))


def test_a_dash_is_nil_only_where_there_may_be_no_births(tmp_path):
    found = reading(tmp_path, long(row=lambda y, a: [y, a, "–" if a == 49 or (y, a) == (2000, 30) else asfr(a)]))
    rates = rates_of(found)["AAA"]
    assert (rates[1999, 49], rates.index[rates.isna()].tolist()) == (0, [(2000, 30)])


def test_a_lost_row_of_births_is_not_taken_for_none(tmp_path):
    rows = [[y, a, births(a)] for y in YEARS for a in AGES if (y, a) not in ((2000, 30), (2000, 49))]
    (found,) = reading(tmp_path, table("Year|Age|Births", rows)).tables
    counts = found.rows.set_index(["time", "age"])["value"][2000]
    assert (counts[49], 30 in counts) == (0, False)


def test_unmarked_rates_past_age_50_get_a_warning(tmp_path):
    assert "late_births" in notes_of(reading(tmp_path, labelled(str, range(15, 60), of=lambda age: asfr(age - 7))))
