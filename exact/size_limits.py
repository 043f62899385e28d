"""Sizes past which a model or request is refused, before memory is spent on it."""

from lexfront.exact.errors import InputError, located

LIMITS = {
    "variables": 4_000_000,
    "constraints": 1_000_000,
    "objectives": 20,
    "terms": 40_000_000,
    "solves": 1_000_000,
    "seeds": 1_000,
    "jobs": 256,
    "bytes": 2_000_000_000,
}

LARGEST_NUMBER = 1e15
"""HiGHS refuses larger coefficients, and a double no longer holds every integer soon after."""
_MOST_PACKING = 100
_ANY_PACKING_UP_TO = 50_000_000
"""A small file may unpack to this many bytes, whatever its own size."""


def within_limit(what: str, count: int) -> None:
    """Refuse `count` if it is above the limit on `what`."""
    if count > LIMITS[what]:
        raise InputError(f"{count:,} {what} is above the limit of {LIMITS[what]:,}")


def within_packing_limit(packed: int, unpacked: int) -> None:
    """Refuse a file that unpacks to too many bytes, or to so many times its size that it is nearly all padding."""
    with located("unpacked"):
        within_limit("bytes", unpacked)
    if unpacked > max(_MOST_PACKING * packed, _ANY_PACKING_UP_TO):
        raise InputError(f"it unpacks to over {_MOST_PACKING} times its size; if that is meant, unpack it first")
