"""`python -m fertempo`: the command line."""

import fertempo_paths  # noqa: F401 (first, so that no file of the user's stands in for one of our packages)
from pipelines.cli import main

if __name__ == "__main__":
    main()
