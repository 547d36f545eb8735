"""A file for each search problem, and their table in `registry`."""
