"""Where `OPT(k)` comes from: the caller, brute force, or the solvers for coverage."""
