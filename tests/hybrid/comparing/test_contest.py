import pytest
from models import knapsack

import lexfront


@pytest.mark.slow
def test_the_hybrid_covers_a_continuous_front_best(cli, read):
    ran = cli(
        "compare", "demo", "--reference-time", 0.001, "--solves", 60, "--seeds", 1, "--jobs", 1, "--out", "c.json"
    )
    methods = read("c.json")["methods"]
    assert ran.status == 0 and "IGD+" in ran.out and "dense sample" in ran.out and "no true error" in ran.out
    assert methods["hybrid"]["missing"] < 0.8 * min(methods["grid"]["missing"], methods["sobol"]["missing"])
    for figures in methods.values():
        assert figures["solves"] == figures["points"] + figures["wasted"] == 60
        assert figures["curve"]["hypervolume"][-1] == pytest.approx(figures["hypervolume"])
        assert figures["true_error"] is None and not any(figures["errors"]["true_error"])
    assert cli("report", "c.json", "--out", "c.html").status == 0


@pytest.mark.slow
def test_a_discrete_maximised_front_is_judged_against_the_complete_one():
    model, expected = knapsack(2, 13, 3)
    result = lexfront.compare(model, solves=12, seeds=2, jobs=1)
    assert (result.reference["complete"], result.reference["points"]) == (True, len(expected))
    assert result.to_frame()["missing"].between(0, 0.3).all() and len(result.fronts["hybrid"]) == 2
    assert len(result.plot().axes[0].lines) == 3


@pytest.mark.slow
def test_a_continuous_front_is_judged_against_its_whole_surface():
    result = lexfront.compare(
        lexfront.generate(2, 3, objectives=3, seed=1), solves=20, seeds=1, jobs=1, reference_time=600
    )
    assert result.reference["complete"] and "true error" in result._repr_html_() and len(result.plot().axes) == 3
    for figures in result.methods.values():
        errors = figures["errors"]
        assert errors["true_error"][-1] == figures["true_error"] > 0
        assert all(b is None or t <= b for t, b in zip(errors["true_error"], errors["error_bound"], strict=True))


def test_level_bounds_confine_the_runs_and_the_reference(cli, read):
    common = ("compare", "mahajan-gupta", "--solves", 10, "--seeds", 1, "--jobs", 1, "--level-bound")
    assert "cost 390" in cli(*common, "cost=390", "--out", "c.json").out
    for figures in read("c.json")["methods"].values():
        assert max(cost for cost, _ in figures["runs"][0]["levels"]) == pytest.approx(390) and figures["missing"] < 0.15
    assert "bound on cost" in cli(*common, "cost=1").err


@pytest.mark.slow
def test_equal_time():
    result = lexfront.compare("aneja-nair", time_limit=1, seeds=1, jobs=1)
    assert result.settings["solves"] is None and all(figures["points"] >= 2 for figures in result.methods.values())
