"""The checks that follow from a table's declaration.

An expectation costs as much on ten rows as on 100,000, so each row is first reduced to a few facts about all its
columns, and there is one expectation for each fact.
"""

import sys
from functools import partial

import numpy as np
import pandas as pd

from quality.model import Check, Probe, Rule, between
from warehouse.schema import Table

_ROUNDING = 1e-9


def unique_key(table: Table, shown: str = "") -> Rule:
    problem = "the row stands more than once" + (f", here with {shown} {{{shown}}}" if shown else "")
    if len(table.key) == 1:
        return Rule("ExpectColumnValuesToBeUnique", {"column": table.key_names[0]}, problem, shown)
    return Rule("ExpectCompoundColumnsToBeUnique", {"column_list": table.key_names}, problem, shown)


def _highest(columns: dict[str, pd.Series], size: int) -> tuple[np.ndarray, "pd.Categorical[str]"]:
    """Each row's highest value, with NULL as 0, and the name of the column that holds it."""
    highest, holder = np.zeros(size), np.zeros(size, dtype=np.int8)
    for position, column in enumerate(columns.values()):
        values = column.to_numpy(dtype=float, na_value=0.0)
        holder[values > highest] = position
        highest = np.maximum(highest, values)
    return highest, pd.Categorical.from_codes(holder, pd.Index(list(columns) or [""]))


def _facts(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    required = {name: rows[name].isna() for name in table.key_names}
    if table.explained:
        no_reason = (rows["status"] == "ok") | rows["status"].isna()
        required |= {name: rows[name].isna() & no_reason for name in table.explained}
    numbers = {column.name: rows[column.name].abs() for column in table.columns if column.type == "DOUBLE"}
    facts = rows[[column.name for column in table.columns if column in table.key or column.values]]
    facts["null"], facts["null_in"] = _highest(required, len(rows))
    facts["largest"], facts["largest_in"] = _highest(numbers, len(rows))
    return facts


def _well_formed(table: Table) -> Check:
    rules = [unique_key(table), between("null", 0, 0, "{null_in} is NULL, and no status gives a reason", "null_in")]
    if any(column.type == "DOUBLE" for column in table.columns):
        rules.append(between("largest", 0, sys.float_info.max, "{largest_in} is {largest}"))
    rules += [
        Rule(
            "ExpectColumnValuesToBeInSet",
            {"column": column.name, "value_set": list(column.values)},
            f"{column.name} is {{{column.name}}}, which is not declared",
            column.name,
        )
        for column in table.columns
        if column.values
    ]
    reason = ", and a reason for each NULL result" if table.explained else ""
    description = f"Each key once, only declared codes, every number finite or NULL{reason}."
    return Check("well_formed_and_finite", description, (Probe(table.name, tuple(rules), partial(_facts, table)),))


def _excesses(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    facts = rows[table.key_names]
    pairs = {f"{high} is below {low}": rows[low] - rows[high] for low, high in table.ordered}
    facts["excess"], facts["pair"] = _highest(pairs, len(rows))
    return facts


def declared_checks(table: Table) -> list[Check]:
    """The blocking checks on a table of results."""
    checks = [_well_formed(table)]
    if table.ordered:
        rule = between("excess", None, _ROUNDING, "{pair} by {excess}")
        description = "; ".join(f"{high} ≥ {low}" for low, high in table.ordered) + "."
        checks.append(Check("in_order", description, (Probe(table.name, (rule,), partial(_excesses, table)),)))
    return checks
