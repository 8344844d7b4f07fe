"""Stata (.dta) and SPSS (.sav, .zsav) files, through pyreadstat.

A damaged file can crash that library's C code, so it runs in a process of its own.
"""

import pickle
import subprocess
import sys
from importlib.util import find_spec

import pandas as pd

from warehouse.reading.files import _limits as limits
from warehouse.reading.files import _readstat_script
from warehouse.reading.files._data_table import (
    DataTable,
    apply_value_labels,
    check_cell_count,
    distinct_lines,
    widen_floats,
)


def read_stata(data: bytes) -> list[DataTable]:
    return [_read_table("read_dta", data)]


def read_spss(data: bytes) -> list[DataTable]:
    return [_read_table("read_sav", data)]


def _read_table(function: str, data: bytes) -> DataTable:
    """The time at which the file was saved says nothing of its data, so there is no `last_modified`."""
    if not find_spec("pyreadstat"):
        raise ModuleNotFoundError(name="pyreadstat")
    command = [sys.executable, "-P", _readstat_script.__file__, function, str(limits.MAX_SHEET_CELLS)]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(last_line.split(": ", 1)[-1] or "it made pyreadstat crash")
    contents = pickle.loads(done.stdout)
    check_cell_count(contents["cells"])
    frame = pd.DataFrame(contents["columns"])
    for name in frame.columns:
        if contents["readstat_variable_types"][name] == "float" and pd.api.types.is_float_dtype(frame[name]):
            frame[name] = widen_floats(frame[name])
        frame[name] = apply_value_labels(frame[name], contents["variable_value_labels"].get(name, {}))
    return DataTable(
        frame,
        title=distinct_lines(contents["file_label"]),
        notes=distinct_lines(*contents["notes"]),
        descriptions={name: label for name, label in contents["column_names_to_labels"].items() if label},
    )
