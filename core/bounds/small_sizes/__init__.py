"""An algorithm's exact worst ratio on a few elements. docs/small-sizes.md has the theorem and its words.

The code is called on unknown values (`following`), once for each way in which its comparisons can come out
(`exploring`). Linear programs (`programs`) bound each such run, by lemmas that many runs share (`library`).
"""

from .bound import MAX_ELEMENTS, SmallSizesBound

__all__ = ["MAX_ELEMENTS", "SmallSizesBound"]
