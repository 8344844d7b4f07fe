"""From bytes to tidy rows, whoever made the file. Start from `warehouse.reading.read.read_source`."""
