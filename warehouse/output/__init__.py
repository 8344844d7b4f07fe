"""Queries, exports, citations, and what has changed."""
