"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def spans(starts: Ints, stops: Ints) -> Ints:
    """The ranges ``starts[i]:stops[i]``, joined into one array."""
    lengths = stops - starts
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


def typical(values: Floats) -> float:
    """The median size of the finite, nonzero values, or 1 if there are none."""
    sizes = np.abs(values[(values != 0) & np.isfinite(values)])
    return float(np.median(sizes)) if sizes.size else 1.0
