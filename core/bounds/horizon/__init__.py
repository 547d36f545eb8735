"""Proofs that every function has an order within `rho` for all sizes up to a horizon.

docs/upper-bounds.md has the argument. Only `bound` is light to import: the search needs Numba.
"""

from .bound import MAX_HORIZON, HorizonBound

__all__ = ["MAX_HORIZON", "HorizonBound"]
