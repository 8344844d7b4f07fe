"""A script that reads a file from its input and pickles the contents. Arguments: pyreadstat's function, most cells."""

import io
import pickle
import sys
from typing import Any


def read_contents(function: str, data: bytes, most_cells: int) -> dict[str, Any]:
    import pyreadstat

    read = getattr(pyreadstat, function)
    _, header = read(io.BytesIO(data), metadataonly=True, output_format="dict")
    if (cells := (header.number_rows or 0) * header.number_columns) > most_cells:
        return {"cells": cells}
    most_rows = most_cells // max(header.number_columns, 1) + 1  # an SPSS file need not state its rows
    columns, header = read(io.BytesIO(data), row_limit=0 if header.number_rows else most_rows, output_format="dict")
    return {"cells": sum(map(len, columns.values())), "columns": columns, **vars(header)}


if __name__ == "__main__":
    pickle.dump(read_contents(sys.argv[1], sys.stdin.buffer.read(), int(sys.argv[2])), sys.stdout.buffer)
