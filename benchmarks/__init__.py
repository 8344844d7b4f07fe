"""Timings, and the commands that make the figures in the docs."""
