"""The checks that follow from a table's declaration.

An expectation costs as much on ten rows as on 100,000, so each row is first reduced to one fact about all its columns.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from quality.model import Check, Probe, Rule, between
from warehouse.tables._frames import has_rising_keys
from warehouse.tables._schema import Table

_ROUNDING = 1e-9


def unique_key(table: Table, shown: str = "") -> Rule:
    problem = "the row stands more than once" + (f", here with {shown} {{{shown}}}" if shown else "")
    if len(table.key) == 1:
        return Rule("ExpectColumnValuesToBeUnique", {"column": table.key_names[0]}, problem, shown)
    return Rule("ExpectCompoundColumnsToBeUnique", {"column_list": table.key_names}, problem, shown)


def _highest(columns: dict[str, np.ndarray], size: int) -> tuple[np.ndarray, "pd.Categorical[str]"]:
    """Each row's highest value, with NaN as 0, and the name of the column that holds it."""
    highest, holder = np.zeros(size), np.zeros(size, dtype=np.int16)
    for position, values in enumerate(columns.values()):
        holder[values > highest] = position
        highest = np.fmax(highest, values)
    return highest, pd.Categorical.from_codes(holder, pd.Index(list(columns) or [""]))


def _faults(table: Table, rows: pd.DataFrame) -> Iterator[tuple[str, "pd.Series[bool] | np.ndarray"]]:
    """What can be wrong with a row, and the rows with which it is."""
    no_reason = (rows["status"] == "ok") | rows["status"].isna() if table.explained else False
    if not has_rising_keys(table, rows):
        yield "the row stands more than once", rows.duplicated(table.key_names, keep=False)
    for column in table.columns:
        name, values = column.name, rows[column.name]
        if column in table.key or name in table.explained:
            yield f"{name} is NULL, and no status gives a reason", values.isna() & (column in table.key or no_reason)
        if column.type == "DOUBLE":
            yield f"{name} is infinite", np.isinf(values.to_numpy())
        if column.values:
            for code in set(values.astype("category").cat.categories) - column.values.keys():
                yield f"{name} is {code}, which is not declared", values == code


def _facts(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    found = {fault: np.asarray(where, dtype=float) for fault, where in _faults(table, rows) if where.any()}
    facts = rows[table.key_names]
    facts["faulty"], facts["fault"] = _highest(found, len(rows))
    return facts


def _well_formed(table: Table) -> Check:
    rules = [between("faulty", 0, 0, "{fault}", "fault")]
    reason = ", and a reason for each NULL result" if table.explained else ""
    description = f"Each key once, only declared codes, every number finite or NULL{reason}."
    return Check("well_formed_and_finite", description, (Probe(table.name, tuple(rules), partial(_facts, table)),))


def _excesses(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    facts = rows[table.key_names]
    pairs = {
        f"{high} is below {low}": (rows[low] - rows[high]).to_numpy(float, na_value=np.nan)
        for low, high in table.ordered
    }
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
