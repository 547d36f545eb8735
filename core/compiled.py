"""Compiling float kernels. Numba is slow to import, so a module of kernels is imported where it is used."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])


def compiled(function: _Kernel) -> _Kernel:
    """The kernel may assume that no value is NaN or infinite."""
    options = {"error_model": "numpy", "fastmath": {"nnan", "ninf", "nsz"}}
    try:
        return cast(_Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # There is no writable folder for the compiled code.
        return cast(_Kernel, numba.njit(**options)(function))
