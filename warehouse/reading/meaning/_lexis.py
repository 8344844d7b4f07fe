"""Where the numbers lie in the Lexis diagram: by year or cohort, by which age, and the women on which day."""

from dataclasses import replace
from datetime import date

import numpy as np

from warehouse.reading._errors import option
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.language._names import usual_role
from warehouse.reading.language._numbers import parse_number
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import Cells
from warehouse.reading.meaning._series import Measure, describing_sets
from warehouse.reading.meaning._texts import Texts, says_cohort
from warehouse.reading.model import RefusalError, UnsuitedError


def says_by_cohort(cells: Cells, years: LabelSet | None, ages: LabelSet, texts: Texts) -> bool:
    """A column `Year` under a title that speaks of cohorts may be either, unless they would be too young."""
    hinted = [role for role, name in cells.log.hints.columns if name == "years" and role in ("year", "cohort")]
    role = years and cells.role(years)
    if hinted or (years and years.role) or role == "cohort":
        return (hinted[0] if hinted else role) == "cohort"
    text = next((text for text in texts.titles if says_cohort(text)), None)
    if years is None or role != "year":
        return bool(text) or (parse_label(ages.name).has("cohort", "born") and not cells.having("year"))
    if not text or cells.log.kind or parse_label(years.name).has("period"):
        return False
    young = cells.frame[
        cells.frame["time"] + cells.frame["first"].where(cells.frame["first"] < 50) > date.today().year + 1
    ]
    if not any(
        (parse_number(cells.table.texts[code], None) or 0) > 0 for code in np.unique(cells.table.values[young["cell"]])
    ):
        options = [option("column", f"{each}={years.name}") for each in ("cohort", "year")]
        cause = f"it says '{text[:100]}', but the column '{years.name}' may be calendar years"
        raise UnsuitedError(f"{cause}; say which with {' or '.join(options)}", remedy=options[0])
    return False


def check_collection(cells: Cells) -> None:
    """The Human Fertility Collection's columns must say that these are single years, and ages that we can convert."""

    def check(labels: LabelSet, wrong: np.ndarray, cause: str) -> None:
        if wrong.any():
            label = cells.present(labels, wrong)[0]
            raise RefusalError(
                f"this Human Fertility Collection file has '{label}', but {cause}", cells.first_line(wrong)
            )

    for labels in cells.having("age_definition"):
        wrong = cells.map(
            labels, lambda text: text != "ACY" and not parse_label(f"age {text}").has("completed", "reached")
        )
        check(labels, wrong, "ages must be completed (ACY) or reached in the year (ARDY)")
    for labels in cells.having("age_width"):
        allowed = ["1", "-99", "99", ".", "", *["5"] * int((cells.frame["first"] % 5 == 0).mean() > 0.7)]
        check(labels, ~cells.among(labels, allowed), "its ages do not begin five-year groups")
    for labels in cells.having("year_end"):
        wrong = cells.map(labels, lambda text: parse_number(text, None) or 0) > cells.frame["time"].to_numpy()
        check(labels, wrong, "Year1 to Year2 is a span of years; rates must be by single year")


def read_age_definition(cells: Cells, ages: LabelSet, texts: Texts) -> None:
    """Add `reached`: whether the age is that reached in the year. The user's word counts first, then a label's."""
    log, reached = cells.log, np.zeros(len(cells.frame), bool)
    for labels in [*describing_sets(cells), *(each for each in cells.having("age") if len(each.labels) < 4)]:
        before = "age " * parse_label(labels.name).has("age")
        if (found := cells.map(labels, lambda text: parse_label(before + text).has("reached"))).any():  # noqa: B023
            reached |= found
            cells.take_as(labels, "kind of age")
    lines = [*texts.titles, *texts.notes, ages.name]
    words = {text: parse_label(text) for text in lines}
    text = next(
        (
            text
            for text in lines
            if words[text].has("reached")
            and (words[text].has("age", "measure") or not words[text].unknown or "ARDY" in text)
        ),
        None,
    )
    other = next((text for text in lines if words[text].has("completed")), None)
    if log.kind and (parse_label(ages.name).has("reached") or (cells.having("cohort") and not log.by_cohort)):
        raise UnsuitedError(
            "it is by Lexis triangles, or by age reached in the year (vertical parallelograms), not by Lexis square",
            cells.table.header_lines[-1],
        )
    if log.hints.age:
        if log.hints.age == "completed" and (text or reached.any()):
            log.note("assumed", "the ages were taken as completed, as --age says, though the table calls them reached")
        reached[:] = log.hints.age == "reached"
    elif reached.any() and not reached.all():  # where both stand, completed ages need no conversion
        years = cells.frame["time"].to_numpy()
        cells.frame["reached"] = reached
        return cells.keep(~reached | ~np.isin(years, years[~reached]))
    elif (
        text
        and other
        and not parse_label(ages.name).has("reached")
        and not (words[other].has("reached") and other != text)
    ):
        cause = (
            f"it says both '{text[:80]}' and '{other[:80]}'"
            if other != text
            else f"'{text[:100]}' speaks of two kinds of age"
        )
        raise UnsuitedError(f"{cause}; say which with --age completed or --age reached", remedy="--age completed")
    elif text:
        reached[:] = True
    elif not log.by_cohort and _cohorts_divide_no_age(cells):
        log.note(
            "assumed",
            "the column of cohorts follows from the year and the age, and was not used; "
            "if the age is that reached in the year, say --age reached",
        )
    if set(cells.frame["measure"].unique()) == {Measure.WOMEN} or log.hints.women_counted in (
        "1-january",
        "31-december",
    ):
        # Women who are counted on one day have their completed age.
        reached &= (cells.frame["measure"] != Measure.WOMEN).to_numpy()
    cells.frame["reached"] = reached
    return None


def _cohorts_divide_no_age(cells: Cells) -> bool:
    """A column `Cohort` beside the year is HFD's mark of parallelograms; any other is the user's own sum."""
    sets = cells.having("cohort")
    if (
        any(each.name.casefold() == "cohort" and usual_role(each.name) for each in sets)
        and not cells.count_duplicates()
    ):
        raise UnsuitedError(
            "a table by both year and cohort holds Lexis triangles or parallelograms, not squares. If its ages are "
            "those reached in the year, say --age reached; if you added the cohort, --age completed",
            cells.table.header_lines[-1],
            "--age reached",
        )
    return bool(sets)


def date_women(
    cells: Cells, women: Quantity, texts: Texts, marks: LabelSet | None, *, is_alone: bool
) -> list[Quantity]:
    """Women who were counted on one day, by the 1 January of that turn of the year. Empty if they are a year's mean.

    Where nothing names the day, the girls under one are given too: beside the births, they show it.
    """
    own = (cells.frame["measure"] == Measure.WOMEN).to_numpy()
    labels = [text for each in describing_sets(cells) for text in cells.present(each, own)]
    labels += [*texts.titles, *(cells.present(marks) if marks else [])] if is_alone else []
    words, day, rows = [parse_label(text) for text in labels], cells.log.hints.women_counted, women.rows
    is_mean = any(each.has("exposure") for each in words) or any(
        word in text.casefold()
        for text in labels
        for word in ("mean", "mid", "average", "moyenne", "media", "durchschnitt")
    )
    if not day and not cells.log.kind and not is_mean:
        ends = (
            (any(each.has("year_end", "reached") for each in words) and is_alone)
            or any(each.has("year_end") for each in words)
            or "-12-31" in labels
        )
        starts = any(each.has("year_start") for each in words)
        day = None if ends == starts else "31-december" if ends else "1-january"
    if day in ("1-january", "31-december"):
        women.log.read_as["women_counted"] = day
        return [
            replace(women, measure="women_on_1_january", rows=rows.assign(time=rows["time"] + (day == "31-december")))
        ]
    girls = rows[(rows["age"] == 0) & (rows["last"] == 0) & rows["value"].notna()]
    if day or is_mean or cells.log.kind or girls.empty or not is_alone:
        return []
    return [
        women,
        replace(
            women,
            measure="girls_under_one",
            rows=girls[["population_index", "time", "value"]],
            log=replace(women.log, notes=[]),
        ),
    ]
