"""Human Fertility Database files: reading, writing and downloading."""
