"""What the text of one cell says: its words, a year, an age, a birth order, a number."""
