"""Our figures beside those of the five papers: the source of docs/papers.md."""
