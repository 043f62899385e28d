"""--likely and --cautious, against problems whose numbers were replaced by hand."""

import warnings
from itertools import product

import numpy as np
import openpyxl
import pytest

import lexfront
from lexfront.exact.numbers.shapes import SHAPES
from lexfront.scenarios.formats.problem_file import read_problem


def triangle(low, likely, high):
    return f"({low}, {likely}, {high})"


def middle(low, likely, high):
    return likely


def lowest(low, likely, high):
    return low


def network(limit, other, **switches):
    """Sites, a depot, conveyances, products, periods, stock, loads and maximums. `limit` writes what provides."""
    goods = ("p", "q")
    supply = {("A", k): {"amount": limit(14, 20, 24), "fixed cost": other(8, 10, 14)} for k in goods}
    supply |= {("B", k): {"amount": limit(25, 30, 32), "fixed cost": other(30, 40, 45)} for k in goods}
    weeks = [{"period": "1", "amount": other(6, 8, 11)}, {"period": "2", "amount": other(16, 20, 26)}]
    routes = {
        ("A", "H", "rail"): {"cost": other(1, 2, 4), "cost (fixed)": other(2, 3, 5), "load": limit(8, 10, 11)},
        ("H", "X", "road"): {"cost": 1},
        ("A", "X", "road"): {"cost": other(1, 2, 3), "maximum": limit(4, 7, 8)},
        ("B", "X", "road"): {"cost": other(7, 9, 10), "minimum": other(1, 2, 3)},
    }
    routes = {route: {"cost (fixed)": 0} | numbers for route, numbers in routes.items()}
    stock = {("X", k): {"opening": limit(1, 2, 4), "maximum": limit(3, 5, 6), "cost": other(1, 1, 2)} for k in goods}
    capacity, depots = {"rail": limit(18, 24, 30), "road": limit(60, 70, 75)}, {"H": limit(16, 25, 26)}
    demand = {("X", k): weeks for k in goods}
    return lexfront.transportation(supply, demand, routes, capacity, depots=depots, stock=stock, **switches)


def document(problem, path, read):
    lexfront.save(problem, path)
    read_problem(path)
    return read(path)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("more", [{}, {"shortage": True, "single_source": True}, {"exact_demand": True}])
@pytest.mark.parametrize(("switch", "limit", "other"), [("likely", middle, middle), ("cautious", lowest, triangle)])
def test_a_switch_gives_the_problem_made_by_hand(shape, more, switch, limit, other, tmp_path, read):
    path = tmp_path / "problem.json"
    by_hand = document(network(limit, other, shape=shape, **more), path, read)
    assert document(network(triangle, triangle, shape=shape, **more, **{switch: True}), path, read) == by_hand
    loaded = lexfront.load(network(triangle, triangle, shape=shape), **more, **{switch: True})
    assert document(loaded, path, read) == by_hand


def test_a_trapezoid_is_likely_at_the_middle_of_its_top_and_a_tifn_lowest_at_its_outer_end():
    routes = {("A", "X"): {"cost": 1}, ("B", "X"): {"cost": 3}}
    flat = lexfront.transportation({"A": 99, "B": 99}, {"X": "(1, 2, 6, 20)"}, routes, shape="trapezoidal", likely=True)
    assert lexfront.solve(flat)[0].levels["cost"] == pytest.approx(4)
    wide = lexfront.transportation({"A": "(6, 8, 9; 4, 8, 12)", "B": 99}, {"X": 10}, routes, cautious=True)
    assert lexfront.solve(wide)[0].levels["cost"] == pytest.approx(4 + 3 * 6)


def test_a_cautious_plan_of_a_model_holds_at_every_corner_of_the_data():
    model = lexfront.Model()
    x, y = model.continuous("x", upper=50), model.continuous("y", lower=-50, upper=50)
    a, b, c, d = (lexfront.TIFN(triangle(*own)) for own in ((1, 2, 4), (20, 24, 30), (1, 3, 5), (-9, -8, -4)))
    model.constrain(a * x <= b, "room")
    model.constrain(c * y + x >= d, "need")
    model.maximize("gain", 2 * x - y)
    point = lexfront.solve(lexfront.load(model, cautious=True))[0]
    x, y = point.variables["x"], point.variables["y"]
    assert (x, y) == pytest.approx((20 / 4, (-4 - 5) / 5))
    assert all(c * y + x >= d - 1e-9 for c, d in product((1, 5), (-9, -4)))
    assert lexfront.solve(lexfront.load(model, likely=True))[0].levels["gain"] == pytest.approx(24 + 20 / 3)


def test_a_capacity_written_with_minus_signs_is_at_its_lowest_too():
    model = lexfront.Model()
    x = model.fuzzy("x")
    model.constrain(-1 * x >= lexfront.TIFN("(-9, -8, -4)"), "room")
    model.maximize("gain", x)
    assert lexfront.solve(lexfront.load(model, cautious=True))[0].levels["gain"] == pytest.approx(4)


def test_an_equality_of_a_model_is_left_with_a_warning():
    model = lexfront.Model()
    x = model.fuzzy("x")
    model.constrain(x == lexfront.TIFN("(1, 2, 3)"), "fixed")
    model.minimize("cost", x)
    with pytest.warns(lexfront.InputWarning, match="leaves the fuzzy data of 'fixed'"):
        lexfront.load(model, cautious=True)


def test_what_cannot_be_meant_is_refused(cli):
    assert "give one of them" in cli("solve", "mills", "--likely", "--cautious").err
    assert "--order lexicographic" in cli("solve", "mills", "--cautious", "--order", "lexicographic").err
    routes = {("A", "X"): {"cost": 1, "minimum": "(1, 2, 5)", "maximum": "(4, 5, 6)"}}
    with pytest.raises(lexfront.InputError, match="'A->X', the minimum at its highest"):
        lexfront.transportation({"A": 9}, {"X": 1}, routes, cautious=True)


@pytest.mark.parametrize("switch", ["--likely", "--cautious"])
def test_results_record_the_switch_and_their_plans_can_be_checked(switch, cli, read):
    assert f"With {switch}," in cli("solve", "mills", switch, "--out", "r.json").err
    assert read("r.json")["reading"]["switches"] == [switch]
    lexfront.read_front("r.json").save("r.xlsx")
    assert (switch, True) in openpyxl.load_workbook("r.xlsx")["options"].values
    for plan in ("r.json", "r.xlsx"):
        assert cli("check", "mills", plan, switch).status == 0
        against_fuzzy = cli("check", "mills", plan)
        assert (against_fuzzy.status, "--likely" in against_fuzzy.err) == (
            (1, True) if switch == "--likely" else (0, False)
        )


def test_high_demand_against_low_supply_is_50_short_everywhere(cli, data):
    folder = data / "least-spare"
    ran = cli("front", folder, "--out", "x.xlsx")
    assert ran.err.count("high demand would exceed low supply by 50") == 1 and "--cautious" in ran.err
    book = openpyxl.load_workbook("x.xlsx")
    assert {row[2]: row[-1] for row in book["usage"].values} == {"name": "least spare", "A": -50, "X": 0}
    assert any("exceed low supply by 50" in str(row[1]) for row in book["about"].values)
    ran = cli("solve", folder, "--cautious")
    said = " ".join((ran.out + ran.err).split())
    assert ran.status == 1 and "In the case of high demand and low supply, the demand of X is 120" in said
    assert "50 short" in said and "under --cautious" in said
    point = lexfront.solve(lexfront.load(folder, cautious=True, shortage=True))[0]
    assert np.array(point.objectives["shortage"].parameters) == pytest.approx([0, 0, 20, 50, 50])


def warned(supply, demand, **more):
    with warnings.catch_warnings(record=True, action="always") as heard:
        lexfront.transportation(supply, demand, {("A", "X"): {"cost": 1}} | more.pop("routes", {}), **more)
    return " ".join(str(warning.message) for warning in heard)


def test_the_warning_goes_by_product_and_period():
    some = "(8, 10, 12)"
    assert not warned({"A": some}, {"X": "(6, 7, 8)"})
    assert "by 1: 9 against 8" in warned({"A": {"amount": some, "fixed cost": 5}}, {"X": "(6, 7, 9)"})
    assert not warned({"A": some}, {"X": some}, cautious=True) + warned({"A": some}, {"X": some}, likely=True)
    assert "by 4 of q:" in warned({("A", "p"): 99, ("A", "q"): some}, {("X", "p"): some, ("X", "q"): some})
    weeks = {"X": [{"period": "1", "amount": 5}, {"period": "2", "amount": some}]}
    assert "by 4 in period 2:" in warned({"A": some}, weeks)
    assert "by 1 up to period 2: 17 against 16" in warned({"A": some}, weeks, stock={"X": 50})
    assert not warned({"A": some}, weeks, stock={"X": {"opening": 1}})


@pytest.mark.parametrize("shape", ["tifn", "trapezoidal"])
def test_both_plans_operate_in_the_fuzzy_problem(shape, tmp_path):
    fuzzy, fronts = network(triangle, triangle, shape=shape), {}
    for switch in ("likely", "cautious"):
        fronts[switch] = lexfront.solve(lexfront.load(fuzzy, **{switch: True}), jobs=1)
        fronts[switch].save(tmp_path / f"{switch}.json")
    shipped = lexfront.dispatch(fuzzy, tmp_path / "likely.json")
    assert shipped.objectives["cost"] == pytest.approx(fronts["likely"][0].levels["cost"])
    assert lexfront.stress(fuzzy, tmp_path / "cautious.json", draws=20, jobs=1)[0].served == 1
