"""Proofs that every function has an order within `rho` at all sizes.

docs/all-sizes.md has the argument and defines its words. Only `bound` is light to import: the search needs Numba.
"""

from .bound import AllSizesBound

__all__ = ["AllSizesBound"]
