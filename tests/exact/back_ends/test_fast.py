import json
from dataclasses import replace

import numpy as np
import pytest
from models import AWKWARD, random_model, some_bound

import lexfront
from lexfront import Model
from lexfront.scenarios.files.json_text import pieces
from lexfront.scenarios.formats.problem_document import problem_document
from lexfront.scenarios.formats.problem_file import problem_from


@pytest.mark.parametrize(("model", "solves"), [("free-solves-fail", 14), ("rounding", 40)])
def test_no_solve_fails(model, solves):
    result = lexfront.front(AWKWARD / f"{model}.json", solves=solves, jobs=1)
    assert result.stats["failed"] == 0 and len(result) > 2 and all(point.proven for point in result)


def test_room_on_an_earlier_stage_is_not_taken_for_a_false_claim():
    model = Model(ranking="ghosh")
    x, y = model.fuzzy("x"), model.integer("y", lower=-2, upper=3)
    model.maximize("a", "(4, 6, 7; -2, 6, 7)" * x + "(-3, -1, 0; -4, -1, 2)" * y)
    model.maximize("b", "(1, 4, 6; 0, 4, 6)" * x + "(-2, 2, 4; -4, 2, 7)" * y)
    model.constrain(x + y <= "(6, 7, 9)")
    paper = lexfront.solve(model, formulation="paper")
    assert paper[0].proven and paper[0].levels == pytest.approx(lexfront.solve(model)[0].levels)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("kinds", [["fuzzy", "fuzzy", "continuous"], ["free", "fuzzy"]])
@pytest.mark.parametrize("seed", range(8))
def test_one_tiny_or_huge_amount_changes_nothing_else(seed, kinds):
    problem, reference, inside = random_model(seed, kinds, "triangular")
    bounds = some_bound(seed, reference, inside)
    plain = lexfront.solve(problem, bounds=bounds)
    for relation, amount in ((">=", 1e-7), (">=", 0.1 + 0.2 - 0.3), ("<=", 1e-12), ("<=", 1e14)):
        document = json.loads("".join(pieces(problem_document(problem))))
        document["variables"]["aside"] = {"type": "continuous"}
        document["constraints"].append({"name": "aside", "terms": {"aside": 1}, "relation": relation, "rhs": amount})
        result = lexfront.solve(problem_from(document), bounds=bounds)
        assert result.status == plain.status
        np.testing.assert_allclose(result.levels, plain.levels, atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("order", ["componentwise", "lexicographic"])
@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_scaling_only_scales_the_front(factor, order):
    problem = lexfront.load(lexfront.generate(6, 6, objectives=3, seed=4), order=order)
    right, forms = problem.constraints.right, problem.objectives.forms
    amounts = replace(problem.constraints, right=replace(right, constant=right.constant * factor))
    costs = replace(forms, coefficient=forms.coefficient * np.where(forms.row == 1, factor, 1)[:, None])
    expected = lexfront.front(problem, solves=15, jobs=1).levels
    for scaled, by in (
        (replace(problem, constraints=amounts), factor),
        (replace(problem, objectives=replace(problem.objectives, forms=costs)), [1, factor, 1]),
    ):
        levels = lexfront.front(scaled, solves=15, jobs=1).levels / by
        if order == "componentwise":
            np.testing.assert_allclose(levels, expected, rtol=1e-7)
        # The gap of a strict row does not scale exactly, so the search may pick other points of the same front.
        for cost, time, emissions in levels[::3]:
            bounds, weights = (
                {"time": time * (1 + 1e-5), "emissions": emissions * (1 + 1e-5)},
                {"time": 0, "emissions": 0},
            )
            assert lexfront.solve(problem, weights=weights, level_bounds=bounds).levels[0, 0] == pytest.approx(
                cost, rel=1e-3
            )


@pytest.mark.parametrize("balanced", [False, True])
def test_many_lexicographic_rows_stay_within_the_gap_of_the_relaxation(balanced):
    problem = lexfront.load(lexfront.generate(15, 15, seed=3), order="lexicographic")
    amounts = problem.constraints.right.constant
    if balanced:
        amounts[:15] = amounts[15:][::-1]
    point = lexfront.solve(problem, weights={"time": 0.5})[0]
    assert lexfront.check(problem, point).feasible
    if balanced:
        assert point.proven
        assert point.levels == pytest.approx(
            lexfront.solve(lexfront.load(problem, order="componentwise"), weights={"time": 0.5})[0].levels
        )
    else:
        assert not point.proven and "gap" in point.note and point.gap < 1e-5


@pytest.mark.parametrize("order", ["componentwise", "lexicographic"])
def test_huge_stand_ins_for_plenty_and_for_forbidden_change_nothing(order):
    def network(plenty, forbidden):
        costs = np.random.default_rng(0).integers(1, 30, (6, 2, 2)).tolist()
        routes = {
            (f"S{i}", f"D{j}"): {"cost": forbidden if i == j else f"({c}, {c + 1}, {c + 3})", "time": t}
            for i, row in enumerate(costs)
            for j, (c, t) in enumerate(row)
            if forbidden or i != j
        }
        supply = {f"S{i}": plenty if i else 1 for i in range(6)}
        return lexfront.load(lexfront.transportation(supply, {"D0": "(0.2, 0.3, 0.7)", "D1": 9}, routes), order=order)

    plain = lexfront.solve(network(100, None), level_bounds={"time": 90})
    huge = lexfront.solve(network(1e9, 1e8), level_bounds={"time": 90})
    assert huge[0].proven
    np.testing.assert_allclose(huge.levels, plain.levels, rtol=1e-6)
