import numpy as np
import pytest

import lexfront
from lexfront import InputError


def test_choosing_a_point():
    front = lexfront.front("mahajan-gupta", "complete", jobs=1)
    assert front.choose().levels["cost"] == 388
    assert front.choose({"delay": 1}).levels["cost"] == 414
    assert front.choose({"delay": 1}, limits={"cost": 400}).levels["cost"] == 399
    assert len(front.within({"cost": 393, "delay": 510})) == 2
    with pytest.raises(InputError, match="no point"):
        front.choose(limits={"cost": 1})


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["tifn", "trapezoidal"])
def test_arrays_frames_figures_and_notebooks(shape, tmp_path):
    front = lexfront.front(lexfront.generate(3, 3, objectives=3, shape=shape), solves=10, jobs=1)
    np.testing.assert_array_equal(front.to_frame()[["cost", "time", "emissions"]], front.levels)
    assert len(front.to_frame(plans=True)) == sum(len(point.variables) for point in front)
    for figure in (front.plot(), front[0].plot()):
        assert len(figure.axes) == 3
        figure.savefig(tmp_path / "figure.pdf")
    assert "<table>" in front._repr_html_() and "S1-&gt;D" in front[0]._repr_html_()
