"""From bytes to cells: archives, encodings, file formats and the limits on size."""
