import pytest
from models import knapsack

import lexfront


def test_the_hybrid_covers_a_continuous_front_best(cli, read):
    ran = cli("compare", "demo", "--solves", 60, "--seeds", 1, "--jobs", 1, "--out", "c.json")
    methods = read("c.json")["methods"]
    assert ran.status == 0 and "IGD+" in ran.out and "dense sample" in ran.out
    assert methods["hybrid"]["missing"] < 0.8 * min(methods["grid"]["missing"], methods["sobol"]["missing"])
    for figures in methods.values():
        assert figures["solves"] == figures["points"] + figures["wasted"] == 60
        assert figures["curve"]["hypervolume"][-1] == pytest.approx(figures["hypervolume"])
    assert cli("report", "c.json", "--out", "c.html").status == 0


def test_a_discrete_maximised_front_is_judged_against_the_complete_one():
    model, expected = knapsack(2, 13, 3)
    result = lexfront.compare(model, solves=12, seeds=2, jobs=1)
    assert (result.reference["complete"], result.reference["points"]) == (True, len(expected))
    assert result.to_frame()["missing"].between(0, 0.3).all() and len(result.fronts["hybrid"]) == 2
    assert len(result.plot().axes[0].lines) == 3


def test_equal_time():
    result = lexfront.compare("aneja-nair", time_limit=1, seeds=1, jobs=1)
    assert result.settings["solves"] is None and all(figures["points"] >= 2 for figures in result.methods.values())
