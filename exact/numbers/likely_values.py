"""The one plain value that a fuzzy number makes most likely."""

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.numbers.shapes import Shape


def likely(parameters: Floats, shape: Shape) -> Floats:
    """The middle of each number's peak."""
    return np.asarray(parameters[:, list(shape.membership[1:3])].mean(axis=1))
