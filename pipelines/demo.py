"""`fertempo demo`: fictional populations through the real pipeline, beside their known truth."""

import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from estimators.simulate import logistic
from pipelines.console import say, table_lines
from pipelines.refresh import refresh
from pipelines.simulated import AGES, Simulated, waving, write_release
from warehouse.errors import FertempoError
from warehouse.files import checksum
from warehouse.loading._request import Request
from warehouse.output._query import published, records
from warehouse.storage._archive import read_manifest
from warehouse.storage._home import Home

YEAR, LAST_YEAR, COHORT = 1995, 2024, 1992


POPULATIONS = (
    Simulated("Cohortia", waving(1.95, 0.1, 45, 1965), cohort_shift=logistic(5, 1968, 7), seed=1),
    Simulated("Periodia", waving(1.8, 0.1, 40, 1970), period_shift=logistic(4, 1996, 6), seed=2),
    Simulated("Mixland", waving(1.7, 0.12, 55, 1960), logistic(3, 1972, 7), logistic(2, 1992, 6), seed=3),
    Simulated("Smallisle", waving(2.1, 0.15, 50, 1960), logistic(5, 1975, 9), women=3000, has_orders=False, seed=4),
)
_WITH_PARITIES = POPULATIONS[0]
_STORIES = (
    "Cohortia postpones births by cohort, Periodia by period, and Mixland in both ways.",
    "Smallisle postpones by cohort, is small, and has no birth orders.",
)
_PERIOD = f"""
    SELECT * FROM period_fertility LEFT JOIN (SELECT population, year, tfr_dagger_star FROM tfr_dagger_star)
    USING (population, year) WHERE year = {YEAR}
"""
_HEADLINE = ("tfr", "adjusted_tfr", "adjusted_lower_80", "adjusted_upper_80")
_COHORT = f"""
    PIVOT (SELECT population, observed, method, completed FROM cohort_completions
        WHERE cohort = {COHORT} AND basis = 'rr')
    ON method USING first(completed)
"""
_CHILDLESS = f"""
    SELECT cohort, childless_so_far, childless, childless_lower_80, childless_upper_80
    FROM cohort_parity
    WHERE population = '{_WITH_PARITIES.name}' AND cohort IN (1960, 1970, 1980, {COHORT}) ORDER BY cohort
"""


def _true_acf(population: Simulated) -> float:
    rates = sum(order.rates[:, 0] for order in population.expected([YEAR]))
    completed = np.array([population.true_completed(YEAR - age) for age in AGES.tolist()])
    return float(np.sum(rates) / np.sum(rates / completed))


def _simulate(home: Home) -> Request:
    """Two releases, so that the report has a change to show. They replace the files of an earlier demo."""
    loaded = read_manifest(home).sources
    if any(not source.file.startswith("simulated/") for source in loaded):
        raise FertempoError(f"{home.root} holds other data, which the demo will not mix with. Name another --home.")
    folder = home.work / "simulated"
    earlier = [replace(population, last_year=LAST_YEAR - 3) for population in POPULATIONS]
    files = write_release(folder / "2022", earlier, date(2022, 7, 1)) + write_release(
        folder / "2025", POPULATIONS, date(2025, 7, 1)
    )
    return Request((folder,), forget=tuple({source.checksum for source in loaded} - set(map(checksum, files))))


def _rounded(*values: Any) -> list[str]:
    return ["-" if value is None else f"{value:.3f}" for value in values]


def _quoted(text: str) -> str:
    """As one argument of this system's shell."""
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(text)


def run_demo(home: Home) -> list[str]:
    with home.writing(say):
        say("Simulating four fictional populations and writing them as HFD files.")
        refresh(home, _simulate(home))
    with published(home) as connection:
        period, cohort = (
            {row["population"]: row for row in records(connection, query)} for query in (_PERIOD, _COHORT)
        )
        childless = [
            [born, *_rounded(_WITH_PARITIES.true_childless(born), *shares)]
            for born, *shares in connection.execute(_CHILDLESS).fetchall()
        ]
    measures, methods = (
        ("tfr", "tfr_star", "tfr_dagger", "tfr_dagger_star"),
        ("observed", "tempered", "gompertz_infertility"),
    )
    periods = [
        [
            each.name,
            *_rounded(
                each.true_quantum(YEAR),
                *map(period[each.name].get, measures),
                _true_acf(each),
                period[each.name]["acf"],
            ),
        ]
        for each in POPULATIONS
    ]
    headline = [
        [
            each.name,
            *_rounded(each.true_quantum(YEAR), *map(period[each.name].get, _HEADLINE)),
            period[each.name]["adjusted_grade"],
        ]
        for each in POPULATIONS
    ]
    cohorts = [
        [each.name, *_rounded(each.true_completed(COHORT), *map(cohort[each.name].get, methods))]
        for each in POPULATIONS
    ]
    # After `make demo` the command is not on the PATH.
    command, where = "fertempo" if shutil.which("fertempo") else _quoted(sys.argv[0]), _quoted(str(home.root))
    return [
        "All of this data is SIMULATED, so the truth is known.",
        *_STORIES,
        "",
        f"Children per woman in {YEAR}, while postponement holds the TFR below the true quantum:",
        *table_lines(["population", "true quantum", "TFR", "adjusted TFR", "80% from", "to", "grade"], headline),
        "",
        "The papers' measures. TFR* assumes shifts by period, TFR† by cohort, and TFR†* both:",
        *table_lines(["population", "true quantum", "TFR", "TFR*", "TFR†", "TFR†*", "true ACF", "ACF"], periods),
        "",
        f"Completed fertility of the women born in {COHORT}, seen to age {LAST_YEAR - COHORT}:",
        *table_lines(["population", "true", "so far", "our forecast", "Gompertz with infertility"], cohorts),
        "",
        f"The share of {_WITH_PARITIES.name}'s women who stay childless:",
        *table_lines(["born", "true", "so far", "completed", "80% from", "to"], childless),
        "",
        f"Open the report:  {home.report}",
        f"Read the answer:  {command} show --home {where} {POPULATIONS[0].name}",
        f"See the lineage:  {command} ui --home {where}",
        f'Ask a question:   {command} sql --home {where} "select * from adjusted_fertility limit 5"',
        "",
        f"For real data, with no account: {command} download eurostat stff, and then {command} refresh",
        f"For longer series, register at humanfertility.org, download its zip, and run {command} refresh HFD.zip",
    ]
