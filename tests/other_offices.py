"""Simulated numbers in the shapes in which statistical offices export theirs, and tables that only look like rates.

The shapes are from memory of the offices' files, not copies. `python -m tests.other_offices` lists those that fail,
and `python -m tests.other_offices NAME` saves one in the current folder.
"""
# ruff: noqa: E501  (a table's line stays one line)

import csv
import io
import itertools
import json
import re
import sys
import tempfile
from pathlib import Path

import pandas as pd

from tests.hfd_files import workbook_of, zip_of
from tests.layouts import AGES, PLACES, YEARS, true_rate
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source

FIVES = [range(age, age + 5) for age in range(15, 50, 5)]
SINGLES = [range(age, age + 1) for age in AGES]
OFFICES = {}


def office(*places, kind="rates", tolerance=0.006):
    """Register a table that must be read. `places` are patterns for the names of the first, second... true place."""
    return lambda write: OFFICES.setdefault(write.__name__, (write, places or (".*",), kind, tolerance))


def women(ages, year, place=0):
    return sum(30_000 + 50 * (age + 2015 - year) - 5000 * place for age in ages)


def births(ages, year, place=0):
    return sum(round(true_rate(list(PLACES)[place], year, age) * women([age], year, place)) for age in ages)


def rate(ages, year, place=0, per=1000):
    return round(births(ages, year, place) / women(ages, year, place) * per, 5 if per == 1 else 2)


def tfr(year, place=0, per=1):
    return round(sum(true_rate(list(PLACES)[place], year, age) for age in AGES) * per, 3 if per == 1 else 1)


def labels(pattern, groups=FIVES, first=None, last=None):
    """Ages by their label. In the pattern, {0} is the first age, {1} the last, and {2} the one after."""
    texts = [pattern.format(ages[0], ages[-1], ages.stop) for ages in groups]
    return dict(zip([first or texts[0], *texts[1:-1], last or texts[-1]], groups, strict=True))


def text(*rows, sep=",", comma=False, quoted=False, encoding="utf-8"):
    """A row that is a string stands as it is."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=sep, quoting=csv.QUOTE_NONNUMERIC if quoted else csv.QUOTE_MINIMAL)
    for row in rows:
        if isinstance(row, str):
            out.write(row + "\r\n")
        else:
            writer.writerow(str(cell).replace(".", ",") if comma and isinstance(cell, float) else cell for cell in row)
    return out.getvalue().encode(encoding)


def years_across(ages, value=rate, before=(), years=YEARS, **options):
    return [[*before, label, *(value(span, year, **options) for year in years)] for label, span in ages.items()]


def across(ages, year, value=rate, **options):
    return [value(span, year, **options) for span in ages.values()]


def each(*axes):
    """Every combination. A dict gives its items, and a tuple its texts with their positions."""
    axes = [
        axis.items() if isinstance(axis, dict) else enumerate(axis) if isinstance(axis, tuple) else axis
        for axis in axes
    ]
    return itertools.product(*axes)


# fmt: off
@office()
def destatis_genesis():
    return text(
        "GENESIS-Tabelle: 12612-0008", "Geburtenziffern (Lebendgeborene je 1000 Frauen): Deutschland,;;;;", "Jahre, Alter;;;;",
        "Statistik der Geburten;;;;", "Deutschland;;;;", "Lebendgeborene je 1000 Frauen (Anzahl);;;;", ["", *YEARS],
        *years_across(labels("{0} Jahre", SINGLES)), "__________", '"Ab 2011: Ergebnisse auf Grundlage des Zensus.',
        'Die Summe der Ziffern ergibt die zusammengefasste Geburtenziffer."', "© Statistisches Bundesamt (Destatis), 2023",
        "Stand: 12.01.2023 / 10:11:12", sep=";", comma=True, encoding="cp1252")


@office()
def destatis_flat():
    parts = [f"{n}_{part}" for n in (1, 2) for part in ("Merkmal_Code", "Merkmal_Label", "Auspraegung_Code", "Auspraegung_Label")]
    return text(
        ["Statistik_Code", "Statistik_Label", "Zeit_Code", "Zeit_Label", "Zeit", *parts, "BEV068__Lebendgeborene_je_1000_Frauen__Anzahl"],
        *([12612, "Statistik der Geburten", "JAHR", "Jahr", year, "DINSG", "Deutschland insgesamt", "DG", "Deutschland", "ALT025", "Alter",
           f"ALT{age:03}", f"{age} Jahre", rate([age], year)] for year, age in each(YEARS, AGES)), sep=";", comma=True)


@office("Bayern", "Hessen")
def destatis_flat_by_state():
    parts = [f"{n}_variable_{part}" for n in (1, 2) for part in ("code", "label", "attribute_code", "attribute_label")]
    return text(
        ["statistics_code", "statistics_label", "time_code", "time_label", "time", *parts, "value", "value_unit", "value_variable_code", "value_variable_label"],
        *([12612, "Statistics of births", "JAHR", "Year", year, "DLAND", "Länder", f"0{9 - 3 * at}", state, "ALT025", "Age", f"ALT{age:03}", f"{age} years",
           rate([age], year, at), "number", "BEV068", "Live births per 1,000 women"] for age, (at, state), year in each(AGES[::-1], ("Bayern", "Hessen"), YEARS)),
        sep=";", encoding="utf-8-sig")


@office(kind="births")
def german_births_by_sex_and_groups_that_end_before():
    ages = labels("{0} bis unter {2} Jahre", first="unter 20 Jahre", last="45 Jahre und mehr") | {"Insgesamt": AGES}
    return text(
        "Lebendgeborene: Deutschland, Jahre, Alter der Mutter, Geschlecht", ["", *(cell for year in YEARS for cell in (year, "", ""))],
        ["", *["männlich", "weiblich", "Insgesamt"] * 4],
        *([label, *(n for year in YEARS for all_ in [births(span, year)] for n in (all_ - all_ // 2, all_ // 2, all_))] for label, span in ages.items()), sep=";")


@office("Italia|ITA?", "Piemonte|ITC1")
def istat():
    who = {"ITL": ("italiano-a", 0.9), "FRG": ("straniero-a", 1.5), "TOTAL": ("totale", 1)}
    return text(
        ["ITTER107", "Territorio", "TIPO_DATO15", "Tipo dato", "CITTADINANZA", "Cittadinanza", "ETA1", "Età della madre", "TIME", "Seleziona periodo", "Value", "Flag Codes", "Flags"],
        *([("IT", "ITC1")[at], place, "ASFR", "tassi specifici di fecondità per età", code, name, f"Y{age}", f"{age} anni", str(year), str(year), round(rate([age], year, at) * k, 2), "", ""]
          for (at, place), (code, (name, k)), age, year in each(("Italia", "Piemonte"), who, AGES, YEARS)), quoted=True, encoding="utf-8-sig")


@office()
def ine_by_nationality_and_order():
    who, orders = {"Ambas nacionalidades": 1, "Española": 0.9, "Extranjera": 1.4}, {"Todos": 1, "Primero": 0.5, "Segundo": 0.35, "Tercero": 0.1, "Cuarto y más": 0.05}
    ages = labels("{0} años", SINGLES, last="49 y más años")
    return text(
        ["Nacionalidad", "Orden de nacimiento", "Edad", "Periodo", "Total"],
        *([name, order, label, year, round(rate(span, year) * k * share, 6)] for (name, k), (order, share), (label, span), year in each(who, orders, ages, YEARS[::-1])),
        sep=";", comma=True, encoding="cp1252")


@office(".*", ".*Albacete", ".*Almería")
def ine_provinces():
    ages = {"Total": AGES} | labels("De {0} a {1} años")
    return text(
        ["Provincias", "Grupo quinquenal de edad", "Periodo", "Total"],
        *([place, label, year, rate(span, year, at)] for (at, place), (label, span), year in each(("Total Nacional", "02 Albacete", "04 Almería"), ages, YEARS[::-1])),
        sep="\t", comma=True, encoding="utf-8-sig")


@office(kind="births")
def ine_births_with_points_for_thousands():
    ages = {"Todas las edades": AGES} | labels("{0} años", SINGLES)
    return text(["Edad de la madre", "Periodo", "Total"], *([label, year, f"{births(span, year):,}".replace(",", ".")] for (label, span), year in each(ages, YEARS)), sep=";")


@office(tolerance=0.03)
def insee_unequal_groups():
    ages = {"15-24 ans": range(15, 25), "25-29 ans": FIVES[2], "30-34 ans": FIVES[3], "35-39 ans": FIVES[4], "40-49 ans": range(40, 50)}
    return workbook_of({"Données": [
        ["Taux de fécondité par groupe d'âges"], ["pour 100 femmes"], [],
        ["Année", "Nombre de naissances pour 100 femmes", "", "", "", "", "Indicateur conjoncturel de fécondité¹", "Âge moyen des mères²"], ["", *ages],
        *([f"{year} (p)" if year > 2016 else year, *across(ages, year, per=100), tfr(year, per=100), 29.4] for year in YEARS),
        ["(p) : résultats provisoires."], ["Lecture : en 2018, 100 femmes de 30 à 34 ans ont eu 9,4 enfants."], ["Champ : France."], ["Source : Insee, estimations de population."]]})


@office()
def statfin():
    ages = labels("{0} - {1}")
    return text(
        ["Fertility rates by Year, Age of mother and Information"], "", ["Year", "Total Fertility rate", *(f"{label} Fertility rate" for label in ages)],
        *([f"{year}{'*' * (year == 2018)}", rate(AGES, year), *across(ages, year)] for year in YEARS), quoted=True, encoding="cp1252")


@office(kind="births")
def statfin_births_in_finnish():
    ages = {"Yhteensä": AGES} | labels("{0} - {1}", first="- 19", last="45 -")
    return text(
        ["Elävänä syntyneet muuttujina Vuosi, Lapsen sukupuoli, Äidin ikä ja Tiedot"], "", ["Vuosi", "Lapsen sukupuoli", "Äidin ikä", "Elävänä syntyneet"],
        *([str(year), sex, label, (n, n - n // 2, n // 2)[at]] for year, (at, sex), (label, span) in each(YEARS, ("Yhteensä", "Pojat", "Tytöt"), ages) for n in [births(span, year)]),
        sep=";", quoted=True, encoding="cp1252")


@office(".*", ".*Oslo", ".*Rogaland")
def ssb():
    return text(
        ["08555: Age-specific fertility rates, by region, age, contents and year"], "", ["region", "age", *(f"Live births per 1 000 women {year}" for year in YEARS)],
        *(row for at, place in enumerate(("0 The whole country", "03 Oslo", "11 Rogaland")) for row in years_across(labels("{0}-{1} years"), before=[place], place=at)), sep=";", quoted=True)


@office()
def ssb_json_stat():
    ages = labels("{0}-{1} år")
    def dimension(label, texts, **more):
        return {"label": label, "category": {"index": {code: at for at, code in enumerate(texts)}, "label": texts, **more}}
    return json.dumps({
        "class": "dataset", "label": "08556: Aldersavhengige fruktbarhetsrater, etter alder, statistikkvariabel og år", "source": "Statistisk sentralbyrå",
        "note": ["Tall for Europa finnes hos Eurostat."], "id": ["Alder", "ContentsCode", "Tid"], "size": [7, 1, 4], "role": {"time": ["Tid"], "metric": ["ContentsCode"]},
        "dimension": {"Alder": dimension("alder", {label[:5]: label for label in ages}), "Tid": dimension("år", {str(year): str(year) for year in YEARS}),
                      "ContentsCode": dimension("statistikkvariabel", {"Rater": "Levendefødte per 1 000 kvinner"}, unit={"Rater": {"base": "per 1 000 kvinner"}})},
        "value": [rate(span, year) for span in FIVES for year in YEARS], "version": "2.0"}).encode()


@office()
def statbank_denmark():
    return text(
        ["Fertility rates by age and time"], ["Units: Per 1,000 women"], [" ", *map(str, YEARS)], ["Total fertility rate", *(tfr(year, per=1000) for year in YEARS)],
        *years_across(labels("{0} years", SINGLES)), "", ["The figures include all births by mothers living in Denmark."], sep=";", quoted=True, encoding="cp1252")


@office(".*", "København")
def statbank_denmark_api():
    return text(
        ["OMRÅDE", "ALDER", "TID", "INDHOLD"],
        *([place, f"{age} år" if age else "Samlet fertilitet", year, rate([age], year, at) if age else tfr(year, at, 1000)]
          for (at, place), age, year in each(("Hele landet", "København"), [0, *AGES], YEARS)), sep=";", comma=True, encoding="utf-8-sig")


@office()
def iceland():
    return text(
        ["Age specific fertility rates 1971-2018"], "", ["Age", *map(str, YEARS)], ["Total", *(tfr(year, per=1000) for year in YEARS)],
        ["Under 15 years", "-", "-", 0.1, "-"], *years_across(labels("{0} years", SINGLES)), ["50 years and over", "-", 0.1, "-", "-"], sep=";", quoted=True)


@office()
def estonia():
    ages = labels("{0}-{1}") | {"15-49": AGES}
    return text(["RV172: AGE-SPECIFIC FERTILITY RATES by Year and Age group of mother"], "", ["Year", *ages], *([str(year), *across(ages, year)] for year in YEARS), quoted=True)


@office()
def cbs_statline():
    ages = labels("{0} tot {2} jaar", first="Jonger dan 20 jaar", last="45 jaar of ouder")
    return text(
        ["Geboorte; kerncijfers"], ["", "", "Perioden"], ["Onderwerp", "", *map(str, YEARS[:-1]), "2018*"],
        ["Levend geboren kinderen|Totaal levend geboren kinderen", "aantal", *(births(AGES, year) for year in YEARS)],
        *([f"Vruchtbaarheidscijfers|Leeftijd moeder|{label}", "per 1 000 vrouwen", *(rate(span, year) for year in YEARS)] for label, span in ages.items()),
        ["Totaal vruchtbaarheidscijfer", "per vrouw", *map(tfr, YEARS)], ["Bron: CBS"], sep=";", comma=True, quoted=True, encoding="utf-8-sig")


@office(kind="births")
def cbs_open_data():
    ages = labels("k_{0}Tot{2}Jaar", first="JongerDan20Jaar", last="k_45JaarOfOuder")
    return text(
        ["ID", "Perioden", "TotaalLevendGeborenKinderen_1", *(f"{label}_{at}" for at, label in enumerate(ages, 2))],
        *([at, f"{year}JJ00", births(AGES, year), *across(ages, year, births)] for at, year in enumerate(YEARS)), sep=";", quoted=True)


@office("Schweiz|CHE", ".*Zürich", kind="births")
def bfs_pc_axis():
    ages = {"Altersklasse der Mutter - Total": AGES} | labels("{0}-{1} Jahre", first="Unter 20 Jahren", last="45 Jahre und mehr")
    values = {"Jahr": list(map(str, YEARS)), "Kanton": ["Schweiz", "- Zürich"], "Geschlecht des Kindes": ["Geschlecht des Kindes - Total", "Mann", "Frau"], "Altersklasse der Mutter": list(ages)}
    data = [(n, n - n // 2, n // 2)[sex] for year, at, sex, span in each(YEARS, range(2), range(3), list(ages.values())) for n in [births(span, year, at)]]
    return text(
        'CHARSET="ANSI";', 'CODEPAGE="iso-8859-15";', 'TITLE="Lebendgeburten nach Jahr, Kanton, Geschlecht des Kindes und Altersklasse der Mutter";', 'UNITS="Geburt";',
        'STUB="Jahr","Kanton","Geschlecht des Kindes";', 'HEADING="Altersklasse der Mutter";',
        *(f'VALUES("{name}")={json.dumps(texts, ensure_ascii=False)[1:-1]};' for name, texts in values.items()), "DATA=", " ".join(map(str, data)) + ";", encoding="iso-8859-15")


@office()
def statistik_austria():
    return workbook_of({"Inhalt": [["Inhaltsverzeichnis"], ["Tabelle 1", "Fertilitätsraten"]], "Tabelle_1": [
        ["Demographische Indikatoren für Österreich 2015 bis 2018"], ["Merkmal", *YEARS], ["Lebendgeborene insgesamt", *(births(AGES, year) for year in YEARS)],
        ["Altersspezifische Fertilitätsraten (Lebendgeborene auf 1.000 Frauen gleichen Alters)"], *years_across(labels("{0} bis unter {2} Jahre")),
        ["Gesamtfertilitätsrate", *map(tfr, YEARS)], ["Nettoreproduktionsrate", 0.72, 0.7, 0.68, 0.66], ["Durchschnittliches Fertilitätsalter", 29.5, 29.7, 29.9, 30.1],
        ["Q: STATISTIK AUSTRIA. Erstellt am 01.07.2019."]]})


@office("England", "Wales", tolerance=0.03)
def ons_mothers_and_fathers():
    ages = labels("{0} to {1}", FIVES[:6], first="Under 20", last="40 and over")
    return workbook_of({"Cover_sheet": [["Births in England and Wales: 2018"], ["Published 1 August 2019"]], "Notes": [["Note number", "Note text"], [1, "Rates for under 20 use women aged 15 to 19."]], "Table_10": [
        ["Table 10: Live births and age-specific fertility rates by age of parent, 2015 to 2018"], ["This worksheet contains one table. Some cells refer to notes."], ["Source: Office for National Statistics"],
        ["Year", "Country", "Parent", "Age group (years)", "Number of live births", "Age-specific fertility rate\n[note 1]"],
        *([year, place, parent, label, births(span, year, at), round(rate(span, year, at) * (1, span[0] / 32)[father], 1)]
          for year, (at, place), (father, parent), (label, span) in each(YEARS[::-1], ("England", "Wales"), ("Mother", "Father"), ages))]})


@office(tolerance=0.03)
def ons_with_a_group_inside_another():
    ages = {"All ages²": range(15, 45), "Under 18": range(15, 18)} | labels("{0} to {1}", first="Under 20", last="45 and over")
    return workbook_of({"Table 4": [
        ["Contents"], ["Table 4: Age-specific fertility rates, 2015 to 2018"], ["England and Wales", *[""] * 8, "Live births per 1,000 women in age group"], [],
        ["Year", "Age of mother at birth", *[""] * 8, "Total Fertility Rate (TFR)¹"], ["", *ages], [], *([year, *across(ages, year), round(tfr(year), 2)] for year in YEARS[::-1]),
        [], ["1 The TFR is calculated from single years of age."], ["2 Per 1,000 women aged 15 to 44."]]})


@office()
def nrs_with_spans_of_years():
    ages = labels("{0}", SINGLES)
    return workbook_of({"Table 3.06": [
        ["Table 3.6: Age-specific birth rates, per 1,000 female population, Scotland"], [], ["Age", "2005-09", "2010-14", *YEARS],
        *([int(label), rate(span, 2015), rate(span, 2015), *(rate(span, year) for year in YEARS)] for label, span in ages.items()), [], ["© Crown Copyright 2019"]]})


@office()
def nisra_births_above_rates():
    ages = labels("{0}-{1}") | {"All Ages": AGES}
    return workbook_of({"Table 3.3": [
        ["Table 3.3a Live births by age of mother, 2015 to 2018"], ["Age of mother", *YEARS], *years_across(ages, births), [],
        ["Table 3.3b Age-specific fertility rates per 1,000 women, 2015 to 2018"], ["Age of mother", *YEARS], *years_across(ages), ["TPFR", *map(tfr, YEARS)]]})


@office("State|Ireland|IRL", "Dublin")
def cso_pxstat():
    return text(
        ["STATISTIC", "Statistic Label", "TLIST(A1)", "Year", "C02076V02508", "Age Group of Mother", "C02196V04140", "Region", "UNIT", "VALUE"],
        *(["VSA104C01", "Age Specific Fertility Rate", str(year), str(year), str(335 + 7 * span[0]), label, ("-", "IE061")[at], place, "Rate", str(rate(span, year, at))]
          for year, (label, span), (at, place) in each(YEARS, labels("{0} - {1} years", last="45 years and over"), ("Ireland", "Dublin"))), quoted=True, encoding="utf-8-sig")


@office("Australia|AUS", "Victoria")
def abs_sdmx():
    measures = {"1: Births": births, "11: Fertility rate": rate, "12: Female population": women}
    return text(
        ["DATAFLOW", "MEASURE: Measure", "AGE: Age", "REGION: Region", "FREQ: Frequency", "TIME_PERIOD: Time Period", "OBS_VALUE", "UNIT_MEASURE: Unit of Measure", "OBS_STATUS: Observation Status", "OBS_COMMENT: Observation Comment"],
        *(["ABS:FERTILITY_AGE_STATE(1.0.0)", measure, label, place, "A: Annual", year, value(span, year, at), "RATE: Rate" if value is rate else "NUM: Number", "", ""]
          for (measure, value), (label, span), (at, place), year in each(measures, labels("{0}: {0}", SINGLES) | labels("A{0}: {0} - {1}"), ("AUS: Australia", "2: Victoria"), YEARS)))


@office()
def stats_nz_infoshare():
    ages = labels("{0}–{1}", last="45 and over")
    return text(
        ["Age-specific fertility rates by 5 year age group (Maori and total population) (Annual-Dec)", *[""] * 16], ["", "Maori", *[""] * 7, "Total Population", *[""] * 7], [" ", *["Under 15", *ages] * 2],
        *([str(year), 0.2, *across(ages, year, place=2), 0.1, *across(ages, year)] for year in YEARS), ["Table information:"], ["Units:"], ["Rate, Magnitude = Units"], [""], ["Footnotes:"],
        ["Rates are per 1,000 mean estimated female population in each age group."], ["Symbols:"], [".. figure not available"], ["P: Provisional"], ["Table reference: "], ["DFM017AA"],
        ["Last updated:"], ["19 February 2019 10:45am"], ["Source: Statistics New Zealand"], ["Telephone: 0508 525 525"], quoted=True, encoding="cp1252")


@office()
def statcan_as_displayed():
    return text(
        ["Crude birth rate, age-specific fertility rates and total fertility rate (live births) 1 2 3"], ["Frequency: Annual"], ["Table: 13-10-0418-01 (formerly CANSIM 102-4505)"], ["Release date: 2019-09-26"],
        ["Geography: Canada, Province or territory"], "", "", ["Geography", "Canada, place of residence of mother", "", "", ""], ["Characteristics", *map(str, YEARS)],
        ["Crude birth rate, live births per 1,000 population 4", "10.7", "10.6", "10.3", "10.1"], *years_across(labels("Age-specific fertility rate, females {0} to {1} years 5")),
        ["Total fertility rate per 1,000 females 6", *(f"{tfr(year, per=1000):,}" for year in YEARS)], "", "Footnotes:", [1, "Source: Vital Statistics, Birth Database."], [2, "Stillbirths are excluded."],
        [5, "Live births per 1,000 females in the age group."], "", ["How to cite: Statistics Canada. Table 13-10-0418-01"], quoted=True, encoding="utf-8-sig")


@office()
def nchs_with_teenage_subgroups():
    ages = labels("{0}-{1} Years") | {"15-17 Years": range(15, 18), "18-19 Years": range(18, 20), "10-14 Years": None}
    return text(["Year", "Age Group", "Birth Rate"], *([year, label, rate(span, year) if span else 0.2] for (label, span), year in each(ages, YEARS)))


@office("Alabama", "Alaska")
def wonder_with_rates():
    rows = [["", place, f"0{at + 1}", str(year), str(year), label, label[:5], births(span, year, at), women(span, year, at), rate(span, year, at)]
            for (at, place), year, (label, span) in each(("Alabama", "Alaska"), YEARS, labels("{0}-{1} years"))]
    rows += [["", place, f"0{at + 1}", str(year), str(year), "Under 15 years", "15", 12, "Not Available", "Not Available"] for (at, place), year in each(("Alabama", "Alaska"), YEARS)]
    return text(
        ["Notes", "State", "State Code", "Year", "Year Code", "Age of Mother 9", "Age of Mother 9 Code", "Births", "Female Population", "Fertility Rate"], *rows,
        ["Total", "", "", "", "", "", "", sum(row[7] for row in rows), 9_000_000, 48.1], ["---"], ["Dataset: Natality, 2007-2018"], ["Query Parameters:"], ["Group By: State; Year; Age of Mother 9"],
        ["Calculate Rates Per: 1,000"], ["---"], ["Caveats:"], ["1. Fertility rates are births per 1,000 females."], sep="\t", quoted=True)


@office("전국|KOR|AAA", "서울특별시")
def kosis():
    ages = labels("{0}-{1}세")
    return text(
        ["시군구별", *(str(year) for year in YEARS for _ in range(8))], ["시군구별", *["합계출산율", "모의 연령별출산율:15-19세", *list(ages)[1:]] * 4],
        *([place, *(cell for year in YEARS for cell in (tfr(year, at), *across(ages, year, place=at)))] for at, place in enumerate(("전국", "서울특별시"))), quoted=True, encoding="cp949")


@office()
def kosis_in_english():
    return text(
        ["By age", "Item", "UNIT", *(f"{year} Year" for year in YEARS), ""], ["Total fertility rate", "Fertility rate", "per woman", *map(tfr, YEARS), ""],
        *([label, "Fertility rate", "per 1,000 women", *(rate(span, year) for year in YEARS), ""] for label, span in labels("{0} - {1} Years old").items()), quoted=True)


@office()
def e_stat():
    """Each group holds the sum of its ages' rates."""
    ages = {"総数": AGES} | labels("{0}～{1}歳")
    return text(
        ["統計名：", "人口動態調査 人口動態統計 確定数 出生"], ["表番号：", "4-6"], ["表題：", "母の年齢（5歳階級）別にみた年次別合計特殊出生率（内訳）"], "",
        ["tab_code", "表章項目", "cat01_code", "母の年齢(5歳階級)", "time_code", "時間軸(年次)", "unit", "value", "annotation"],
        *(["10040", "合計特殊出生率", f"{100 + 10 * at:05}", label, f"{year}000000", f"{year}年", "", round(sum(rate([age], year, per=1) for age in span), 4), ""]
          for (at, (label, span)), year in each(tuple(ages.items()), YEARS[::-1])), quoted=True, encoding="cp932")


@office()
def taiwan():
    ages = labels("{0}-{1}歲")
    return workbook_of({"生育率": [
        ["育齡婦女生育率 Fertility Rates of Childbearing Age Women"], ["單位：‰ Unit: ‰"], ["年別\nYear", "", "一般生育率\nGeneral Fertility Rate", "年齡別生育率 Age-specific Fertility Rate", *[""] * 6, "總生育率\nTotal Fertility Rate"],
        ["", "", "", *ages], *([f"民國{year - 1911}年", year, round(rate(AGES, year)), *across(ages, year), tfr(year, per=1000)] for year in YEARS), ["說明：本表按發生日期統計。"]]})


@office()
def hong_kong():
    return workbook_of({"Table": [
        ["Table 115-01012 : Age specific fertility rates"], ["", "Number of live births per 1 000 women"], ["Year", *YEARS[:-1], "2018 p"], ["Age group"], *years_across(labels("{0} - {1}")),
        ["Total fertility rate (1)", *(f"{round(tfr(year, per=1000)):,}".replace(",", " ") for year in YEARS)], [], ["Notes :"], ["(1)", "Excluding foreign domestic helpers."], ["p", "Provisional figures."]]})


@office()
def singstat_table_builder():
    years = YEARS[::-1]
    return text(
        ["Theme: Population"], ["Subject: Births and Fertility"], ["Table Title: Births And Fertility Rates, Annual"], "", ["Data Last Updated: 25/09/2019"], "", ["Data Series", *(f"{year} " for year in years)],
        ["Total Fertility Rate (TFR) (Per Female)", *(round(tfr(year), 2) for year in years)], *years_across(labels("  {0} - {1} Years (Per Thousand Females)"), years=years),
        ["  Chinese (Per Female)", 1.1, 1.07, 1.01, 0.98], ["  Malays (Per Female)", 1.79, 1.8, 1.82, 1.85], ["Gross Reproduction Rate (Per Female)", 0.6, 0.58, 0.56, "na"],
        ["Crude Birth Rate (Per Thousand Residents)", 9.7, 9.4, 8.9, 8.8], ["Total Live-Births (Number)", *(births(AGES, year) for year in years)], "", ["Footnotes:"], ["Data refer to residents."])


@office("POLSKA|POL", "ŁÓDZKIE")
def gus_local_data_bank():
    ages = {"ogółem": AGES} | labels("{0}-{1}")
    return text(
        ["Kod", "Nazwa", *(f"płodność - urodzenia żywe na 1000 kobiet;{label};{year};[-]" for label in ages for year in YEARS), ""],
        *([f"{at}000000", place, *(rate(span, year, at) for span in ages.values() for year in YEARS), ""] for at, place in enumerate(("POLSKA", "ŁÓDZKIE"))), sep=";", comma=True, encoding="utf-8-sig")


@office()
def czso_single_ages_above_groups():
    return workbook_of({"List1": [
        ["Tab. 6-11 Míry plodnosti podle věku ženy (živě narození na 1 000 žen)"], ["Fertility rates by age of woman (live births per 1 000 women)"], ["Věk\nAge", *YEARS],
        *years_across(labels("{0}", SINGLES)), [], *years_across(labels("{0}–{1}")), ["Úhrnná plodnost / Total fertility rate", *map(tfr, YEARS)]]})


@office(tolerance=0.03)
def ksh_stadat():
    ages = labels("{0}–{1}", [*FIVES[:5], range(40, 50)]) | {"Total": AGES}
    return text(
        "22.1.1.7. Live births by age group of mother;;;;;;;", ["Year", *ages], "Number of live births;;;;;;;", *([year, *(f"{n:,}".replace(",", " ") for n in across(ages, year, births))] for year in YEARS),
        "Live births per thousand women of corresponding age;;;;;;;", *([year, *across(ages, year)] for year in YEARS), sep=";", encoding="cp1250")


@office()
def rosstat():
    ages = labels("{0}-{1}", first="15-19 1)") | {"15-49 2)": AGES}
    return workbook_of({"Лист1": [
        ["ВОЗРАСТНЫЕ КОЭФФИЦИЕНТЫ РОЖДАЕМОСТИ"], ["Годы", "Родившиеся живыми на 1000 женщин в возрасте, лет"], ["", *ages],
        *(row for at, part in enumerate(("Все население", "Городское население", "Сельское население")) for row in [["", part], *([year, *across(ages, year, place=at)] for year in YEARS)]),
        ["1) Включая родившихся у матерей моложе 15 лет."], ["2) Включая родившихся у матерей старше 49 лет."]]})


@office()
def turkstat():
    ages = labels("{0}-{1}")
    return workbook_of({"t3": [
        ["Yaşa özel doğurganlık hızı, 2015-2018"], ["Age specific fertility rate, 2015-2018"], [*[""] * 7, "(‰)"], ["", "Yaş grubu - Age group"], ["Yıl\nYear", *ages],
        *([f"{year}(r)" if year < 2018 else year, *across(ages, year)] for year in YEARS), ["TÜİK, Doğum İstatistikleri, 2018"], ["(r) Birth data were revised with updated administrative records."]]})


@office(kind="births")
def ibge_sidra():
    ages = {"Total": AGES} | labels("{0} a {1} anos")
    return text(
        ["Tabela 2612 - Nascidos vivos, por ano de nascimento e idade da mãe na ocasião do parto"], ["Variável - Nascidos vivos ocorridos no ano (Pessoas)"],
        ["Brasil", "Idade da mãe na ocasião do parto", "Ano"], ["Brasil", "Idade da mãe na ocasião do parto", *map(str, YEARS)], *years_across(ages, births, ["Brasil"]), ["Brasil", "Ignorada", *"----"],
        ["Fonte: IBGE - Estatísticas do Registro Civil"], sep=";", quoted=True, encoding="utf-8-sig")


@office("Austria|AUT", "Chile|CHL")
def oecd_family_database():
    return workbook_of({"Age-specific": [
        ["Age-specific fertility rates, 2015-2018"], ["Births per 1000 women, by five-year age group"], [], ["Country", "Age group", "Note", *YEARS],
        *([place * (span[0] == 15), label, "a" * at, *(rate(span, year, at) for year in YEARS)] for (at, place), (label, span) in each(("Austria", "Chile"), labels("{0}-{1}"))), [".. Not available"], ["Sources: national offices"]]})


@office("Austria|AUT", "Chile|CHL")
def oecd_data_explorer():
    return text(
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,REF_AREA,Reference area,FREQ,Frequency of observation,MEASURE,Measure,AGE,Age,SEX,Sex,UNIT_MEASURE,Unit of measure,"
        "TIME_PERIOD,Time period,OBS_VALUE,Observation value,OBS_STATUS,Observation status,UNIT_MULT,Unit multiplier,DECIMALS,Decimals",
        *(["DATAFLOW", "OECD.CFE.EDS:DSD_REG_DEMO@DF_FERTILITY(2.0)", "Fertility - Regions", "I", ("AUT", "CHL")[at], place, "A", "Annual", "FERT_RATIO", "Fertility rate", f"Y{span[0]}T{span[-1]}" if span else "_T", label, "F", "Female",
           *(("BR_10P3W", "Live births per 1 000 women") if span else ("BR_W", "Live births per woman")), year, "", rate(span, year, at) if span else tfr(year, at), "", "A", "Normal value", 0, "Units", 2, "Two"]
          for (at, place), (label, span), year in each(("Austria", "Chile"), labels("From {0} to {1} years") | {"Total": None}, YEARS)))


@office("Austria|AUT", "Chile|CHL")
def world_bank_databank():
    return text(
        ["Country Name", "Country Code", "Series Name", "Series Code", *(f"{year} [YR{year}]" for year in (*YEARS, 2019))],
        *([place, ("AUT", "CHL")[at], label, f"SP.DYN.{span[0]}{span[-1]}.FE", *(rate(span, year, at) for year in YEARS), ".."]
          for (at, place), (label, span) in each(("Austria", "Chile"), labels("Age-specific fertility rate (births per 1,000 women ages {0}-{1})"))),
        [""] * 9, ["Data from database: Gender Statistics", *[""] * 8], ["Last Updated: 12/16/2020", *[""] * 8])


@office("Austria|AUT", "Chile|CHL", kind="births")
def undata():
    ages = {"Total": AGES} | labels("{0} - {1}", last="45 +")
    return text(
        ["Country or Area", "Year", "Area", "Sex", "Age of mother", "Record Type", "Reliability", "Source Year", "Value", "Value Footnotes"],
        *([place, str(year), area, "Both Sexes", label, "Data tabulated by year of occurrence", "Final figure, complete", str(year + 2), str((n, n - n // 4, n // 4)[part]), "1" * at]
          for (at, place), year, (part, area), (label, span) in each(("Austria", "Chile"), YEARS[::-1], ("Total", "Urban", "Rural"), ages) for n in [births(span, year, at)]),
        "", ["footnoteSeqID", "Footnote"], ["1", "Excluding infants who died before registration."], quoted=True)


@office("Austria|AUT", "Europe.*")
def our_world_in_data():
    ages = labels("Fertility rate - Sex: all - Age: {0}-{1} - Variant: estimates")
    return text(["Entity", "Code", "Year", *ages], *([place, ("AUT", "")[at], year, *across(ages, year, place=at)] for (at, place), year in each(("Austria", "Europe (UN)"), YEARS)))


@office("Kenya|KEN", "Peru|PER")
def dhs_statcompiler():
    ages = labels("Age specific fertility rate: {0}-{1}")
    return text(
        ["Country", "Survey", *ages, "Total fertility rate 15-49", "General fertility rate"],
        *([place, f"{year} DHS", *across(ages, year, place=at), round(tfr(year, at), 1), round(rate(range(15, 45), year, at))] for (at, place), year in each(("Kenya", "Peru"), YEARS[::-1])))


@office()
def r_matrix_as_csv():
    return text(["", *(f"X{year}" for year in YEARS)], *years_across(labels("{0}", SINGLES), per=1), quoted=True)


@office()
def r_data_frame_as_csv():
    return text(["", "Year", "Age", "Rate"], *([str(at), year, age, rate([age], year)] for at, (year, age) in enumerate(each(YEARS, AGES), 1)), quoted=True)


@office()
def groups_by_their_first_age():
    return text(["year", "age", "asfr"], *([year, span[0], rate(span, year, per=1)] for year, span in each(YEARS, FIVES)))


@office()
def intervals_as_r_cuts_them():
    return text(["year", "age_group", "births", "pop_female"], *([year, label, births(span, year), women(span, year)] for year, (label, span) in each(YEARS, labels("[{0},{2})"))))


@office()
def rates_with_confidence_limits():
    return text(
        ["Year", "Age group", "Rate per 1,000", "Lower 95% CI", "Upper 95% CI"],
        *([year, label, *(round(rate(span, year) * k, 1) for k in (1, 0.95, 1.05))] for year, (label, span) in each(YEARS, labels("{0}-{1}"))))


@office()
def tables_side_by_side():
    ages = labels("{0}-{1}")
    return workbook_of({"Sheet1": [
        ["Live births", *[""] * 5, "Fertility rates per 1,000 women"], ["Age", *YEARS, "", "Age", *YEARS],
        *([*left, "", *right] for left, right in zip(years_across(ages, births), years_across(ages), strict=True))]})


@office()
def table_continued_below():
    ages = labels("{0}-{1}")
    return text(
        ["Age-specific fertility rates"], ["Age", *YEARS[:2]], *years_across(ages, years=YEARS[:2]), "", ["Age-specific fertility rates (continued)"], ["Age", *YEARS[2:]], *years_across(ages, years=YEARS[2:]))


@office()
def row_of_column_numbers():
    ages = labels("{0}-{1}")
    return workbook_of({"T1": [["Age-specific fertility rates"], ["Year", *ages], ["A", *range(1, 8)], *([year, *across(ages, year)] for year in YEARS)]})


@office()
def column_of_change():
    rows = [[*row, round(100 * (row[-1] / row[-2] - 1), 1)] for row in years_across(labels("{0}-{1}"))]
    return text(["Births per 1,000 women"], ["Age", *YEARS, "% change 2017-2018"], *rows)


@office()
def years_as_dates():
    return text(["date", "age_group", "fertility_rate"], *([f"{year}-01-01", label, rate(span, year) if span else tfr(year)] for year, (label, span) in each(YEARS, {"tfr": None} | labels("{0}-{1}"))))


@office()
def births_and_women_in_a_zip_with_its_metadata():
    ages = labels("{0}", SINGLES)
    return zip_of({
        "births.csv": text(["Live births by age of mother"], ["Age", *YEARS], *years_across(ages, births)), "metadata.csv": text(["Dimension", "Members"], ["Age", 35], ["Year", 4]),
        "women.csv": text(["Mean population by sex and age"], ["Sex", "Age", *YEARS], *years_across(ages, women, ["Women"]), *years_across(ages, women, ["Men"], place=2))})


@office()
def nz_infoshare():
    ages = labels("{0}-{1} years", first="Under 20 years", last="45 years and over")
    return text(["Age-specific fertility rates by 5 year age group (Maori and total population) (Annual-Dec)"], [" ", "Total Population", *[""] * 6], [" ", *ages],
        *([str(year), *across(ages, year)] for year in YEARS), ["Table information:"], ["Units:"], ["Rate, Magnitude = Units"], ["Footnotes:"], ["Age-specific fertility rate is the number of live births per 1,000 estimated mean female population in each age group."],
        ["Symbols:"], [".. figure not available"], ["C: Confidential"], ["E: Early Estimate"], ["P: Provisional"], ["Status flags are not displayed"], ["Table reference: "], ["DFM016AA"], ["Last updated:"], ["Total Population: 19 February 2020 10:45am"], ["Source: Statistics New Zealand"], ["Telephone: 0508 525 525"], quoted=True)


@office()
def nz_open_csv():
    return text(["Period", "Mothers_Age", "Age_specific_birth_rate"], *([year, label, rate(span, year)] for year, (label, span) in each(YEARS, labels("{0}–{1}", last="45 and over"))), encoding="utf-8-sig")


@office()
def abs_workbook():
    ages = labels("{0}–{1}", first="15–19(a)", last="45–49(b)")
    return workbook_of({"Contents": [["Australian Bureau of Statistics"], ["Births, Australia, 2018"], ["", "Tables"], ["", 1, "Births, Summary"]], "Table 1.1": [["Australian Bureau of Statistics"], ["33010DO001_2018 Births, Australia, 2018"], ["Released at 11:30 am (Canberra time) Wed 11 Dec 2019"], ["Table 1.1 Births, Summary, Australia–2015 to 2018"], ["", "", *YEARS],
        ["FERTILITY"], ["Age-specific fertility rates(c)"], ["Age group (years)"], *([label, "rate", *(rate(span, year) for year in YEARS)] for label, span in ages.items()), ["Total fertility rate(d)", "rate", *map(tfr, YEARS)], ["Crude birth rate(e)", "rate", 12.8, 12.9, 12.6, 12.6], ["Net reproduction rate(f)", "rate", .86, .85, .83, .83],
        ["BIRTHS"], ["Total births", "no.", *(births(AGES, y) for y in YEARS)], ["Males", "no.", *(births(AGES, y) // 2 for y in YEARS)], ["Females", "no.", *(births(AGES, y) // 2 for y in YEARS)], ["Sex ratio", "ratio", 105.5, 105.6, 105.7, 105.4], ["Indigenous births", "no.", 18000, 18500, 20400, 21900],
        ["CONFINEMENTS"], ["Median age of mother", "years", 31.0, 31.2, 31.3, 31.4], ["Median age of father", "years", 33.1, 33.3, 33.3, 33.5], [], ["(a) Includes births to mothers aged less than 15 years."], ["(b) Includes births to mothers aged 50 years and over."], ["(c) Births per 1,000 women."], ["(d) Births per woman."], ["(e) Births per 1,000 estimated resident population."], ["© Commonwealth of Australia 2019"]]})


@office("AAA", "서울특별시")
def kosis_two_rows():
    ages = labels("모의 연령별출산율:{0}-{1}세")
    return text(["시군구별", *(str(y) for y in YEARS for _ in range(8))], ["시군구별", *(["합계출산율", *ages] * 4)], *([place, *(v for y in YEARS for v in (tfr(y, at), *across(ages, y, place=at)))] for at, place in enumerate(("전국", "서울특별시"))), quoted=True, encoding="cp949")


@office()
def japan_vital():
    ages = labels("{0}～{1}歳")
    return text(["令和元年", "人口動態調査"], ["上巻　出生　第４．６表　母の年齢（５歳階級）別にみた年次別出生数・百分率及び出生率（女性人口千対）"], ["注：1）総数には年齢不詳を含む。"], ["", *(f"{y}年" for y in YEARS)], ["出生数"], ["総数", *(births(AGES, y) for y in YEARS)], *years_across(ages, births), ["不詳", "-", 1, "-", "-"],
        ["百分率"], ["総数", 100.0, 100.0, 100.0, 100.0], *years_across(ages, lambda s, y: round(100 * births(s, y) / births(AGES, y), 1)), ["出生率（女性人口千対）"], ["総数", *(rate(AGES, y) for y in YEARS)], *years_across(ages), encoding="cp932")


@office()
def hong_kong_too():
    ages = labels("{0} - {1}")
    return text(["Table 115-01011 : Age-specific fertility rates"], [], ["", "Age-specific fertility rate (number of live births per 1 000 women)"], ["Age group", *ages, "Total fertility rate"], ["Year"], *([f"{y}{' #' * (y == 2018)}", *across(ages, y), tfr(y, per=1000)] for y in YEARS), [], ["Notes"], ["#", "Provisional figures."])


@office()
def singstat_builder():
    ages = labels("    {0} - {1} Years (Per Thousand Females)")
    backwards = YEARS[::-1]
    return text(["Theme: Population"], ["Subject: Births and Fertility"], ["Table Title: Births And Fertility Rates, Annual"], [], ["Data Last Updated: 28/02/2019"], ["Data Series", *(f"{y} " for y in backwards)], ["Total Fertility Rate (TFR) (Per Female)", *map(tfr, backwards)], *years_across(ages, years=backwards),
        ["    Chinese (Per Female)", 1.0, 1.01, 1.07, 1.1], ["    Malays (Per Female)", 1.85, 1.82, 1.8, 1.79], ["Gross Reproduction Rate (Per Female)", .55, .56, .58, .6], ["Crude Birth Rate (Per Thousand Residents)", 8.8, 8.9, 9.4, 9.7], ["Total Live-Births (Number)", *(births(AGES, y) for y in backwards)], [], ["Footnotes:"], ["Data prior to 1980 pertain to total population."])


@office()
def nchs_socrata():
    ages = labels("{0}-{1} Years")
    return text(["Year", "Age Group", "Birth Rate"], *([y, label, rate(span, y)] for (label, span), y in each(ages | {"15-17 Years": range(15, 18), "18-19 Years": range(18, 20)}, YEARS)))


@office()
def nchs_hus():
    ages = {"All ages": None} | labels("{0}-{1} years")
    return text("INDICATOR,PANEL,PANEL_NUM,UNIT,UNIT_NUM,STUB_NAME,STUB_NAME_NUM,STUB_LABEL,STUB_LABEL_NUM,YEAR,YEAR_NUM,AGE,AGE_NUM,ESTIMATE,FLAG",
        *(["Birth rates", "Birth rates", 1, "Live births per 1,000 women", 1, "Race", 1, race, 1.1 + at / 10, y, y - 1990, label, n + 1.0, round(rate(span or AGES, y) * (1 + at / 9), 1), ""] for (at, race), y, (n, (label, span)) in each(("All races", "White", "Black or African American"), YEARS, list(enumerate(ages.items())))))


@office("Alabama", "Alaska")
def wonder_states():
    ages = labels("{0}-{1} years")
    return text(["Notes", "State", "State Code", "Year", "Year Code", "Age of Mother 9", "Age of Mother 9 Code", "Births", "Female Population", "Fertility Rate"],
        *(["", st, f"0{at + 1}", str(y), str(y), label, label[:5], births(span, y, at), women(span, y, at), rate(span, y, at)] for (at, st), y, (label, span) in each(("Alabama", "Alaska"), YEARS, ages)), ["---"], ["Dataset: Natality, 2007-2022"], ["Query Parameters:"], ["Calculate Rates Per: 1,000"], ["---"], ["Caveats:"], ["1. 'Not Available' means the population is unknown."], sep="\t", quoted=True)


@office(kind="births")
def ibge_sidra_too():
    ages = {"Total": AGES} | labels("{0} a {1} anos")
    return text(["Tabela 2609 - Nascidos vivos, por ano de nascimento, grupos de idade da mãe na ocasião do parto, sexo e lugar de residência da mãe"], ["Variável - Nascidos vivos registrados no ano (Pessoas)"], ["Brasil", "Idade da mãe na ocasião do parto", "Ano x Sexo"], ["Brasil", "Idade da mãe na ocasião do parto", *map(str, YEARS)], ["Brasil", "Idade da mãe na ocasião do parto", *["Total"] * 4],
        *years_across(ages, births, ["Brasil"]), ["Brasil", "Ignorada", "-", "-", "-", "-"], ["Fonte: IBGE - Estatísticas do Registro Civil"], sep=";", quoted=True, encoding="utf-8-sig")


@office(kind="births")
def datasus():
    ages = labels("{0} a {1} anos")
    return text(" Nascidos vivos - Brasil", "Nascim p/resid.mãe por Idade da mãe e Ano do nascimento", "Período:2015-2018", ["Idade da mãe", *map(str, YEARS), "Total"], *([*row, sum(row[1:])] for row in years_across(ages | {"Total": AGES}, births)), " Fonte: MS/SVS/DASIS - Sistema de Informações sobre Nascidos Vivos - SINASC", sep=";", quoted=True, encoding="cp1252")


@office()
def pordata():
    ages = labels("{0}-{1}")
    return workbook_of({"Quadro": [[], ["", "Taxa de fecundidade por grupo etário"], ["", "Quantos filhos existem por 1.000 mulheres em idade fértil?"], [], ["Taxa - ‰"], ["Anos", "Grupos etários"], ["", *ages], *([y, *across(ages, y)] for y in YEARS), [], ["Fontes de Dados: INE"], ["Última actualização: 2019-06-14"]]})


@office()
def cso_pxstat_too():
    ages = labels("{0} - {1} years", last="45 years and over")
    return text(["STATISTIC", "Statistic Label", "TLIST(A1)", "Year", "C02076V03371", "Age Group of Mother", "UNIT", "VALUE"], *(["VSA104C01", "Age Specific Fertility Rate", str(y), str(y), str(365 + 25 * n), label, "Rate", str(rate(span, y))] for y, (n, (label, span)) in each(YEARS, list(enumerate(ages.items())))), quoted=True, encoding="utf-8-sig")


@office("POLSKA", "MAZOWIECKIE")
def gus_bdl():
    ages = {"ogółem": AGES} | labels("{0}-{1}")
    return text(["Kod", "Nazwa", *(f"urodzenia żywe na 1000 kobiet w wieku;{label};{y};[osoba]" for label in ages for y in YEARS), ""], *([f"0{2 * at}00000", place, *(rate(span, y, at) for span in ages.values() for y in YEARS), ""] for at, place in enumerate(("POLSKA", "MAZOWIECKIE"))), sep=";", comma=True, encoding="utf-8-sig")


@office()
def czso():
    return workbook_of({"G06": [["Tab. G.06 Míry plodnosti podle věku ženy"], ["Fertility rates by age of woman"], ["na 1 000 žen", "", "", "", "per 1,000 women"], ["Věk\nAge", *YEARS], *years_across(labels("{0}", SINGLES)), [], *years_across(labels("{0}–{1}")), ["Úhrnná plodnost\nTotal fertility rate", *map(tfr, YEARS)]]})


@office()
def ksh_stadat_too():
    ages = labels("{0}–{1}", first="–19")
    return text(["22.1.1.7. Live births per thousand women of corresponding age", *[""] * 8], ["Year", *(f"{a} years old" for a in ages), "Total fertility rate"], *([y, *across(ages, y), tfr(y)] for y in YEARS), sep=";", comma=True, encoding="cp1250")


@office()
def rosstat_too():
    ages = labels("{0}-{1}")
    return workbook_of({"Лист1": [["ВОЗРАСТНЫЕ КОЭФФИЦИЕНТЫ РОЖДАЕМОСТИ"], ["Годы", "Родившиеся живыми на 1000 женщин в возрасте, лет"], ["", *ages, "15-49"], *(row for name, k in (("Все население", 1), ("Городское население", .9), ("Сельское население", 1.3)) for row in ([name], *([y, *(round(v * k, 2) for v in across(ages, y)), rate(AGES, y)] for y in YEARS)))]})


@office()
def turkstat_too():
    ages = labels("{0}-{1}")
    return workbook_of({"t1": [["Yaşa özel doğurganlık hızı, 2015-2018"], ["Age specific fertility rate, 2015-2018"], ["", "", "", "", "", "", "", "(‰)"], ["Yıl\nYear", "Yaş grubu - Age group"], ["", *ages], *([f"{y}(r)" if y < 2018 else y, *across(ages, y)] for y in YEARS), ["TÜİK, Doğum İstatistikleri, 2018"], ["(r) Doğum verileri güncel idari kayıtlar ile revize edilmiştir."], ["(r) Birth data were revised with updated administrative records."]]})


@office(tolerance=0.03)
def ons_2022():
    ages = labels("{0} to {1}", FIVES[:6], first="Under 20", last="40 and over")
    return workbook_of({"Cover_sheet": [["Births in England and Wales"]], "Notes": [["Note number", "Note text"], ["note 1", "Rates use mid-year estimates"]], "Table_10": [["Worksheet 10: Live births and age-specific fertility rates by age of parent, England and Wales"], ["This worksheet contains one table."], ["Source: Office for National Statistics"],
        ["Year", "Country", "Parent", "Age group (years)", "Number of live births", "Age-specific fertility rate"], *([y, "England, Wales and Elsewhere", who, label, births(span, y), round(rate(span if span[0] < 40 else range(40, 45), y) * (1 - at / 9), 2)] for y, (at, who), (label, span) in each(YEARS[::-1], ("Mother", "Father"), ages))]})


@office("Wales|W92.*", "Cardiff|W06.*")
def nomis():
    ages = labels("Mother aged {0}-{1}", first="Mother aged under 20", last="Mother aged 45 and over")
    return text(*(row for y in YEARS for row in ([""], ["Live births in England and Wales: birth rates down to local authority areas"], ["ONS Crown Copyright Reserved [from Nomis on 3 March 2020]"], ["Measure    :", "Age-specific fertility rate"], ["Date       :", str(y)], [], ["Area", "mnemonic", *ages], [], *([p, ("W92000004", "W06000015")[at], *across(ages, y, place=at)] for at, p in enumerate(("Wales", "Cardiff"))), [])), quoted=True)


@office()
def china_yearbook():
    ages = labels("{0}-{1}")
    return workbook_of({"Sheet1": [["2-15 育龄妇女分年龄的生育状况"], ["单位：‰"], ["年龄", *(f"{y}年" for y in YEARS)], ["总计", *(rate(AGES, y) for y in YEARS)], *(row for label, span in ages.items() for row in years_across({label: span} | labels("{0}", [range(a, a + 1) for a in span])))]})


@office()
def taiwan_moi():
    ages = labels("{0}-{1}歲")
    return text(["年別", "一般生育率", *(f"年齡別生育率_{a}" for a in ages), "總生育率"], *([f"民國{y - 1911}年 {y}", rate(AGES, y), *across(ages, y), tfr(y, per=1000)] for y in YEARS), encoding="utf-8-sig")


@office()
def taiwan_roc_years():
    ages = labels("{0}-{1}歲")
    return text(["年別", *(f"年齡別生育率_{a}" for a in ages)], *([f"民國{y - 1911}年", *across(ages, y)] for y in YEARS), encoding="utf-8-sig")


@office("República Mexicana", "Aguascalientes")
def conapo():
    return text(["RENGLON", "AÑO", "ENTIDAD", "CVE_GEO", "GPO_EDAD", "TASAS", "NACIMIENTOS"], *([n + 1, y, p, at, label, rate(span, y, at), births(span, y, at)] for n, ((at, p), y, (label, span)) in enumerate(each(("República Mexicana", "Aguascalientes"), YEARS, labels("{0}-{1}")))), encoding="cp1252")


@office()
def insee_bdm():
    ages = labels("Démographie - Taux de fécondité pour 100 femmes - De {0} à {1} ans - France métropolitaine")
    return text(["Libellé", "idBank", "Dernière mise à jour", "Période", *map(str, YEARS)], *(row for n, (label, span) in enumerate(ages.items()) for row in ([label, f"00168682{n}", "15/01/2019 12:00", "", *(str(rate(span, y, per=100)) for y in YEARS)], ["Codes", "", "", "", "A", "A", "P", "P"])), sep=";", quoted=True)


@office()
def statbel():
    return workbook_of({str(y): [[f"Taux de fécondité selon l'âge de la mère, {y}"], ["Âge", "Belges", "Étrangères", "Total"], *([a, round(rate([a], y, per=1) * .9, 5), round(rate([a], y, per=1) * 1.4, 5), rate([a], y, per=1)] for a in AGES), ["ICF", round(tfr(y) * .9, 2), round(tfr(y) * 1.4, 2), tfr(y)]] for y in YEARS})


@office("Austria|AUT", "Chile|CHL")
def idb():
    return text(["Name", "Region", "GENC", "Year", *(f"Fertility Rate Age {s[0]}-{s[-1]}" for s in FIVES), "Total Fertility Rate", "Gross Reproduction Rate", "Sex Ratio at Birth"], *([p, ("Europe", "Americas")[at], ("AT", "CL")[at], y, *(rate(s, y, at) for s in FIVES), tfr(y, at), round(tfr(y, at) * .488, 3), 1.05] for (at, p), y in each(("Austria", "Chile"), YEARS)))


@office("Austria|AUT|AU", "Chile|CHL|CI")
def idb_kaggle():
    return text(["country_code", "country_name", "year", *(f"fertility_rate_{s[0]}_{s[-1]}" for s in FIVES), "total_fertility_rate", "gross_reproduction_rate", "sex_ratio_at_birth"], *([("AU", "CI")[at], p, y, *(rate(s, y, at) for s in FIVES), tfr(y, at), round(tfr(y, at) * .488, 3), 1.05] for (at, p), y in each(("Austria", "Chile"), YEARS)))


@office("Austria|AUT", "Chile|CHL")
def gbd():
    return text("measure_id,measure_name,location_id,location_name,sex_id,sex_name,age_group_id,age_group_name,year_id,metric_name,val,upper,lower", *([45, "Age-specific fertility rate", 75 + at, p, 2, "Female", 8 + n, label, y, "Rate", *(round(rate(span, y, at, 1) * k, 5) for k in (1, 1.05, .95))] for (at, p), (n, (label, span)), y in each(("Austria", "Chile"), list(enumerate(labels("{0} to {1}").items())), YEARS)))


@office("Austria|AUT", "Chile|CHL")
def undata_wpp():
    return text(["Country or Area", "Year(s)", "Variant", "Age", "Value"], *([p, str(y), "Estimates", label, str(rate(span, y, at))] for (at, p), y, (label, span) in each(("Austria", "Chile"), YEARS[::-1], labels("{0}-{1}"))), quoted=True)


@office()
def quebec_isq():
    ages = labels("{0}-{1}")
    return text(["Taux de fécondité selon le groupe d'âge de la mère, indice synthétique de fécondité et âge moyen à la maternité, Québec"], ["Année", "Groupe d'âge", *[""] * 6, "Indice synthétique de fécondité", "Âge moyen à la maternité"], ["", *ages, "", ""], ["", "pour 1 000", *[""] * 6, "enfants par femme", "ans"], *([f"{y}{'ᵖ' * (y == 2018)}", *across(ages, y), tfr(y), 30.5] for y in YEARS), ["p : Donnée provisoire."], sep=";", comma=True)


@office()
def statcan_view():
    ages = labels("Age-specific fertility rate, females {0} to {1} years 5")
    return text(["Crude birth rate, age-specific fertility rates and total fertility rate (live births) 1 2 3"], ["Frequency: Annual"], ["Table: 13-10-0418-01"], ["Release date: 2020-09-29"], ["Geography: Canada, Province or territory"], [], [], ["Geography", "Canada, place of residence of mother", "", "", ""], ["Characteristics", *map(str, YEARS)], ["", "Rate", "", "", ""],
        *years_across(ages), ["Total fertility rate per 1,000 females 6", *(f"{tfr(y, per=1000):,}" for y in YEARS)], ["Crude birth rate, live births per 1,000 population 7", 10.7, 10.6, 10.3, 10.1], [], ["Footnotes:"], ["1", "Sources: Statistics Canada"], ["5", "Age-specific fertility rate is the number of live births per 1,000 females in a specific age group."], ["How to cite: Statistics Canada. Table 13-10-0418-01"], quoted=True, encoding="utf-8-sig")


@office(kind="births")
def pandas_pivot():
    frame = pd.DataFrame([(y, a, births([a], y)) for y in YEARS for a in AGES], columns=["year", "age", "births"])
    return frame.pivot(index="age", columns="year").to_csv().encode()


@office()
def fixed_width():
    return "\n".join(["Table 4. Birth rates, by age of mother", "", "Year   " + "".join(f"{a:>9}" for a in labels("{0}-{1}")), "-" * 70, *(str(y) + "   " + "".join(f"{v:9.2f}" for v in across(labels("{0}-{1}"), y)) for y in YEARS), ""]).encode()


@office()
def markdown():
    ages = labels("{0}-{1}")
    return "\n".join(["| Year | " + " | ".join(ages) + " |", "|---" * 8 + "|", *(f"| {y} | " + " | ".join(map(str, across(ages, y))) + " |" for y in YEARS), ""]).encode()


@office()
def greek():
    return workbook_of({"1": [["Ειδικοί κατά ηλικία δείκτες γονιμότητας"], ["Ηλικία μητέρας", *YEARS], *years_across(labels("{0}-{1} ετών"), per=1)]})


@office()
def thai_buddhist_years():
    return text(["Age-specific fertility rate per 1,000 women"], ["Age group", *(f"{y + 543} ({y})" for y in YEARS)], *years_across(labels("{0}-{1}")))


@office()
def ined_series():
    return text(["an", "agemere", "txfec"], *([y, a, rate([a], y, per=10000)] for y, a in each(YEARS, AGES)), sep=";")


@office(kind="births")
def ine_portugal():
    ages = {"Total": AGES} | labels("{0} - {1} anos")
    return text(["Nados-vivos (N.º) por Local de residência da mãe (NUTS - 2013), Sexo e Grupo etário da mãe; Anual"], [], ["Período de referência dos dados", "Local de residência da mãe", "", "Sexo", *(c for a in ages for c in (a, ""))], ["", "", "", "", *["N.º", ""] * 8],
        *([y if not s else "", "Portugal" if not s else "", "PT" if not s else "", sex, *(c for span in ages.values() for n in [births(span, y)] for c in ((n, n - n // 2, n // 2)[s], ""))] for y, (s, sex) in each(YEARS[::-1], ("HM", "H", "M"))), sep=";", encoding="cp1252")


def titled(title, value=rate, ages=None):
    return text([title], ["Age", *YEARS], *years_across(ages or labels("{0}-{1}"), value))


def scaled(factor, place=0):
    return lambda span, year: round(rate(span, year, place) * factor, 2)


def labelled(column, label, value):
    return text([column, "Year", "Age", "Rate"], *([label, year, age, value([age], year)] for year, age in each(YEARS, AGES)))


def with_women(column, value):
    return text(["Year", "Age", "Births", column], *([year, age, births([age], year), value([age], year)] for year, age in each(YEARS, AGES)))


# No rates may load from these, unless they are the true ones or come with a question.
TRAPS = {
    "abortion_rates": lambda: titled("Abortion rates per 1,000 women", scaled(0.3)),
    "conception_rates": lambda: titled("Conceptions per 1,000 women in age group", scaled(1.3)),
    "marriage_rates_in_german": lambda: titled("Erstheiratsziffern je 1000 Frauen", scaled(0.5)),
    "marital_fertility": lambda: titled("Live births within marriage per 1,000 married women", scaled(1.8)),
    "fathers_in_norwegian": lambda: titled("Fruktbarhetsrater for menn", scaled(0.9)),
    "fathers_in_korean": lambda: titled("부의 연령별 출산율", scaled(0.9)),
    "first_births_in_spanish": lambda: titled("Tasas de fecundidad, primer hijo", scaled(0.5)),
    "foreign_born_mothers": lambda: titled("Fertility rates of women born abroad", scaled(1.3)),
    "daughters_only": lambda: titled("Female births per 1,000 women", scaled(0.49)),
    "shares_of_births": lambda: titled("Births by age of mother (%)", lambda span, year: round(100 * births(span, year) / births(AGES, year), 1)),
    "unnamed_shares": lambda: titled("Table 3", lambda span, year: round(100 * births(span, year) / births(AGES, year), 1)),
    "cumulative_rates": lambda: titled("Fertility by age", lambda span, year: round(sum(rate([age], year, per=1) for age in range(15, span.stop)), 3)),
    "death_rates_without_a_title": lambda: titled("Table 7", lambda span, year: round(1.09 ** span[0], 1)),
    "employment_without_a_title": lambda: titled("Women, per cent", lambda span, year: 80.5 - abs(span[0] - 38) * 2),
    "teenagers_only": lambda: titled("Birth rates per 1,000 women", ages=labels("{0}", SINGLES[:5])),
    "a_group_left_out": lambda: titled("Fertility rates", ages=labels("{0}-{1}", FIVES[:2] + FIVES[3:])),
    "ages_cut_off_at_34": lambda: titled("Fertility rates", ages=labels("{0}-{1}", FIVES[:4])),
    "an_index": lambda: titled("Fertility rates, index 2015 = 100", lambda span, year: round(100 * rate(span, year) / rate(span, 2015), 1)),
    "cohorts_across": lambda: titled("Fertility rates by year of birth of woman", scaled(1.2)),
    "only_rural_rows": lambda: labelled("Area", "Rural", scaled(1.3)),
    "only_second_births": lambda: labelled("Birth order", "2", scaled(0.4)),
    "only_men": lambda: labelled("Sex", "M", scaled(0.9)),
    "only_one_ethnic_group": lambda: labelled("Ethnicity", "Asian", scaled(0.8)),
    "only_a_high_variant": lambda: labelled("Variant", "High fertility", scaled(1.2)),
    "an_indicator_of_deaths": lambda: labelled("Indicator", "Maternal deaths per 100,000", scaled(0.6)),
    "population_of_both_sexes": lambda: with_women("Population", lambda span, year: 2 * women(span, year)),
    "population_of_men": lambda: with_women("Males", lambda span, year: round(1.06 * women(span, year))),
    "women_in_unsaid_thousands": lambda: with_women("Women", lambda span, year: women(span, year) / 1000),
    "a_tfr_that_disagrees": lambda: text(["Age", *YEARS], *years_across(labels("{0}-{1}"), scaled(0.8)), ["Total fertility rate", *map(tfr, YEARS)]),
    "a_year_given_twice": lambda: text(["Age", 2015, 2016, 2016, 2018], *years_across(labels("{0}-{1}"))),
    "a_row_that_slipped": lambda: text(["Fertility rates"], ["Age", *YEARS], *([row[0], *row[2:]] if row[0] == "30-34" else row for row in years_across(labels("{0}-{1}")))),
    "suppressed_cells": lambda: titled("Fertility rates", lambda span, year: "x" if span[0] == 30 and year == 2016 else rate(span, year)),
    "blocks_without_headings": lambda: text(["Age", *YEARS], *years_across(labels("{0}-{1}"), scaled(1.3)), "", *years_across(labels("{0}-{1}"))),
    "citizenships_without_a_total": lambda: text(["Citizenship", "Age", *YEARS], *years_across(labels("{0}-{1}"), scaled(0.9), ["Nationals"]), *years_across(labels("{0}-{1}"), scaled(1.4), ["Foreigners"])),
    "quarters": lambda: text(["Age", *(f"{year}Q1" for year in YEARS)], *years_across(labels("{0}-{1}"), scaled(0.25))),
    "half_of_the_last_year": lambda: text(["Fertility rates"], ["Age", *YEARS[:-1], "2018 (Jan-Jun)"], *years_across(labels("{0}-{1}"), lambda span, year: rate(span, year) / (1 + (year == 2018)))),
    "periods_of_five_years": lambda: text(["Age", *(f"{year}-{year + 4}" for year in range(2000, 2020, 5))], *years_across(labels("{0}-{1}"), scaled(1.1))),
    "a_unit_that_changes": lambda: titled("Fertility rates", lambda span, year: rate(span, year, per=1000 if year < 2017 else 100)),
}
# fmt: on


def _read(content, folder):
    path = Path(folder, "given")
    path.write_bytes(content)
    return read_source(path, label="given", population="AAA")


def _sums(reading, kind):
    """By population and year, the sum over the ages and the mean age. Rates may come from births and women."""

    def values(kind):
        tables = [table.rows for table in reading.tables if table.kind == kind]
        return pd.concat(tables).set_index(["population", "time", "age"])["value"] if tables else None

    found = values(kind)
    found = values(f"{kind}_by_order") if found is None else found
    if found is None and kind == "rates" and values("births") is not None and values("exposures") is not None:
        found = (values("births") / values("exposures")).dropna()
    if found is None:
        return {}
    groups = found.groupby(level=[0, 1])
    return {key: (each.sum(skipna=False), each @ each.index.get_level_values(2) / each.sum()) for key, each in groups}


def find_fault(name, folder):
    """Why the office's table does not give the true figures with no option but a name, or None."""
    write, places, kind, tolerance = OFFICES[name]
    try:
        reading = _read(write(), folder)
    except FertempoError as error:
        return f"refused: {error}"
    if not (sums := _sums(reading, kind)):
        return f"no {kind}: {[table.kind for table in reading.tables]}, {[each.what for each in reading.skipped]}"
    left = sorted({population for population, _ in sums})
    for at, pattern in reversed(list(enumerate(places))):
        if not (population := next((each for each in left if re.fullmatch(pattern, each)), None)):
            return f"MISREAD: none of {left} is {pattern}"
        left.remove(population)
        for year in YEARS:
            true = [births([age], year, at) if kind == "births" else rate([age], year, at, per=1) for age in AGES]
            mean_age = sum(age * value for age, value in zip(AGES, true, strict=True)) / sum(true)
            total, age = sums.get((population, year), (0, 0))
            if not (abs(total - sum(true)) < tolerance and abs(age - mean_age) < 0.1 + 5 * tolerance):
                return (
                    f"MISREAD: {population} {year} has {total:.3f} at {age:.1f}, not {sum(true):.3f} at {mean_age:.1f}"
                )
    if extra := sorted(key for key in sums if key[0] in left or key[1] not in YEARS):
        return f"MISREAD: it also has {extra[:4]}"
    return None


def find_wrong_rates(name, folder):
    """The wrong TFRs that the trap gives, and the notes that come with them."""
    try:
        reading = _read(TRAPS[name](), folder)
    except FertempoError:
        return {}, []
    if any(table.rows["age"].max() < 44 for table in reading.tables):
        return {}, []  # the check on the ages stops these
    sums = {key: round(total, 2) for key, (total, _) in _sums(reading, "rates").items() if pd.notna(total)}
    wrong = {key: total for key, total in sums.items() if key[1] not in YEARS or abs(total - tfr(key[1])) > 0.02}
    return wrong, [note for table in reading.tables for note in table.notes]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for shown in sys.argv[1:]:
            content = OFFICES[shown][0]() if shown in OFFICES else TRAPS[shown]()
            Path(shown).write_bytes(content)
        faults = {
            name: fault for name in sys.argv[1:] or OFFICES if name in OFFICES and (fault := find_fault(name, scratch))
        }
        for name, fault in faults.items():
            print(f"{name}: {fault[:300]}")
        print(f"{len(faults)} of {len(OFFICES)} offices' tables failed")
        for name in TRAPS:
            wrong, notes = find_wrong_rates(name, scratch)
            if wrong:
                print(
                    f"trap {name}: {next(iter(wrong.items()))}, {[f'{note.caveat}: {note.text[:70]}' for note in notes]}"
                )
