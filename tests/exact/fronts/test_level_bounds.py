"""The part of a front within bounds on its levels."""

import numpy as np
import pytest

import lexfront
from lexfront import InputError, Model


def triangle():
    """The front is the segment from (1000, 0) to (1010, 10)."""
    model = Model()
    x = model.continuous("x", upper=10)
    model.minimize("cost", x + 1000)
    model.maximize("gain", x)
    return model


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol", "complete"])
def test_all_solves_go_to_the_part_asked_for(method):
    front = lexfront.front(triangle(), method, solves=8, level_bounds={"cost": 1006, "gain": 4}, jobs=1)
    assert front.levels[[0, -1]] == pytest.approx(np.array([[1004, 4], [1006, 6]]))
    assert len(front) >= (2 if method == "complete" else 7)


def test_an_empty_box_is_explained():
    front = lexfront.front(triangle(), level_bounds={"cost": 1003, "gain": 4}, jobs=1)
    assert front.status == "infeasible"
    assert "not within the bound on cost" in front.notes[0]


def test_a_checkpoint_belongs_to_its_bounds(tmp_path):
    options = {"solves": 6, "jobs": 1, "checkpoint": tmp_path / "log"}
    first, again = (lexfront.front(triangle(), level_bounds={"gain": 4}, **options) for _ in range(2))
    assert first.levels.tolist() == again.levels.tolist()
    for other in ({"gain": 5}, None):
        with pytest.raises(InputError, match="level_bounds"):
            lexfront.front(triangle(), level_bounds=other, **options)
