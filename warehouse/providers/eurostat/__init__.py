"""Eurostat's codes, forms of file, client and citation."""
