"""A printer for each format that a page can have."""
