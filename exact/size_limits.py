"""Sizes past which a model or request is refused, before memory is spent on it."""

from lexfront.exact.errors import InputError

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


def within_limit(what: str, count: int) -> None:
    """Refuse `count` if it is above the limit on `what`."""
    if count > LIMITS[what]:
        raise InputError(f"{count:,} {what} is above the limit of {LIMITS[what]:,}")
