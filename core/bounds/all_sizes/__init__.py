"""Proofs that every function has an order within `rho` at all sizes.

docs/all-sizes.md has the argument and defines its words. Only `bound` is light to import: the search needs
Numba. Each of its modules builds on the one before: envelope, shaves, routes, probe, and regions or strips.
"""

from .bound import AllSizesBound

__all__ = ["AllSizesBound"]
