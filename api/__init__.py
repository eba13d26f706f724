"""The library's public functions, which check their arguments and return rows of results."""
