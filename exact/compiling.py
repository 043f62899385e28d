"""Compiling inner loops with Numba. Every kernel, in any package, takes one of these decorators."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
from numba.extending import register_jitable

from lexfront.exact.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., object])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
"""These leave out code that we never run, which shortens the first run."""


def compiled(function: F, allocates: bool = True) -> F:
    """The function in machine code, which runs beside other threads. It is compiled once, and kept on disk if
    it can be."""
    kernel = numba.njit(function, nogil=True, _nrt=allocates, **_OPTIONS)
    kernel._cache = KernelCache(function)
    return cast(F, kernel)


def in_place(function: F) -> F:
    """The same for a function that makes no array. It counts no references, which would cost more than its work."""
    return compiled(function, allocates=False)


def part(function: F) -> F:
    """A part of compiled functions. Python cannot call its machine code, which is quicker to make."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A part that makes no array, and is copied into its callers."""
    return cast(F, register_jitable(forceinline=True, _nrt=False, **_OPTIONS)(function))


def is_loaded(function: Callable[..., object]) -> bool:
    """Whether calling a compiled function will cost no wait."""
    return bool(getattr(function, "signatures", True))
