"""Each further shape, from tables to every kind of output and back."""

import numpy as np
import pytest

import lexfront
from lexfront.exact.numbers.shapes import shape_named


@pytest.mark.parametrize("shape", ["pythagorean:power2,power3,linear,power2", "interval-valued", "interval-valued-ifn"])
def test_columns_of_parts(shape, tmp_path):
    tables = {
        "routes": "source,destination,cost lowest,cost low,cost likely,cost high,cost highest\nA,X,1,2,3,5,8\n",
        "supply": "source,amount\nA,9\n",
        "demand": "destination,low,likely,high\nX,1,2,3\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    result = lexfront.solve(lexfront.load(tmp_path, shape=shape))
    np.testing.assert_allclose(result.parameters[0, 0], np.array([1, 2, 6, 15, 24])[list(shape_named(shape).from_tifn)])


@pytest.mark.parametrize("shape", ["lr-ifn:linear,power2", "interval-valued-ifn"])
def test_a_generated_problem_survives_every_file(shape, tmp_path):
    problem = lexfront.generate(2, 3, geographic=True, shape=shape, out=tmp_path / "tables")
    lexfront.save(problem, tmp_path / "model.json")
    front = lexfront.front(problem, solves=6, jobs=1, checkpoint=tmp_path / "run.log")
    for source in (lexfront.load(tmp_path / "tables", shape=shape), tmp_path / "model.json"):
        np.testing.assert_array_equal(lexfront.front(source, solves=6, jobs=1).parameters, front.parameters)
    resumed = lexfront.front(problem, solves=6, jobs=1, checkpoint=tmp_path / "run.log")
    np.testing.assert_array_equal(resumed.parameters, front.parameters)
    front.save(tmp_path / "front.json")
    assert lexfront.read_front(tmp_path / "front.json")[0].objectives == front[0].objectives
