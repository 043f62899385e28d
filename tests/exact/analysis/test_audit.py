import numpy as np
import pytest
from models import random_model

import lexfront
from lexfront import TIFN, dominates


def test_the_printed_plan_breaks_s1_and_d2(cli, data, read):
    ran = cli(
        "check", "mahajan-gupta", data / "mahajan-gupta-plan-as-printed.json", "--tolerance", 0.001, "--out", "a.json"
    )
    audit = read("a.json")
    assert (ran.status, audit["feasible"], audit["better"]) == (1, False, None)
    assert {v["constraint"]: v["amount"] for v in audit["violations"]} == pytest.approx({"S1": 0.565, "D2": 0.565})


def test_the_corrected_plan_is_dominated_by_an_optimal_one(data):
    audit = lexfront.check("mahajan-gupta", data / "mahajan-gupta-plan.json")
    assert audit.objectives["delay"] == TIFN("(256, 456, 763.875; 112, 456, 1161.75)")
    assert audit.dominated and dominates(list(audit.better.objectives.values()), list(audit.objectives.values()))
    assert lexfront.check("mahajan-gupta", audit.better).dominated is False
    least = lexfront.solve("mahajan-gupta", level_bounds={"delay": audit.levels["delay"]})
    assert least.levels[0, 0] == pytest.approx(387.159, abs=0.005)


def test_a_tolerance_allows_for_few_decimals_but_hides_no_real_loss(data):
    for point in lexfront.front("mahajan-gupta", solves=12, jobs=1):
        printed = {name: np.floor(np.array(value.parameters) * 1000) / 1000 for name, value in point.variables.items()}
        assert lexfront.check("mahajan-gupta", printed, tolerance=0.001).verdict == "Pareto optimal"
    assert lexfront.check("mahajan-gupta", data / "mahajan-gupta-plan.json", tolerance=0.001).dominated


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["demo", "ghosh", "aneja-nair"])
def test_every_point_of_our_own_fronts_passes(cli, read, problem):
    cli("front", problem, "--solves", 25, "--jobs", 1, "--out", "front.json")
    assert cli("check", problem, "front.json", "--out", "a.json").status == 0
    assert [plan["dominated"] for plan in read("a.json")["plans"]] == [False] * len(read("front.json")["points"])


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_agree_with_enumeration(seed):
    problem, reference, _ = random_model(seed, ["signed", "integer", "binary"], constraints=1)
    feasible = [plan for plan in reference.integer_plans() if reference.feasible(plan)]
    keys = [list(map(tuple, reference.keys(plan).round(9))) for plan in feasible]
    for plan in reference.integer_plans():
        own = list(map(tuple, reference.keys(plan).round(9)))
        beaten = any(other != own and all(a <= b for a, b in zip(other, own, strict=True)) for other in keys)
        assert lexfront.check(problem, plan).dominated == (beaten if plan in feasible else None)


@pytest.mark.parametrize("order", ["componentwise", "lexicographic"])
@pytest.mark.parametrize("seed", range(2))
def test_our_own_plans_pass_when_rounded(seed, order):
    problem = lexfront.load(lexfront.generate(3, 3, seed=seed), order=order)
    for point in lexfront.front(problem, solves=6, jobs=1):
        printed = {name: np.round(value.parameters, 2) for name, value in point.variables.items()}
        assert lexfront.check(problem, printed, tolerance=0.01).verdict == "Pareto optimal"


def test_a_tolerance_does_not_excuse_whole_numbers():
    model = lexfront.Model(shape="triangular")
    n = model.integer("n", upper=9)
    model.minimize("count", n)
    model.constrain(n >= "(0, 5, 6)", "enough")  # Its level is 4, and its modal value is above that.
    assert lexfront.check(model, {"n": 4.9999}, tolerance=0.001).verdict == "Pareto optimal"
    assert [broken.where for broken in lexfront.check(model, {"n": 4}, tolerance=0.001).violations] == [
        "ranking index 2"
    ]


def test_a_tolerance_hides_no_fixed_charge_and_no_tie():
    routes = {(source, "X"): {"cost": 1, "cost (fixed)": 8} for source in "AB"}
    problem = lexfront.transportation({"A": 9, "B": 9}, {"X": 5}, routes)
    assert lexfront.check(problem, {"A->X": 4.5, "B->X": 0.5}, tolerance=0.05).better.levels == {"cost": 13}
    with pytest.warns(lexfront.InputWarning, match="counted as used: B->X"):
        assert lexfront.check(problem, {"A->X": 5, "B->X": 0.0004}, tolerance=0.001).dominated
    assert lexfront.check("tied-levels", lexfront.compromise("tied-levels", "goal")[0], tolerance=0.001).dominated


def test_a_trade_at_the_resolution_is_not_dominance():
    problem, _, _ = random_model(154, ["free", "signed"], "trapezoidal", objectives=3)
    assert lexfront.check(problem, {"v0": [-4, -4, -4, -3.999972724890924], "v1": -2}).dominated is False
