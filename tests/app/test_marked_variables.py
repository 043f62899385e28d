"""Fuzzy variables that are whole or certain, and the rates of trade at a point."""

import json

import numpy as np
import pytest

import lexfront as lf


def document(**marks):
    return {
        "format": "lexfront-problem",
        "version": 1,
        "variables": {"x": {"type": "fuzzy", **marks}, "y": {"type": "fuzzy", **marks}},
        "objectives": [
            {"name": "cost", "sense": "min", "terms": {"x": 2, "y": 3}},
            {"name": "time", "sense": "min", "terms": {"x": 5, "y": 1}},
        ],
        "constraints": [
            {"name": "need", "terms": {"x": 1, "y": 1}, "relation": ">=", "rhs": 4.5, "order": "componentwise"}
        ],
    }


def stored(tmp_path, content):
    (path := tmp_path / "model.json").write_text(json.dumps(content))
    return path


def test_whole_fuzzy_variables_are_whole_in_every_parameter():
    model = lf.Model()
    x = model.fuzzy("x", whole=True)
    model.minimize("cost", x)
    model.constrain(x >= lf.TIFN(1.5, 2.5, 3.5, 0.5, 2.5, 4.5), order="componentwise")
    assert list(lf.solve(model)[0]["x"].parameters) == [1, 2, 3, 4, 5]
    assert "integrality of x" in [v.constraint for v in lf.check(model, {"x": 4.5}).violations]


@pytest.mark.parametrize("mark", ["whole", "certain"])
def test_marks_survive_a_result_file(tmp_path, mark):
    content = document(**{mark: True})
    content["variables"]["y"]["upper"] = 9
    lf.front(stored(tmp_path, content), solves=4, jobs=1).save(tmp_path / "front.json")
    assert json.loads((tmp_path / "front.json").read_text())["problem"]["variables"] == content["variables"]


def test_certain_variables_give_fuzzy_numbers_and_a_fuzzy_plan_is_still_judged(tmp_path):
    path = stored(tmp_path, document(certain=True))
    assert lf.solve(path, priority=["cost"])[0]["x"] == lf.TIFN(4.5, 4.5, 4.5, 4.5, 4.5, 4.5)
    audit = lf.check(path, {"x": "(5, 6, 7; 4.5, 6, 8)"})
    assert audit.verdict == "dominated"


def test_only_a_fuzzy_variable_takes_a_mark(tmp_path):
    content = document()
    content["variables"]["x"] = {"type": "continuous", "whole": True}
    with pytest.raises(lf.InputError, match="only a fuzzy variable"):
        lf.load(stored(tmp_path, content))


def test_the_rate_of_trade_is_the_slope_of_the_front(tmp_path):
    front = lf.front(stored(tmp_path, document()), solves=12, jobs=1)
    front.save(tmp_path / "front.json")
    inner = [point.trade["time"] for point in lf.read_front(tmp_path / "front.json")[1:-1]]
    assert inner
    assert np.allclose(inner, 1 / 4)
