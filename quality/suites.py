"""The suite of checks of each table."""

from functools import partial

import pandas as pd

from quality.declared import declared_checks
from quality.inputs import blocking_checks, parity_check, warning_checks
from quality.model import Check, Probe, between
from warehouse.tables._kinds import HEADLINE_KINDS, KINDS_WITH_TABLES
from warehouse.tables._schema import Table
from warehouse.tables.headline import HFD_COMPARISON
from warehouse.tables.inputs import RATE_TABLES
from warehouse.tables.provenance import QUALITY_RESULTS, RELEASES, SOURCES, WAREHOUSE_INFO

HFD_TOLERANCES = {"tfr": 0.001, "mean_age": 0.01, "adj_tfr": 0.003, "ccf": 0.001, "patfr": 0.01, "ccf1": 0.005}


def _of_figure(figure: str, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["figure"] == figure]


def _against_hfd(figure: str, tolerance: float) -> Check:
    problem = f"our {figure} is {{our_value}}, the provider's is {{hfd_value}}"
    rule = between("difference", -tolerance, tolerance, problem, "our_value")
    description = f"Our {figure} is within {tolerance} of the provider's own (HFD's or Eurostat's) of the same release."
    probe = Probe(HFD_COMPARISON.name, (rule,), partial(_of_figure, figure))
    return Check(f"{figure}_matches_hfd", description, (probe,), blocking=False)


def _earlier_releases() -> Check:
    probes = tuple(probe for table in RATE_TABLES for check in blocking_checks(table) for probe in check.probes)
    return Check("earlier_releases", "Newly loaded releases that are not the newest pass the checks on rates.", probes)


def suite(table: Table) -> list[Check]:
    if table.name in HEADLINE_KINDS:
        return blocking_checks(table) + warning_checks(table)
    if table in (SOURCES, QUALITY_RESULTS, WAREHOUSE_INFO):
        return []
    checks = declared_checks(table)
    if table is HFD_COMPARISON:
        checks += [_against_hfd(figure, tolerance) for figure, tolerance in HFD_TOLERANCES.items()]
    if table.name in KINDS_WITH_TABLES:
        checks.append(parity_check(table))
    if table is RELEASES:
        checks.append(_earlier_releases())
    return checks
