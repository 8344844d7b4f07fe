"""From a long table to quantities by population, year and age, with notes on all that was assumed."""

import re
from dataclasses import replace

from warehouse.reading._errors import OtherNumbersError, OtherTableError, option
from warehouse.reading._log import Log, listed
from warehouse.reading.conversions._convert import convert, divide_births
from warehouse.reading.conversions._orders import ONE_ORDER
from warehouse.reading.conversions._proof import check_women
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.language._names import PLACE_ROLES
from warehouse.reading.language._words import Words, fold, parse_label
from warehouse.reading.layout._long_table import LabelSet, LongTable
from warehouse.reading.meaning._cells import Cells
from warehouse.reading.meaning._keys import find_ages, find_years, read_ages, read_years
from warehouse.reading.meaning._lexis import check_collection, date_women, read_age_definition, says_by_cohort
from warehouse.reading.meaning._populations import Naming, assign_populations, names_subgroups
from warehouse.reading.meaning._selection import apply_where, check_whole
from warehouse.reading.meaning._series import Measure, describing_sets, read_series
from warehouse.reading.meaning._sexes import MENS, select_women
from warehouse.reading.meaning._statuses import drop_projections, note_statuses
from warehouse.reading.meaning._texts import Texts, read_texts
from warehouse.reading.meaning._unread import note_unread
from warehouse.reading.meaning._values import find_quantities, read_numbers
from warehouse.reading.model import RefusalError, UnsuitedError

_FIGURES = {"tfr": "tfr", "mab": "mean_age", "adjtfr": "adj_tfr", "patfr": "patfr", "ccf": "ccf", "ccf 1": "ccf1"}
"""The kinds without ages, by HFD's name for their column."""


class NoTableError(OtherTableError):
    """It has no years and ages, and so may be no table at all."""


def interpret(table: LongTable, log: Log) -> tuple[list[Quantity], Naming]:
    """Raises OtherTableError for a table that we do not use, and RefusalError for one that could be misread."""
    cells, texts = Cells(table, log), read_texts(table, log.sheet)
    try:
        years = find_years(cells)
        ages = find_ages(cells, years)
        if not ages:
            return _read_figures(cells, years, texts)
        if table.fault:
            raise table.fault
        if not table.header_lines and not table.titles and log.hints.header_rows is None and years:
            raise UnsuitedError(
                "it looks like a table of rates, but has no header line; add one, or say --header-rows 0",
                int(table.lines[0]),
                "--header-rows 0",
            )
        return _read_by_age(cells, years, ages, texts)
    except RefusalError as refusal:
        refusal.read_as = log.read_as
        raise


def _read_by_age(cells: Cells, years: LabelSet | None, ages: LabelSet, texts: Texts) -> tuple[list[Quantity], Naming]:
    log, titles = cells.log, list(texts.titles[: len(texts.titles) - bool(cells.log.sheet)])
    keys = [each for each in (years, ages) if each and each.is_named and not each.role]
    apply_where(cells)
    year_marks = None
    if years:
        year_marks, rest = read_years(cells, years)
        ages = rest if ages is years else ages
    elif year := texts.year:
        cells.frame["time"] = year
        log.note(
            "assumed", f"the year was taken to be {year}, from the {'sheet' if str(year) in log.sheet else 'title'}"
        )
    else:
        _refuse_without_years(cells, texts)
    age_words = read_ages(cells, ages)
    log.by_cohort = says_by_cohort(cells, years, ages, texts)
    check_collection(cells)
    texts.titles += [each.name for each in keys]
    read_series(
        cells,
        replace(
            texts,
            titles=[text for text in texts.titles if text not in [each.name for each in keys] or parse_label(text).per],
        ),
    )
    sexes = select_women(cells)
    _check_titles(cells, texts, of_both_sexes="male" in sexes)
    of_births = bool((~cells.frame["measure"].isin((Measure.WOMEN, Measure.PARITY_EXPOSURE))).any())
    marks = drop_projections(cells, year_marks, texts, of_births=of_births)
    read_age_definition(cells, ages, texts)
    naming = assign_populations(cells, titles)
    groups = [each for each in cells.having(*PLACE_ROLES) if names_subgroups(cells.present(each))]
    check_whole(cells, texts, [each for each in describing_sets(cells) + groups if each not in naming.sets])
    note_statuses(cells, marks, texts, of_births=of_births)
    note_unread(cells, texts, naming, keys, age_words)
    quantities = list(find_quantities(cells, texts))
    if any(each.measure == "rate" for each in quantities):  # also where only the numbers showed that they are rates
        quantities = [each for each in quantities if each.measure != "women"]
    women = next((each for each in quantities if each.measure == "women"), None)
    is_chosen = cells.frame["chosen"][cells.frame["measure"] == Measure.WOMEN].any()
    of_unknown_sex = bool(women) and not (log.kind or is_chosen or "women" in sexes or _names_women(cells, texts))
    if women and of_unknown_sex:
        name = next((text for text in cells.table.names if parse_label(text).has("population")), "")
        women.log.note(
            "assumed", f"{f'the column {name!r}' if name else 'the population'} was taken as the women of each age"
        )
    converted = {each.measure: each for each in map(convert, quantities)}
    if women and "births" in converted:
        check_women(converted["births"].rows, converted["women"].rows, women.log, of_unknown_sex=of_unknown_sex)
    if women and (dated := date_women(cells, converted["women"], texts, year_marks, is_alone=len(quantities) == 1)):
        return [each for each in converted.values() if each.measure != "women"] + dated, naming
    combined = divide_births(quantities)
    return [
        converted[each.measure] if any(each is given for given in quantities) else convert(each) for each in combined
    ], naming


def _describing_labels(cells: Cells) -> list[str]:
    return [text for each in describing_sets(cells) for text in cells.present(each)]


def _names_women(cells: Cells, texts: Texts) -> bool:
    return any(parse_label(text).has("women", "exposure") for text in (*_describing_labels(cells), *texts.titles))


def _refuse_without_years(cells: Cells, texts: Texts) -> None:
    names = listed(cells.table.names)
    if not any(parse_label(text).measure for text in (*cells.table.names, *texts.titles)):
        raise NoTableError(f"another table (columns: {names})")
    raise UnsuitedError(
        f"it has ages, but has no column Year and no year in its title; say which has the years with "
        f"--column year=NAME (columns: {names})",
        (cells.table.header_lines or (None,))[-1],
        "--column year=NAME",
    )


def _check_titles(cells: Cells, texts: Texts, *, of_both_sexes: bool) -> None:
    """Refuse a table that is labelled as of men or of one birth order, unless the user names its values."""
    frame = cells.frame
    if frame["chosen"].any():
        return
    of_women = set(frame["measure"][cells.by_age].unique()) == {Measure.WOMEN}

    def is_one_order(words: Words) -> bool:
        return words.order is not None and not words.has("all_orders") and not of_women

    def is_daughters(words: Words) -> bool:
        return (
            words.tags >= {"women", "child"}
            and not words.has("male")
            and words.has("births")
            and "child" not in words.sequence
        )

    def is_of_both_sexes(words: Words) -> bool:
        return (
            of_women
            and words.tags >= {"total", "sex"}
            and not words.has("women")
            and "by" not in words.unknown
            and len(words.sequence) < 5
        )

    role = "women" if of_women else "births" if (frame["measure"] == Measure.BIRTHS).all() else "rate"
    excuse = option("column", f"{role}=values")
    for says, applies, cause in (
        (lambda words: words.is_of_men, not of_both_sexes and not cells.having("sex"), MENS),
        (is_one_order, "order" not in frame and not cells.having("order"), ONE_ORDER),
        (is_daughters, not of_both_sexes, "the children of one sex are not all births"),
        (is_of_both_sexes, not of_both_sexes, "the population is of both sexes, and rates need the women alone"),
    ):
        if applies and (text := texts.labelling(says)):
            raise OtherNumbersError(f"it says '{text[:100]}': {cause}. If that is not so, say {excuse}", remedy=excuse)
    if cells.log.kind:
        return
    labels = _describing_labels(cells)
    is_ours = any(
        words.has("fertility", "births", "exposure", "tfr") or (words.has("population") and not words.has("other"))
        for words in map(parse_label, (*texts.titles, *labels))
    )
    shares = next(
        (
            text
            for text in texts.titles
            if parse_label(text).has("share", "percent") and not parse_label(text).has("rate")
        ),
        None,
    )
    other = next((text for text in texts.titles if parse_label(text).has("other")), None)
    if (other and not is_ours) or (
        shares and not any(parse_label(text).measure or parse_label(text).has("count") for text in labels)
    ):
        raise OtherTableError(f"a table of something else, '{(other or shares or '')[:100]}'; if not, say {excuse}")


def _read_figures(cells: Cells, years: LabelSet | None, texts: Texts) -> tuple[list[Quantity], Naming]:
    """A table without ages only serves to check rates, and is not worth a guess: it needs HFD's names."""
    log, table = cells.log, cells.table
    header = next((each for each in cells.sets if each.place == "header"), None)
    by_cohort = years is not None and cells.role(years) == "cohort"
    kinds = {
        kind: label
        for label in (header.labels if header and years and years.is_named else [])
        if (kind := _FIGURES.get(fold(label).replace("adj tfr", "adjtfr"))) and kind.startswith("ccf") == by_cohort
    }
    kinds = {
        kind: label
        for kind, label in kinds.items()
        if kind == log.kind or (not log.kind and kind not in ("ccf1", "patfr"))
    }
    if (
        not header
        or not years
        or not kinds
        or (not log.kind and any(re.fullmatch(r"[A-Za-z]+[1-5]p?", text) for text in header.labels))
    ):
        if years and len(table.values) > 5 and any(re.search(r"(?i)\basfr", name) for name in table.names):
            cause = f"it looks like rates, but has no column Age ({listed(table.names)}); say which has the ages with"
            raise UnsuitedError(f"{cause} --column age=NAME", (table.header_lines or (None,))[-1], "--column age=NAME")
        raise NoTableError(f"another table (columns: {listed(table.names)})" if years else "")
    if table.fault:
        raise table.fault
    apply_where(cells)
    marks, _ = read_years(cells, years)
    log.by_cohort = by_cohort
    cells.keep(cells.among(header, kinds.values()))
    cells.frame = cells.frame.assign(measure=cells.codes(header), partial=False)
    drop_projections(cells, marks, texts, of_births=False)
    naming = assign_populations(cells, texts.titles[: len(texts.titles) - bool(log.sheet)])
    quantities = []
    for kind, label in kinds.items():
        own = cells.frame[cells.among(header, [label])]
        quantities.append(
            Quantity(kind, own[["population_index", "time"]].assign(value=read_numbers(cells, own, log)), log)
        )
    return quantities, naming
