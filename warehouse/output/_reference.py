"""The reference page (`python -m warehouse.reference`) and the table `statuses`, made from the declarations."""

import pandas as pd

from warehouse.tables._frames import conform
from warehouse.tables._grades import best_grade
from warehouse.tables._schema import Table
from warehouse.tables.provenance import STATUSES
from warehouse.tables.registry import TABLES

_INTRODUCTION = """\
# Tables

Made by `make docs` from the declarations in `warehouse/tables/`; the warehouse holds the same text as comments.
Start with [`period_fertility`](#period_fertility) and [`cohort_fertility`](#cohort_fertility). Key columns are in
bold. A result that cannot be estimated is NULL, and its row's `status` says why.
"""


def _escaped(text: str) -> str:
    return text.replace("|", r"\|").replace("*", r"\*")


def _section(table: Table) -> str:
    lines = [f"## {table.name}", "", f"{'A view. ' if table.query else ''}{_escaped(table.description)}", ""]
    lines += ["| Column | Type | Unit | Meaning |", "|---|---|---|---|"]
    for column in table.columns:
        name = f"**`{column.name}`**" if column in table.key else f"`{column.name}`"
        codes = "".join(f"<br>`{code}`: {meaning}" for code, meaning in column.values.items())
        lines.append(f"| {name} | {column.type} | {column.unit} | {_escaped(column.meaning + codes)} |")
    return "\n".join(lines)


def reference_page() -> str:
    contents = " · ".join(f"[{name}](#{name})" for name in sorted(TABLES))
    return "\n\n".join([_INTRODUCTION + "\n" + contents, *(_section(TABLES[name]) for name in sorted(TABLES))])


def statuses_frame() -> pd.DataFrame:
    rows = [
        {"table_name": table.name, "status": code, "meaning": str(meaning), "grade": best_grade(meaning)}
        for table in TABLES.values()
        for column in table.columns
        if "status" in column.name.split("_")
        for code, meaning in column.values.items()
    ]
    return conform(STATUSES, rows).drop_duplicates(STATUSES.key_names, ignore_index=True)


if __name__ == "__main__":
    print(reference_page())
