"""What each set of labels is, which numbers count, and whose they are."""
