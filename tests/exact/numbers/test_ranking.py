import numpy as np
import pytest

from lexfront import InputError, Model
from lexfront.exact.numbers.shapes import SHAPES


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_has_a_sound_ranking_and_m(shape):
    assert Model(shape=shape).ranking.monotone
    assert (np.diff(SHAPES[shape].big_m) > 0).all()


@pytest.mark.parametrize("matrix", [np.ones((5, 5)), np.eye(4), [[1, 2], [3]], np.full((5, 5), np.nan), "acuracy"])
def test_bad_rankings_are_refused(matrix):
    with pytest.raises(InputError):
        Model(ranking=matrix)
