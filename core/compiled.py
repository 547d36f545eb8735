"""Compiling float kernels. Numba is slow to import, so a module of kernels is imported where it is used."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """Numba reads and writes its cache at a kernel's first call, which may come from another kernel.

    It offers no public way to survive a damaged cache, so pyproject.toml bounds its version. The cache only
    saves time, so whatever goes wrong with it means compiling again.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(Exception):
                self.flush()  # An empty index lets the next save mend the cache.
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def compiled(function: _Kernel) -> _Kernel:
    """The kernel may assume that no value is NaN or infinite."""
    kernel = numba.njit(error_model="numpy", fastmath={"nnan", "ninf", "nsz"})(function)
    with suppress(RuntimeError, OSError):  # There is no writable folder for the compiled code.
        kernel._cache = _OptionalCache(function)
    return cast(_Kernel, kernel)
