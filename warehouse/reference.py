"""The reference page of the tables, made from their declarations: `python -m warehouse.reference`."""

from warehouse.schema import Table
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
    return "\n\n".join([_INTRODUCTION + "\n" + contents, *map(_section, TABLES.values())])


if __name__ == "__main__":
    print(reference_page())
