"""Random numbers inside kernels, by Knuth's linear congruential generator. It is quicker than NumPy's to run and to
compile. Its `state` is the first entry of an array of 64-bit integers, which starts as the seed."""

from lexfront.exact.arrays import Ints
from lexfront.exact.compiling import inlined

_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407


@inlined
def draw(state: Ints, choices: int) -> int:
    """One of the whole numbers below `choices`, which is at most 2³¹."""
    following: int = state[0] * _MULTIPLIER + _INCREMENT
    state[0] = following
    return ((following >> 32 & 0xFFFFFFFF) * choices) >> 32
