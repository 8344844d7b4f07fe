"""Data in and out: HFD files, the source archive, table declarations and the DuckDB files."""
