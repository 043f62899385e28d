"""What shortage, limits on shared routes and circles of depots mean."""

import itertools

import numpy as np
import pytest

import lexfront

pytestmark = pytest.mark.filterwarnings("ignore::lexfront.InputWarning")


def test_the_shortage_comes_first_unless_something_else_is_asked_for(cli, data, read):
    assert cli("solve", data / "planners/shortage", "--shortage", "--out", "r.json").status == 0
    assert read("r.json")["points"][0]["levels"] == {"cost": 20, "shortage": 2}
    problem = lexfront.load(data / "planners/shortage", shortage=True)
    assert lexfront.solve(problem, concede={"shortage": 3}).levels[0] == pytest.approx([14, 5])
    for asked in ({"objective": "cost"}, {"priority": "cost"}, {"weights": {"shortage": 1}}):
        assert lexfront.solve(problem, **asked).levels.tolist() == [[0, 12]]


def test_an_objective_that_is_only_called_shortage_does_not_come_first():
    routes = {("A", "X"): {"cost": 1, "shortage": 2}, ("B", "X"): {"cost": 2, "shortage": 1}}
    assert lexfront.solve(lexfront.transportation({"A": 1, "B": 1}, {"X": 1}, routes)).levels.tolist() == [[1, 2]]


def test_a_shared_maximum_holds_in_every_parameter(data):
    problem = lexfront.load(data / "planners/shared-limit", order="lexicographic", exact_demand=True)
    assert lexfront.solve(problem)[0].levels["cost"] == pytest.approx(9)
    assert lexfront.check(problem, {"p: A->X via cheap": "(2, 4, 10)"}).verdict == "infeasible"


def test_a_shared_minimum_holds_in_every_parameter():
    amounts = {"p": 50, "q": 50}
    routes = {("A", "X"): {"cost": 1, "minimum": 4}}
    network = lexfront.transportation(
        {("A", k): v for k, v in amounts.items()}, {("X", "p"): 0, ("X", "q"): "(0, 0, 1)"}, routes
    )
    problem = lexfront.load(network, order="lexicographic")
    assert lexfront.check(problem, {"q: A->X": "(0, 5, 10)"}).verdict == "infeasible"


def test_a_fixed_charge_on_a_circle_of_depots_needs_no_maximum(data):
    (point,) = lexfront.solve(data / "planners/depot-cycle")
    assert point.proven and point.levels["cost"] == pytest.approx(23)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(12))
def test_circles_give_the_optimum_that_an_ample_maximum_gives(seed):
    random, products = np.random.default_rng(seed), ["p", "q"][: 1 + seed % 2]
    ends = [("A", "H"), ("G", "X"), ("K", "X"), *itertools.permutations("HGK", 2)]
    routes = {end: {"cost": int(random.integers(0, 6)), "cost (fixed)": int(random.integers(1, 30))} for end in ends}
    if seed % 3 == 0:
        routes["G", "H"]["minimum"] = 70  # More than all the supply, so it must go round.
    supply, demand = {("A", p): 12 for p in products}, {("X", p): "(3, 5, 9)" if seed % 4 < 2 else 7 for p in products}
    ample = {end: {**amounts, "maximum": 500} for end, amounts in routes.items()}
    found, expected = (lexfront.solve(lexfront.transportation(supply, demand, r))[0] for r in (routes, ample))
    assert found.proven and found.levels["cost"] == pytest.approx(expected.levels["cost"])


def test_a_circle_that_gains_is_refused_in_the_words_of_tables():
    rates = {("A", "H"): 1, ("H", "G"): -3, ("G", "H"): 1, ("G", "X"): 1}
    routes = {end: {"cost": rate, "cost (fixed)": 1} for end, rate in rates.items()}
    with pytest.raises(lexfront.InputError, match=r"nothing limits the route 'H->G'.*'maximum'"):
        lexfront.solve(lexfront.transportation({"A": 10}, {"X": 6}, routes))
