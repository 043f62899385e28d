"""A quick slice of benchmarks/exactness.py, and tests of the reference that it trusts."""

import json
from pathlib import Path
from random import Random

import numpy as np
import pytest
from gmpy2 import mpq
from oracle import verdicts
from oracle.families import EVERY_FAMILY, FAMILIES, case_of
from oracle.judging import NOT_PROVEN, judge
from oracle.model import FURTHER_SHAPES, Model, number
from oracle.search import Limit, Oracle
from oracle.simplex import Polyhedron
from scipy.optimize import linprog

import lexfront


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", [*range(EVERY_FAMILY, EVERY_FAMILY + 3 * len(FAMILIES)), 40027, 40219])
def test_lexfront_agrees_with_exact_arithmetic(seed):
    """Three models of each family. `python benchmarks/exactness.py --show SEED` tells more."""
    assert [finding for finding in judge(case_of(seed)) if finding.kind != NOT_PROVEN] == []


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "shape"), list(enumerate(FURTHER_SHAPES)))
def test_further_shapes_agree_with_exact_arithmetic(seed, shape):
    assert [finding for finding in judge(case_of(seed, shape)) if finding.kind != NOT_PROVEN] == []


@pytest.mark.parametrize("shape", FURTHER_SHAPES)
@pytest.mark.parametrize("seed", [1, 2])
def test_both_formulations_reach_the_exact_optimum_in_further_shapes(seed, shape, tmp_path):
    document, path = case_of(seed, shape).document, tmp_path / "model.json"
    path.write_text(json.dumps(document), "utf-8")
    model, names = Model(document), [objective["name"] for objective in document["objectives"]]
    best = Oracle(model).minimise([(1,) * len(names)], indices=1).values[0]
    for formulation in ("fast", "paper"):
        result = lexfront.solve(path, names[0], weights=dict.fromkeys(names[1:], 1), formulation=formulation)
        assert result[0].proven and result.levels[0] @ model.signs == pytest.approx(float(best), abs=1e-3)


HARD_CASES = {
    20453: "a fuzzy bound, broken by little beside a huge cost on a binary",
    21051: "a fuzzy bound, broken by little beside a shared cost",
    20779: "a small loss beside a shared cost, with variables in different units",
    21067: "a small gain beside a shared cost, with variables in different units",
    20760: "a lattice of levels with too many digits beside a prohibitive cost",
    21398: "a margin whose cost is below the rounding of the weighted sum",
    24267: "a better branch that is too ill-conditioned to win",
    24294: "a segment that is a ten-millionth of the front",
    31721: "a strict inequality between constants that cancel",
    33984: "an objective that equalities hold constant",
    71681: "a fuzzy bound whose last digit moves the optimum",
    91341: "an optimum that only the margin sets apart, beside large constants",
    95764: "a later priority whose best plan HiGHS's presolve loses",
}


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", HARD_CASES, ids=HARD_CASES.values())
def test_small_differences_count_beside_huge_terms(seed):
    assert [finding for finding in judge(case_of(seed)) if finding.kind != NOT_PROVEN] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", [60694, 71147])
def test_a_basis_that_is_singular_but_for_rounding_gives_no_broken_plan(seed):
    details = [finding.detail for finding in judge(case_of(seed)) if finding.kind != NOT_PROVEN]
    assert [detail for detail in details if "double precision cannot decide" not in detail] == []


def test_the_simplex_method_agrees_with_scipy():
    random, seen = np.random.default_rng(0), set()
    for _ in range(150):
        cost, equal, *below = rows = random.integers(-4, 5, (5, 5))
        forms = [number(row.tolist(), 5) for row in rows]
        region = Polyhedron.orthant(4).where_zero(forms[1])
        for form in forms[2:]:
            region = region and region.where(form)
        below = np.array(below)
        theirs = linprog(cost[1:], below[:, 1:], -below[:, 0], [equal[1:]], [-equal[0]])
        expected = theirs.fun + cost[0] if theirs.status == 0 else {2: np.inf, 3: -np.inf}[theirs.status]
        assert (float(region.lexmin(forms[:1])[0][0]) if region else np.inf) == pytest.approx(expected)
        seen.add(theirs.status)
    assert seen == {0, 2, 3}


def test_the_cells_agree_with_fuzzy_arithmetic():
    """Linear forms find the optimum; products of intervals, taken directly, must give its plan the same value."""
    for seed in range(3 * len(FAMILIES)):
        oracle = Oracle(Model(case_of(seed).document))
        weights = tuple(Random(seed).choices([-2, -1, 1, 3], k=len(oracle.model.objectives)))
        if (best := oracle.minimise([weights])) and not best.unbounded:
            assert tuple(np.array(weights) @ oracle.model.keys(best.plan)) == best.values
            assert oracle.margins.broken(best.plan) is None


def ascending(text):
    a1, a, a2, b1, _, b2 = json.loads(text.replace("(", "[").replace(")", "]").replace(";", ","))
    return [b1, a1, a, a2, b2]


def test_the_oracle_gives_the_published_plan_of_section_5_1():
    document = json.loads((Path(__file__).parents[2] / "scenarios/data/mahajan-gupta.json").read_text("utf-8"))
    for objective in document["objectives"]:
        objective["terms"] = {name: ascending(text) for name, text in objective["terms"].items()}
    for constraint in document["constraints"]:
        constraint["rhs"] = ascending(constraint["rhs"])
    model = Model(document)
    bound = model.ranking @ number(ascending("(256, 546, 763.875; 112, 546, 1161.75)"), 5)
    best = Oracle(model).minimise([(1, mpq(1, 100))], [Limit((0, 1), tuple(bound))])
    cost, delay = (verdicts.shown(objective.value(best.plan)) for objective in model.objectives)
    assert cost == pytest.approx(ascending("(216.159, 344.159, 536.159; 122.159, 344.159, 774.159)"), abs=0.005)
    assert delay == pytest.approx(ascending("(285.522, 505.203, 824.884; 121.841, 505.203, 1224.566)"), abs=0.005)


def choice(kind):
    """One of five options on top of a constant. Option d loses to b only in a later index; e lies above the hull."""
    costs = {"a": (0, 5), "b": (2, 2), "c": (5, 0), "d": ([-1, 3, 3], 2), "e": (1, 4)}
    objectives = [
        {"name": f"z{r}", "sense": "min", "terms": {name: c[r] for name, c in costs.items()}, "constant": 10**9}
        for r in range(2)
    ]
    one = {"name": "one", "terms": dict.fromkeys(costs, 1), "relation": "=", "rhs": 1}
    variables = {name: {"type": kind} for name in costs}
    model = Model({"shape": "triangular", "variables": variables, "objectives": objectives, "constraints": [one]})
    return Oracle(model), {name: model.plan({name: 1}) for name in costs}


@pytest.mark.parametrize(("kind", "front"), [("binary", "abce"), ("continuous", "abc")])
def test_wrong_answers_are_noticed(kind, front):
    oracle, plans = choice(kind)
    assert {name for name, plan in plans.items() if not verdicts.dominated(oracle, plan)} == set(front)
    assert {name for name, plan in plans.items() if not oracle.dominated(plan)} == set(front)
    assert [name for name, plan in plans.items() if not verdicts.not_optimal(oracle, plan, [(1, 1)], [])] == ["b"]
    assert verdicts.worse_somewhere(oracle, plans["d"], plans["b"])
    assert not verdicts.worse_somewhere(oracle, plans["b"], plans["d"])
    assert oracle.margins.broken(oracle.model.plan({"a": 1.00000001}))
    for left_out in (None, *front):
        found = [plans[name] for name in front if name != left_out]
        assert bool(verdicts.incomplete(oracle, found, kind == "continuous")) == bool(left_out)
