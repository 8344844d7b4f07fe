"""Each forecast made again at past origins, beside what then happened."""
