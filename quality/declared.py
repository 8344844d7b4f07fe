"""The checks that follow from a table's declaration."""

import sys
from functools import partial

import pandas as pd

from quality.model import Check, Probe, Rule, between, present
from warehouse.schema import Table

_ROUNDING = 1e-9


def schema_rules(table: Table) -> tuple[Rule, ...]:
    return (
        Rule(
            "ExpectTableColumnsToMatchOrderedList",
            {"column_list": table.column_names},
            f"the columns should be {', '.join(table.column_names)}",
        ),
        *(present(name, f"{name} is missing") for name in table.key_names),
        *(
            Rule(
                "ExpectColumnValuesToBeInSet",
                {"column": column.name, "value_set": list(column.values)},
                f"{column.name} is {{{column.name}}}, which is not declared",
                column.name,
            )
            for column in table.columns
            if column.values
        ),
    )


def unique_key(table: Table, shown: str = "") -> Rule:
    if len(table.key) == 1:
        return Rule("ExpectColumnValuesToBeUnique", {"column": table.key_names[0]}, "the row stands twice")
    problem = "the row stands more than once" + (f", here with {shown} {{{shown}}}" if shown else "")
    return Rule("ExpectCompoundColumnsToBeUnique", {"column_list": table.key_names}, problem, shown)


def _unexplained(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows without a reason for a NULL, with the number of NULLs that would need one."""
    nulls = rows[list(table.explained)].isna().sum(axis="columns")
    return rows[table.key_names].assign(nulls=nulls)[(rows["status"] == "ok") | rows["status"].isna()]


def _excesses(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(**{f"{low}_over_{high}": rows[low] - rows[high] for low, high in table.ordered})


def declared_checks(table: Table) -> list[Check]:
    """The blocking checks on a table of results."""
    finite = tuple(
        between(column.name, -sys.float_info.max, sys.float_info.max, f"{column.name} is {{{column.name}}}")
        for column in table.columns
        if column.type == "DOUBLE"
    )
    checks = [
        Check(
            "schema",
            "The declared columns and codes, and each key once.",
            (Probe(table.name, (*schema_rules(table), unique_key(table))),),
        )
    ]
    if finite:
        probes = [Probe(table.name, finite)]
        if table.explained:
            rule = between("nulls", 0, 0, f"one of {', '.join(table.explained)} is NULL, and status gives no reason")
            probes.append(Probe(table.name, (rule,), partial(_unexplained, table)))
        reason = ", and a NULL result has a reason" if table.explained else ""
        checks.append(Check("finite_or_null", f"Every number is finite or NULL{reason}.", tuple(probes)))
    if table.ordered:
        rules = tuple(
            between(f"{low}_over_{high}", None, _ROUNDING, f"{high} is {{{high}}}, below {low}, {{{low}}}", high)
            for low, high in table.ordered
        )
        description = "; ".join(f"{high} ≥ {low}" for low, high in table.ordered) + "."
        checks.append(Check("in_order", description, (Probe(table.name, rules, partial(_excesses, table)),)))
    return checks
