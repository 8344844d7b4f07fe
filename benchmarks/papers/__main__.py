"""`python -m benchmarks.papers HFD_FOLDER` writes docs/papers.md."""

import argparse
from pathlib import Path

from benchmarks.papers.page import PAGE, page
from benchmarks.papers.sources import ORDERS_FILE, RATES_FILE, SWEDEN_FILE
from warehouse.errors import FertempoError

parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description="Set our figures beside the papers'.")
parser.add_argument("folder", type=Path, help=f"holds {RATES_FILE}, {ORDERS_FILE} and {SWEDEN_FILE}")
parser.add_argument("--output", type=Path, default=PAGE, help="the page to write (default: docs/papers.md)")
arguments = parser.parse_args()
try:
    arguments.output.write_text(page(arguments.folder), encoding="utf-8", newline="\n")
except (FertempoError, OSError) as error:
    parser.exit(1, f"{error}\n")
print(f"Wrote {arguments.output}")
