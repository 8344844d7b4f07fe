"""Data in and out: source files, their archive, table declarations and the DuckDB files."""

import fertempo_paths  # noqa: F401 (it keeps the released import paths working)
