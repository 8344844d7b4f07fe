"""Great Expectations suites and how to run them."""
