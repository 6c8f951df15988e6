"""Compiling by numba, with a cache even where neither the installation nor the home can be written to."""

from collections.abc import Callable
from typing import Any

import numba

from crackfront.common.cache import cache_folder


def compiled(**options: Any) -> Callable[[Any], Any]:
    """`numba.njit` with a cache, and with numpy's rules for a division by zero."""
    jit = numba.njit(cache=True, error_model="numpy", **options)

    def decorate(function: Any) -> Any:
        try:
            return jit(function)
        except RuntimeError:  # numba found no folder for its cache, which it chooses now and keeps
            before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder("numba"))
            try:
                return jit(function)
            finally:
                numba.config.CACHE_DIR = before

    return decorate
