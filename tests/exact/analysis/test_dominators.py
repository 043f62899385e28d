from dataclasses import replace

import numpy as np
import pytest
from models import AWKWARD

import lexfront
from lexfront import dominates


@pytest.mark.parametrize(
    ("model", "verdict"),
    [
        ("mahajan-gupta", "dominated"),
        ("check-misses-dominance", "dominated"),
        ("check-constant", "Pareto optimal"),
        ("check-undecided", "Pareto optimal"),
    ],
)
def test_verdicts(model, verdict):
    problem = model if model == "mahajan-gupta" else AWKWARD / f"{model}.json"
    audit = lexfront.check(problem, AWKWARD / f"{model}.plan.json")
    assert audit.verdict == verdict
    if audit.better:
        maximised = np.flatnonzero(audit.better.problem.objectives.sign < 0).tolist()
        assert dominates([*audit.better.objectives.values()], [*audit.objectives.values()], maximize=maximised)
        assert lexfront.check(problem, audit.better).verdict == "Pareto optimal"


def test_random_plans_of_the_published_example_are_optimal_only_on_its_front():
    problem, random = lexfront.load("mahajan-gupta"), np.random.default_rng(0)
    corners, forms = lexfront.front(problem, "complete", jobs=1).levels, problem.objectives.forms
    for _ in range(25):
        costs = replace(forms, coefficient=np.sort(random.integers(1, 30, forms.coefficient.shape)) * 1.0)
        (plan,) = lexfront.solve(replace(problem, objectives=replace(problem.objectives, forms=costs)))
        audit = lexfront.check(problem, plan.variables)
        assert audit.dominated == (audit.levels["delay"] > np.interp(audit.levels["cost"], *corners.T) + 1e-9)


@pytest.mark.parametrize(
    ("model", "options", "weighted"),
    [
        ("projects", {}, 9.1e9),
        ("bigm-fuzzy-bound", {"bounds": {"z1": "(1102.753, 1340.412, 1516.309, 1712.486)"}}, 103.6837),
        (
            "forbidden-false-infeasible",
            {
                "weights": {"z1": 10},
                "bounds": {"z1": "(36000001.0198, 36000001.26661, 39600001.4924, 39600001.62552)"},
            },
            38178002956.75,
        ),
    ],
)
def test_weighted_levels(model, options, weighted):
    (point,) = lexfront.solve(AWKWARD / f"{model}.json", **options)
    value = point.levels[point.objective] + sum(weight * point.levels[name] for name, weight in point.weights.items())
    assert point.proven and value == pytest.approx(weighted, abs=1e-4, rel=1e-12)
