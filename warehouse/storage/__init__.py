"""The home, its settings and its archive, the build database, and publishing."""
