"""From the cells of any table to a long table: each number with its labels."""
