"""A file for each algorithm, their table in `registry`, and the ways to run one."""
