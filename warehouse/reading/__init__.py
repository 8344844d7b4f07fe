"""From bytes to tidy rows, whoever made the file. Start from `warehouse.providers._read_source.read_source`."""
