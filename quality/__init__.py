"""Great Expectations suites and how to run them."""

import fertempo_paths  # noqa: F401 (it keeps the released import paths working)
