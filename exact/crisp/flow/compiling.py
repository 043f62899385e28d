"""Compiling inner loops with Numba."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., object])


def compiled(function: F) -> F:
    """The function in machine code, which runs beside other threads. It is compiled once, and kept on disk if
    it can be."""
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True))
    except RuntimeError:  # No folder for the cache can be written.
        return cast(F, numba.njit(function, nogil=True))
