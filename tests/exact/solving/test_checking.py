import pytest

import lexfront


def test_a_small_demand_beside_large_ones_is_still_checked():
    routes = {("S", "big"): {"cost": 1}, ("S", "small"): {"cost": 1}}
    problem = lexfront.transportation({"S": 1e7}, {"big": 1e6, "small": 1e-5}, routes)
    assert lexfront.solve(problem)[0]["S->small"].parameters == pytest.approx([1e-5] * 5, rel=1e-8)
    assert [broken.constraint for broken in lexfront.check(problem, {"S->big": 1e6}).violations] == ["small"]
