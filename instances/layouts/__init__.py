"""A file for each layout of coverage data, and their table in `registry`."""
