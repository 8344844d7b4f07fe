"""Simulated rates and births in the forms of Eurostat's and the UN's files."""

import json

import numpy as np
import pandas as pd

from warehouse.providers._read_source import read_source

AGES = np.arange(15, 50)
ORDERS = {"1": 0.45, "2": 0.35, "3": 0.15, "GE4": 0.05}


def schedule(tfr=1.6, mean=30.0):
    curve = np.exp(-0.5 * ((AGES + 0.5 - mean) / 5.5) ** 2)
    return (tfr * curve / curve.sum()).round(5)


def _by_code(singles, young, old, of_group):
    groups = {f"Y{age}-{age + 4}": of_group(singles[age - 15 : age - 10]) for age in range(15, 50, 5)}
    return {
        "Y10-14": young,
        **{f"Y{age}": each for age, each in zip(AGES, singles, strict=True)},
        **groups,
        "Y_GE50": old,
    }


def rate_cells(places=("SE", "EL"), years=range(2018, 2021), agedef="COMPLET"):
    """The n-th place has a TFR of 1.6 + n/10, and 0.002 more under 15 and from 50."""
    rows = []
    for number, place in enumerate(places):
        for year in years:
            singles = schedule(1.6 + number / 10, 30 + (year - 2018) / 10)
            values = _by_code(singles, 0.0003, 0.0001, np.mean) | {"TOTAL": singles.sum() + 0.002}
            rows += [("A", "NR", age, agedef, place, year, round(value, 5), "") for age, value in values.items()]
    return pd.DataFrame(rows, columns=["freq", "unit", "age", "agedef", "geo", "time", "value", "flag"])


def birth_cells(places=("SE",), years=range(2018, 2021), unknown=0.0):
    """Births with the shares of `ORDERS` at every age, among those of known order."""
    shares = {order: share * (1 - unknown) for order, share in ORDERS.items()} | {"UNK": unknown, "TOTAL": 1}
    rows = []
    for order, share in shares.items():
        singles = (schedule() * 1e7 * share).round()
        values = _by_code(singles, 0, 0, np.sum) | {"UNK": 0, "TOTAL": singles.sum()}
        rows += [
            ("A", "NR", age, order, p, y, value, "") for age, value in values.items() for p in places for y in years
        ]
    return pd.DataFrame(rows, columns=["freq", "unit", "age", "ord_brth", "geo", "time", "value", "flag"])


def _dimensions(cells):
    return list(cells.columns[:-3])


def tsv(cells, *, old=False):
    keys = [name for name in _dimensions(cells)[:-1][:: -1 if old else 1] if not (old and name == "freq")] + ["geo"]
    texts = cells.assign(text=cells["value"].map("{:.10g}".format) + " " + cells["flag"])
    wide = texts.pivot(index=keys, columns="time", values="text").fillna(": ").sort_index(axis=1, ascending=not old)
    header = ",".join(keys) + ("\\time" if old else "\\TIME_PERIOD") + "".join(f"\t{year} " for year in wide)
    rows = ("\t".join([",".join(key), *row]) for key, row in zip(wide.index, wide.to_numpy(), strict=True))
    return "\r\n".join([header, *rows, ""]).encode()


def sdmx(cells, dataset="DEMO_FRATE", *, labelled=False):
    table = cells.rename(columns={"time": "TIME_PERIOD", "value": "OBS_VALUE", "flag": "OBS_FLAG"})
    if not labelled:
        first = {"DATAFLOW": f"ESTAT:{dataset}(1.0)", "LAST UPDATE": "25/03/26 23:00:00"}
        return pd.DataFrame(first | dict(table.items())).to_csv(index=False).encode()
    columns = {"STRUCTURE": "dataflow", "STRUCTURE_ID": f"ESTAT:{dataset}$DEFAULTVIEW(1.0)", "STRUCTURE_NAME": "A, b"}
    for name, column in table.items():
        label = "Time" if name == "TIME_PERIOD" else f"Label of {name}"
        columns |= {name: column, label: "Ärea, " + column if name == "geo" else ""}
    return pd.DataFrame(columns).to_csv(index=False).encode()


def r_output(cells, time="TIME_PERIOD", **options):
    table = cells.assign(time=cells["time"].astype(str) + "-01-01", flag=cells["flag"].replace("", "NA"))
    return table.rename(columns={"time": time, "value": "values", "flag": "flags"}).to_csv(**options).encode()


def json_stat(cells, dataset="DEMO_FRATE", updated="2026-03-25"):
    found = {name: pd.factorize(cells[name].astype(str)) for name in [*_dimensions(cells), "time"]}
    size = [len(codes) for _, codes in found.values()]
    at = np.ravel_multi_index([positions for positions, _ in found.values()], size).astype(str)
    document = {
        "value": dict(zip(at, cells["value"], strict=True)),
        "status": {position: flag for position, flag in zip(at, cells["flag"], strict=True) if flag},
        "source": "ESTAT",
        "updated": f"{updated}T23:00:00+0100",
        "id": list(found),
        "size": size,
        "dimension": {
            name: {"category": {"index": {code: codes.get_loc(code) for code in sorted(codes)}}}
            for name, (_, codes) in found.items()
        },
        "extension": {"id": dataset},
    }
    return json.dumps(document).encode()


UN_PLACES = (
    (900, "", "World", "World"),
    (384, "CIV", "Country/Area", "Côte d'Ivoire"),
    (516, "NAM", "Country/Area", "N"),
)


def _un_rates(width, variant, year, revision):
    rates = 1000 * schedule(3.0 if variant != "High" or year < revision else 3.25).reshape(-1, width).mean(axis=1)
    return dict(zip(AGES[::width], rates.round(3), strict=True))


def un_csv(revision, width, variants=("Medium", "High"), others_from=None):
    rows = [
        (place, code, kind, name, variant, year, f"{age}-{age + 4}" if width > 1 else age, age, width, rate, 1.0, 2.0)
        for place, code, kind, name in UN_PLACES
        for variant in variants
        for year in [*range(2018 if variant == "Medium" else others_from or revision, 2028), 2100]
        for age, rate in _un_rates(width, variant, year, revision).items()
    ]
    names = "LocID ISO3_code LocTypeName Location Variant Time AgeGrp AgeGrpStart AgeGrpSpan ASFR PASFR Births"
    return pd.DataFrame(rows, columns=names.split()).to_csv(index=False).encode("utf-8-sig")


def un_sheet(revision, width, variant="Estimates", title="Age-specific fertility rates"):
    """The rows of one sheet."""
    first, last = (2018, revision - 1) if variant == "Estimates" else (revision, 2100)
    above = ["", "United Nations", f"World Population Prospects {revision}", f"File FERT/02: {title} by age, 1950-2100"]
    above += [
        f"{variant}, {first} - {last}",
        f"© July {revision} by United Nations, made available under CC BY 3.0 IGO",
    ]
    header = ["Index", "Variant", "Region, subregion, country or area *", "Location code", "ISO3 Alpha-code", "Type"]
    rows = [
        [1, variant, name, place, code, kind, year, *_un_rates(width, variant, year, revision).values()]
        for place, code, kind, name in UN_PLACES
        for year in range(first, min(last, 2028) + 1)
    ]
    return [
        *(["", "", line] for line in above),
        [*header, "Year", *(f"{age}-{age + 4}" if width > 1 else age for age in AGES[::width])],
        [1, variant, "Regions", 1828, "", "Label/Separator", "", *["..."] * (35 // width)],
        *rows,
    ]


def read(folder, content, name="table", hints=None):
    (folder / name).write_bytes(content)
    return read_source(folder / name, label=name, hints=hints)


def tfrs(table):
    return table.rows.groupby(["population", "time"])["value"].sum()


def noted(table, caveat):
    """The populations and years that have a caveat."""
    return {(note.population, year) for note in table.notes if note.caveat == caveat for year in note.years}
