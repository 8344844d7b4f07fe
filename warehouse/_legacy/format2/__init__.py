"""The reader of the release that wrote format 2."""
