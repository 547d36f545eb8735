"""A file for each bound, and the claims that state them for the referee."""
