"""One simulated table of fertility, laid out in as many ways as there are seeds.

`python -m tests.layouts 17` prints the choices of seed 17 and its table; `python -m tests.layouts 0 500` reads those
seeds and lists the ones that fail.
"""

import csv
import io
import itertools
import json
import math
import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source

PLACES = {"Norland": "R01", "East Sudavia": "R02", "Västmark": "R03"}
YEARS = range(2015, 2019)
AGES = range(15, 50)
GROUPS = range(15, 50, 5)
CALLERS_NAME = "AAA"
TEXT_FORMATS = ["csv"] * 7 + ["xlsx"] * 5
CUBE_FORMATS = ["px", "json-stat", "sdmx"]
FRAME_FORMATS = ["parquet", "stata", "spss", "rds"]


def true_rate(place, year, age):
    """Per woman, with four decimals. Each place and year has its own level and timing, so that none can be swapped."""
    at = list(PLACES).index(place)
    mean, tfr = 29 + at + (year - 2015) / 5, 1.5 + at / 5 - (year - 2015) / 25
    return round(tfr * math.exp(-(((age - mean) / 5.5) ** 2) / 2) / (5.5 * math.sqrt(2 * math.pi)), 4)


def _words(text):
    keys = "year age place indicator value rate per births women total tfr mean_age single group under over source note"
    return SimpleNamespace(**dict(zip(keys.split(), text.split("|"), strict=True)))


LANGUAGES = {
    "en": _words(
        "Year|Age of mother|Region|Indicator|Value|Age-specific fertility rate|per {} women|Live births|"
        "Mean female population|Total|Total fertility rate|Mean age at childbirth|{} years|{} to {} years|Under {}|"
        "{} and over|Source: simulated|Figures are rounded, and may not add up."
    ),
    "de": _words(
        "Jahr|Alter der Mutter|Bundesland|Merkmal|Wert|Geburtenziffer|je {} Frauen|Lebendgeborene|"
        "Durchschnittliche weibliche Bevölkerung|Insgesamt|Zusammengefasste Geburtenziffer|Durchschnittsalter|"
        "{} Jahre|{} bis {} Jahre|unter {} Jahre|{} Jahre und älter|Quelle: simuliert|Die Zahlen sind gerundet."
    ),
    "fr": _words(
        "Année|Âge de la mère|Région|Indicateur|Valeur|Taux de fécondité|pour {} femmes|Naissances vivantes|"
        "Population féminine moyenne|Ensemble|Indicateur conjoncturel de fécondité|Âge moyen des mères|{} ans|"
        "{} à {} ans|Moins de {} ans|{} ans ou plus|Source : simulation|Les chiffres sont arrondis."
    ),
    "es": _words(
        "Periodo|Edad de la madre|Provincia|Indicador|Valor|Tasa de fecundidad|por {} mujeres|Nacimientos|"
        "Población media de mujeres|Total|Indicador coyuntural de fecundidad|Edad media a la maternidad|{} años|"
        "De {} a {} años|Menos de {} años|{} y más años|Fuente: simulación|Cifras redondeadas."
    ),
    "sv": _words(
        "år|moderns ålder|län|tabellinnehåll|värde|Fruktsamhet|per {} kvinnor|Levande födda|Medelfolkmängd, kvinnor|"
        "totalt|Summerad fruktsamhet|Medelålder|{} år|{}-{} år|under {} år|{}+ år|Källa: simulering|Talen är avrundade."
    ),
}


@dataclass(frozen=True)
class Layout:
    choices: SimpleNamespace
    content: bytes
    places: dict[str, str]
    """The place of the true table that each population must hold."""

    @property
    def population(self):
        """The only option that is given: a name, if the file has none."""
        return CALLERS_NAME if CALLERS_NAME in self.places else None


def choose(seed):
    rng = random.Random(seed)
    pick, chance = rng.choice, lambda share: rng.random() < share
    c = SimpleNamespace(seed=seed, format=pick(TEXT_FORMATS * 2 + CUBE_FORMATS * 2 + FRAME_FORMATS))
    c.language, c.places, c.groups = pick(["en", "en", *LANGUAGES]), pick([1, 3]), chance(0.4)
    c.indicators = pick([["rate"], ["rate"], ["rate"], ["births", "rate"], ["births", "women"], ["women", "rate"]])
    c.per, c.unit_in = pick([1, 1000, 1000, 1000, 10_000]), pick(["title", "label", "label", "nowhere"])
    c.summaries = [each for each in ("total", "tfr", "mean_age") if chance(0.3)]
    c.total_of_rates = "all women" if c.groups else pick(["sum", "all women"])
    c.summaries_first, c.bare_ages, c.open_ages = chance(0.4), chance(0.4), chance(0.3)
    c.years_descend, c.footnotes, c.year_mark = chance(0.2), chance(0.5), pick(["", "", "", "", " 1)", " [a]"])
    c.codes, c.title = chance(0.25), c.unit_in == "title" or chance(0.6)
    names_indicator = len(c.indicators) > 1 or not c.title or c.unit_in == "label" or chance(0.3)
    dimensions = ["year", "age", *["place"] * (c.places > 1), *["indicator"] * names_indicator]
    rng.shuffle(dimensions)
    c.sheets = c.sections = None
    c.down, c.across = dimensions, []
    if c.format in FRAME_FORMATS:
        c.title, c.unit_in = False, "label" if c.unit_in == "title" else c.unit_in
        c.down, c.across = [each for each in dimensions if each != "indicator"], ["indicator"]
    elif c.format != "sdmx":
        if c.format == "xlsx" and len(dimensions) > 2 and dimensions[0] in ("place", "year") and chance(0.6):
            c.sheets = dimensions.pop(0)
        if c.format in TEXT_FORMATS and len(dimensions) > 2 and dimensions[0] != "age" and chance(0.4):
            c.sections = dimensions.pop(0)
        down = rng.randint(1, len(dimensions))
        c.down, c.across = dimensions[:down], dimensions[down:]
    c.repeat_header, c.section_column = chance(0.5), pick(["first", "first", "values"])
    c.blank_across, c.blank_down, c.stub_names = chance(0.6), chance(0.4), pick(["top", "bottom", "own row", "none"])
    c.margin, c.separator, c.quote_all = chance(0.2), pick(",,;;\t"), chance(0.3)
    c.decimal = "," if c.separator != "," and c.language != "en" else "."
    c.encoding = pick(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return c


def _age_labels(c):
    """The label of each age or group, with its ages."""
    words = LANGUAGES[c.language]
    if c.groups:
        labels = {("{}-{}" if c.bare_ages else words.group).format(age, age + 4): range(age, age + 5) for age in GROUPS}
    else:
        labels = {("{}" if c.bare_ages else words.single).format(age): range(age, age + 1) for age in AGES}
    if c.open_ages:
        first, *middle, last = labels.items()
        labels = dict(
            [(words.under.format(first[1].stop), first[1]), *middle, (words.over.format(last[1][0]), last[1])]
        )
    return labels


def _unit(c):
    words = LANGUAGES[c.language]
    thousands = f"{c.per:,}".replace(",", "," if c.language == "en" else " ")
    return words.per.format(thousands) if c.per > 1 and "rate" in c.indicators else ""


def _cube(c):
    """The labels of each dimension, and the numbers by place, year, age and indicator."""
    words, ages = LANGUAGES[c.language], _age_labels(c)
    years = {f"{year}{c.year_mark * (year == 2017)}": year for year in (YEARS[::-1] if c.years_descend else YEARS)}
    names = {each: getattr(words, each) for each in c.indicators}
    if "rate" in names and c.unit_in == "label" and _unit(c):
        names["rate"] += f" ({_unit(c)})"
    summaries = [getattr(words, each) for each in c.summaries]
    numbers = {}
    for place, (year_label, year) in itertools.product(list(PLACES)[: c.places], years.items()):
        rates = np.array([true_rate(place, year, age) for age in AGES])
        women = np.array([10_000 * (2 + (age // 5 + year) % 3) for age in AGES])
        cells = {}
        for label, span in {**ages, words.total: AGES}.items():
            at = slice(span[0] - 15, span.stop - 15)
            births = round(rates[at] @ women[at])
            cells[label] = {"births": births, "women": women[at].sum(), "rate": births / women[at].sum() * c.per}
        if c.total_of_rates == "sum":
            cells[words.total]["rate"] = rates.sum() * c.per
        cells[words.tfr] = {"rate": round(rates.sum(), 2)}
        cells[words.mean_age] = {"rate": round(rates @ (np.array(AGES) + 0.5) / rates.sum(), 1)}
        for label, (indicator, name) in itertools.product(cells, names.items()):
            numbers[place, year_label, label, name] = round(float(cells[label].get(indicator, math.nan)), 5)
    labels = {
        "place": list(PLACES)[: c.places],
        "year": list(years),
        "age": [*summaries, *ages] if c.summaries_first else [*ages, *summaries],
        "indicator": list(names.values()),
    }
    return labels, numbers


class _Table:
    def __init__(self, c):
        self.c, self.words = c, LANGUAGES[c.language]
        self.labels, self._numbers = _cube(c)
        subject = ", ".join(getattr(self.words, each) for each in c.indicators)
        self.title = f"{subject}, 2015-2018" if c.title else ""
        self.unit = _unit(c) if c.unit_in == "title" else ""

    def name(self, dimension):
        return getattr(self.words, dimension)

    def code(self, dimension, label):
        if dimension == "place":
            return PLACES[label]
        return label[:4] if dimension == "year" else f"{dimension[0].upper()}{self.labels[dimension].index(label)}"

    def combinations(self, dimensions):
        return [
            dict(zip(dimensions, each, strict=True)) for each in itertools.product(*map(self.labels.get, dimensions))
        ]

    def number(self, chosen):
        return self._numbers[tuple(chosen.get(dimension, labels[0]) for dimension, labels in self.labels.items())]

    def grid(self, sheet):
        """The cells of one sheet."""
        c = self.c
        rows = [[line] for line in (self.title, self.unit) if line]
        rows += [[]] * bool(rows)
        header = self._header()
        for at, section in enumerate(self.combinations([c.sections] if c.sections else [])):
            indent = [""] * len(self._stub()) * (c.section_column == "values")
            heading = [[*indent, label] for label in section.values()]
            if c.repeat_header and section:
                rows += [[]] * bool(at) + heading + header
            else:
                rows += header * (not at) + heading
            rows += self._body(sheet | section)
        if c.footnotes or c.year_mark:
            rows += [[], [f"{c.year_mark} {self.words.note}".strip()], [self.words.source]]
        return [[""] * c.margin + row if row else row for row in rows]

    def _stub(self):
        """The dimension of each column of labels, and whether it holds the codes."""
        coded = ("place", "indicator") if self.c.codes else ()
        return [(each, code) for each in self.c.down for code in ([True, False] if each in coded else [False])]

    def _header(self):
        c, columns = self.c, self.combinations(self.c.across)
        names = [f"{self.name(each)} code" if code else self.name(each) for each, code in self._stub()]
        if not c.across:
            return [[*names, self.words.value]]
        rows = [[""] * len(names) + list(row) for row in zip(*_without_repeats(columns, c.blank_across), strict=True)]
        if c.stub_names == "own row":
            rows.append(names)
        elif c.stub_names != "none":
            rows[0 if c.stub_names == "top" else -1][: len(names)] = names
        return rows

    def _body(self, outer):
        lines, columns = self.combinations(self.c.down), self.combinations(self.c.across)
        for line, shown in zip(lines, _without_repeats(lines, self.c.blank_down), strict=True):
            shown = dict(zip(line, shown, strict=True))
            stub = [shown[each] and self.code(each, line[each]) if code else shown[each] for each, code in self._stub()]
            yield stub + [self.number(outer | line | column) for column in columns]

    def frame(self):
        """With the labels as columns of their own, and numbers where all of a column's labels are."""
        lines = self.combinations(self.c.down)
        frame = pd.DataFrame(lines).rename(columns=self.name)
        for name in frame.columns:
            if frame[name].str.isdecimal().all():
                frame[name] = frame[name].astype("int32")
        for label in self.labels["indicator"]:
            frame[label] = [self.number(line | {"indicator": label}) for line in lines]
        return frame


def _without_repeats(combinations, blank):
    """Labels in order; if `blank`, empty where they and all outside them are as before."""
    before = ()
    for labels in (tuple(each.values()) for each in combinations):
        yield [label if not blank or labels[: at + 1] != before[: at + 1] else "" for at, label in enumerate(labels)]
        before = labels


def _text(number, decimal=".", missing=".."):
    return missing if math.isnan(number) else f"{number:.5f}".rstrip("0").rstrip(".").replace(".", decimal)


def _csv(rows, c):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=c.separator, quoting=csv.QUOTE_ALL if c.quote_all else csv.QUOTE_MINIMAL)
    writer.writerows([_text(cell, c.decimal) if isinstance(cell, float) else cell for cell in row] for row in rows)
    return text.getvalue().encode(c.encoding)


def _workbook(table):
    """A merged cell is stored as its first cell and blanks, which is what `blank_across` and `blank_down` give."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for labels in table.combinations([table.c.sheets] if table.c.sheets else []):
            sheet = workbook.add_worksheet(next(iter(labels.values()), "Table 1").partition(" [")[0])
            for at, row in enumerate(table.grid(labels)):
                sheet.write_row(at, 0, [_typed(cell) for cell in row])
    return content.getvalue()


def _typed(cell):
    if isinstance(cell, float):
        return ".." if math.isnan(cell) else cell
    return int(cell) if cell.isdecimal() else cell


def _pc_axis(table):
    def quoted(texts):
        return ",".join(f'"{text}"' for text in texts)

    c = table.c
    encoding = "windows-1252" if c.encoding == "cp1252" else "utf-8"
    entries = {"CHARSET": ["ANSI"], "CODEPAGE": [encoding], "TITLE": [table.title], "UNITS": [table.unit]}
    entries |= {key: list(map(table.name, each)) for key, each in (("STUB", c.down), ("HEADING", c.across)) if each}
    for each in c.down + c.across:
        entries[f'VALUES("{table.name(each)}")'] = table.labels[each]
        if c.codes:
            entries[f'CODES("{table.name(each)}")'] = [table.code(each, label) for label in table.labels[each]]
    data = " ".join(_text(table.number(each), missing='".."') for each in table.combinations(c.down + c.across))
    return ("".join(f"{key}={quoted(texts)};\n" for key, texts in entries.items()) + f"DATA=\n{data};\n").encode(
        encoding
    )


def _json_stat(table):
    ids, dimensions = table.c.down + table.c.across, {}
    for each in ids:
        labels = {table.code(each, label): label for label in table.labels[each]}
        index = {code: at for at, code in reversed(list(enumerate(labels)))}
        dimensions[each] = {"label": table.name(each), "category": {"index": index, "label": labels}}
    values = [None if math.isnan(value) else value for value in map(table.number, table.combinations(ids))]
    layout = {"id": ids, "size": [len(table.labels[each]) for each in ids]}
    dataset = {"label": f"{table.title} {table.unit}", "source": "simulated", "value": values}
    if table.c.codes:
        return json.dumps({"dataset": {**dataset, "dimension": dimensions | layout}}).encode()
    return json.dumps({"version": "2.0", "class": "dataset", **dataset, **layout, "dimension": dimensions}).encode()


def _sdmx(table):
    """Version 2, with a column of labels after each of codes, or version 1, with both in one cell."""
    ids = {"place": "REF_AREA", "year": "TIME_PERIOD", "age": "AGE", "indicator": "MEASURE"}
    dimensions = list(dict.fromkeys([*table.c.down, "indicator"]))
    rows = [[*((ids[each], table.name(each)) for each in dimensions), ("OBS_VALUE", ""), ("UNIT_MULT", "")]]
    rows[0].append(("UNIT_MEASURE", "Unit of measure"))
    for line in table.combinations(dimensions):
        pairs = [(table.code(each, label), "" if each == "year" else label) for each, label in line.items()]
        unit = ("RT", table.unit) if table.words.rate in line["indicator"] else ("NR", "Number")
        rows.append([*pairs, (_text(table.number(line), missing=""), ""), ("0", "Units"), unit])
    if table.c.codes:
        starts = [
            ["STRUCTURE", "STRUCTURE_ID", "STRUCTURE_NAME", "ACTION"],
            ["DATAFLOW", "XX:F(1.0)", table.title, "I"],
        ]
        rows = [starts[bool(at)] + [text for pair in row for text in pair] for at, row in enumerate(rows)]
    else:
        starts = [["DATAFLOW"], ["XX:F(1.0)"]]
        rows = [starts[bool(at)] + [": ".join(filter(None, pair)) for pair in row] for at, row in enumerate(rows)]
    return _csv(rows, SimpleNamespace(separator=",", quote_all=False, encoding="utf-8"))


def _data_file(table):
    """Stata and SPSS get short names with variable labels, and codes with value labels; R gets factors."""
    frame = table.frame()
    texts = list(frame.select_dtypes("str"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        if table.c.format == "parquet":
            import duckdb

            duckdb.connect().from_df(frame).write_parquet(str(path))
        elif table.c.format == "rds":
            import rdata

            rdata.write_rds(path, frame.astype(dict.fromkeys(texts, "category")))
        else:
            import pyreadstat

            names = dict(zip(frame, (f"v{at + 1}" for at in range(frame.shape[1])), strict=True))
            labels = {names[name]: dict(enumerate(frame[name].unique(), 1)) for name in texts}
            coded = frame.assign(**{name: pd.factorize(frame[name])[0] + 1 for name in texts}).rename(columns=names)
            write = pyreadstat.write_dta if table.c.format == "stata" else pyreadstat.write_sav
            write(coded, path, column_labels=list(frame), variable_value_labels=labels)
        return path.read_bytes()


def lay_out(seed):
    c = choose(seed)
    writers = {"xlsx": _workbook, "px": _pc_axis, "json-stat": _json_stat, "sdmx": _sdmx}
    table = _Table(c)
    content = _csv(table.grid({}), c) if c.format == "csv" else writers.get(c.format, _data_file)(table)
    return Layout(c, content, {place: place for place in PLACES} if c.places > 1 else {CALLERS_NAME: "Norland"})


def find_misreading(layout, reading):
    """What is wrong with the rates that were read, or None. Ages that were given together are compared by their sum."""
    kinds = {table.kind for table in reading.tables}
    if "rates" not in kinds and not {"births", "exposures"} <= kinds:
        return f"no rates: {sorted(kinds)}, {[each.what for each in reading.skipped]}"
    width = 5 if layout.choices.groups else 1

    def sum_by_age(kind):
        rows = pd.concat(table.rows for table in reading.tables if table.kind == kind)
        return rows.groupby(["population", "time", rows["age"].clip(15, 49) // width * width])["value"].sum(
            skipna=False
        )

    sums = sum_by_age("rates") if "rates" in kinds else width * sum_by_age("births") / sum_by_age("exposures")
    rows = sums.reset_index()
    places = layout.places | {code: place for place, code in PLACES.items()}
    if len(found := set(rows["population"])) != len(layout.places) or not found <= set(places):
        return f"MISREAD: the populations are {sorted(found)}"
    if set(rows["time"]) != set(YEARS):
        return f"MISREAD: the years are {sorted(set(rows['time']))}"
    for population, year, age in itertools.product(sorted(found), YEARS, AGES[::width]):
        expected = sum(true_rate(places[population], year, age + more) for more in range(width))
        if not abs((got := sums.get((population, year, age), math.nan)) - expected) < 3e-5:
            return f"MISREAD: {population} {year} at age {age} has {got:.5f}, not {expected:.5f}"
    return None


def find_fault(seed, folder):
    """Why the file of this seed does not give the true rates, or None."""
    layout, path = lay_out(seed), Path(folder, "given")
    path.write_bytes(layout.content)
    try:
        return find_misreading(layout, read_source(path, label="given", population=layout.population))
    except FertempoError as error:
        return f"refused: {error}"


if __name__ == "__main__":
    seeds = [int(each) for each in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as scratch:
        if len(seeds) == 1:
            shown = _Table(choose(seeds[0]))
            first_sheet = shown.combinations([shown.c.sheets] if shown.c.sheets else [])[0]
            print(shown.c, *(str(row)[:200] for row in shown.grid(first_sheet)), find_fault(*seeds, scratch), sep="\n")
        else:
            faults = {seed: fault for seed in range(*seeds) if (fault := find_fault(seed, scratch))}
            for seed, fault in faults.items():
                print(seed, choose(seed).format, fault[:250])
            print(f"{len(faults)} of {len(range(*seeds))} failed")
