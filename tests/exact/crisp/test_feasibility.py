"""`solve`, `front` and `check` agree on what is feasible, also for data that were rounded when they were written."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import lexfront
from lexfront.exact.back_ends.highs.disjunction_search import Branching

DATA = Path(__file__).parents[2] / "data" / "awkward"


def model(tmp_path, text):
    (path := tmp_path / "model.lp").write_text(text, "utf-8")
    return lexfront.load(path)


def says_rounded(result):
    return any("only within the tolerance" in note for note in result.notes)


def test_rounded_equalities_have_a_plan_and_a_note():
    for result in (run(DATA / "rounded-equalities.lp") for run in (lexfront.solve, lexfront.front)):
        assert result[0].proven and result.levels[0, 0] == pytest.approx(1600 / 3, rel=1e-10) and says_rounded(result)
        assert lexfront.check(DATA / "rounded-equalities.lp", result[0].variables).verdict == "Pareto optimal"
    assert not says_rounded(lexfront.solve("mahajan-gupta"))


def balanced(tmp_path, seed, size, digits, charges=False):
    """A network whose supplies and demands were equal before they were written, and its optimum then."""
    random = np.random.default_rng(seed)
    supply, demand = (1000 * part / part.sum() for part in random.random((2, size)) + 0.2)
    cost, names = random.integers(1, 30, (size, size)), np.array([f"x{k}" for k in range(size**2)]).reshape(size, -1)
    rows = [
        f"{' + '.join(row)} = {amount:.{digits}g}"
        for row, amount in zip([*names, *names.T], [*supply, *demand], strict=True)
    ]
    terms = " + ".join(f"{rate} {name}" for rate, name in zip(cost.flat, names.flat, strict=True))
    tail = "\nx0 - 1000 y <= 0\nBinary\ny" if charges else ""
    problem = model(tmp_path, f"Minimize\n{terms}\nSubject To\n" + "\n".join(rows) + tail + "\nEnd\n")
    sums = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    return problem, linprog(cost.ravel(), A_eq=sums, b_eq=np.append(supply, demand)).fun


@pytest.mark.parametrize("digits", [10, 12, 15])
@pytest.mark.parametrize(
    ("size", "charges", "back_end"), [(3, False, None), (4, True, None), (30, False, "highs"), (30, False, "flow")]
)
def test_balanced_networks_stay_feasible_at_any_number_of_digits(tmp_path, digits, size, charges, back_end):
    for seed in range(3):
        problem, optimum = balanced(tmp_path, seed, size, digits, charges)
        result = lexfront.solve(problem, back_end=back_end)
        assert result[0].proven and result.levels[0, 0] == pytest.approx(optimum, rel=1e-8)


@pytest.mark.parametrize("excess", [1e-13, 1e-10, 1e-8, 3e-8, 5e-8, 7e-8, 1e-7, 1e-6, 1e-3])
def test_no_plan_that_the_check_accepts_is_called_impossible(tmp_path, excess):
    problem = model(tmp_path, f"Minimize\nx + y\nSubject To\nlow: x + y >= {1 + excess!r}\nhigh: x + y <= 1\nEnd\n")
    result = lexfront.solve(problem)
    accepted = lexfront.check(problem, {"x": 1 + excess / 2}).feasible
    assert bool(len(result)) == accepted or result.status == "failed"
    assert (result.status == "infeasible") == (excess >= 1e-7)


@pytest.mark.parametrize(("most", "least"), [(100_000_000, 100_000_001), (1_000_000, 1_000_000.01)])
def test_exact_data_are_excused_nothing(tmp_path, most, least):
    problem = model(tmp_path, f"Minimize\nx\nSubject To\ns: x + y <= {most}\nd: x + y >= {least}\nEnd\n")
    assert lexfront.solve(problem).status == "infeasible" and not lexfront.check(problem, {"x": most}).feasible


def test_the_check_says_which_rows_hold_only_within_the_tolerance():
    audit = lexfront.check(DATA / "rounded-equalities.lp", dict.fromkeys("abc", 33.3333333333))
    assert audit.feasible and audit.note == "stock: met only within the tolerance of feasibility"


def test_rows_give_way_for_the_best_integers_too(tmp_path):
    rows = "a + b + c - 100 small - 200 large <= 0\n" + "".join(f"{x} >= 33.3333333334\n" for x in "abc")
    result = lexfront.solve(model(tmp_path, f"Minimize\n5 small + 9 large\nSubject To\n{rows}Binary\nsmall large\nEnd"))
    assert result[0].proven and result.levels[0, 0] == 5 and says_rounded(result)


@pytest.mark.parametrize(
    ("row", "most"),
    [("0.6666666667 x <= 2", 3), ("0.333333333333 x = 1", 3), ("0.6667 x <= 2", 2), ("100000000.01 x <= 300000000", 2)],
)
def test_rows_of_whole_numbers_give_way_only_if_their_data_look_rounded(tmp_path, row, most):
    problem = model(tmp_path, f"Maximize\nx\nSubject To\n{row}\nGeneral\nx\nEnd\n")
    assert lexfront.solve(problem).levels[0, 0] == most
    assert [lexfront.check(problem, {"x": x}).feasible for x in (most, most + 1)] == [True, False]


@pytest.mark.parametrize("digits", [10, 12, 17])
@pytest.mark.parametrize("relation", ["=", "<=", ">="])
def test_a_row_that_the_others_imply_but_for_rounding_cuts_off_no_plan(tmp_path, digits, relation):
    random = np.random.default_rng(digits)
    matrix = random.integers(1, 9, (3, 8))
    limits, cost = matrix @ np.ones(8), random.integers(1, 9, 8)
    rows = [
        " ".join(f"{value / unit:+.{digits}g} x{j}" for j, value in enumerate(row))
        + f" {sign} {limit / unit:.{digits}g}"
        for row, sign, limit, unit in zip(
            [*matrix, matrix.sum(axis=0)], [*"===", relation], [*limits, limits.sum()], [3, 7, 9, 13], strict=True
        )
    ]
    for sign in (1, -1):
        terms = " ".join(f"{sign * value:+} x{j}" for j, value in enumerate(cost))
        result = lexfront.solve(model(tmp_path, f"Minimize\n{terms}\nSubject To\n" + "\n".join(rows) + "\nEnd\n"))
        assert result.levels[0, 0] == pytest.approx(linprog(sign * cost, A_eq=matrix, b_eq=limits).fun, rel=1e-7)


def test_no_row_gives_way_for_a_bound_on_an_objective():
    assert lexfront.solve("mahajan-gupta", level_bounds={"cost": 378 * (1 - 1e-9)}).status == "infeasible"


@pytest.mark.slow
def test_an_infeasible_program_whose_ray_fails_its_check_is_infeasible():
    result = lexfront.solve(DATA / "infeasible.lp")
    assert result.status == "infeasible" and "cannot hold together" in result.notes[-1]


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(40))
def test_random_programs_get_the_verdict_of_scipy(seed, tmp_path):
    random = np.random.default_rng(seed)
    height, width = random.integers(10, 70), random.integers(10, 40)
    matrix = random.normal(size=(height, width)).round(3) * (random.random((height, width)) < 0.3)
    matrix[:, 0], limits, cost = 0.5, random.normal(1, 2, height).round(2), random.random(width).round(2)
    sums = [" ".join(f"{value:+} x{j}" for j, value in enumerate(row) if value) for row in (cost, *matrix)]
    rows = "\n".join(f"{row} <= {limit}" for row, limit in zip(sums[1:], limits, strict=True))
    result = lexfront.solve(model(tmp_path, f"Minimize\n{sums[0]}\nSubject To\n{rows}\nEnd\n"), time_limit=600)
    theirs = linprog(cost, matrix, limits)
    assert result.status == {0: "complete", 2: "infeasible"}[theirs.status]
    assert theirs.status or result.levels[0, 0] == pytest.approx(theirs.fun)


def test_least_absolute_deviations_are_not_sifted(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    points, values = random.normal(size=(400, 4)).round(3), random.normal(size=400).round(3)
    rows = [
        " ".join(f"{v:+} b{j}" for j, v in enumerate(point)) + f" + u{i} - v{i} = {value}"
        for i, (point, value) in enumerate(zip(points, values, strict=True))
    ]
    misfit, free = " + ".join(f"u{i} + v{i}" for i in range(400)), "".join(f"b{j} free\n" for j in range(4))
    problem = model(tmp_path, f"Minimize\n{misfit}\nSubject To\n" + "\n".join(rows) + f"\nBounds\n{free}End\n")
    monkeypatch.setattr("lexfront.exact.crisp.lp.sifting.Sifting._enter", lambda *_: pytest.fail("sifted"))
    dual = linprog(-values, A_eq=points.T, b_eq=np.zeros(4), bounds=(-1, 1))
    assert lexfront.solve(problem).levels[0, 0] == pytest.approx(-dual.fun)


@pytest.mark.slow
def test_ties_among_lexicographic_inequalities_are_not_searched_for_ever(monkeypatch):
    visit, nodes = Branching._visit, []
    monkeypatch.setattr(Branching, "_visit", lambda *given: nodes.append(1) or visit(*given))
    path = DATA / "slow-lexicographic.json"
    result = lexfront.solve(path, priority="z1,shortage,z0,z2", level_bounds={"shortage": 26.9})
    assert len(nodes) < 200 and "the weighted sum of levels is optimal" in result.notes[0]
