import pytest

import lexfront


@pytest.mark.parametrize("method", ["hybrid", "grid", "sobol"])
@pytest.mark.parametrize("shape", ["triangular", "trapezoidal", "trapezoidal-ifn"])
def test_every_method_takes_every_shape(method, shape):
    problem = lexfront.generate(4, 4, conveyances=2, objectives=3, shape=shape)
    front = lexfront.front(problem, method, solves=24, jobs=1)
    assert len(front) >= 15 and lexfront.check(problem, front.choose()).dominated is False
