"""`dispatch` on cases that can be worked out by hand, its files, and what it refuses."""

import csv
import json
import signal
import threading
from pathlib import Path

import numpy as np
import openpyxl
import pandas
import pytest
from waiting import posix, until

import lexfront
from lexfront import InputError
from lexfront.exact.clock import THREAD
from lexfront.exact.numbers.shapes import SHAPES
from lexfront.scenarios.operating import operation
from lexfront.scenarios.operating.uncertain import uncertain_numbers

pytestmark = pytest.mark.filterwarnings("ignore::lexfront.InputWarning")

TABLES = {
    "supply": 'source,amount,cost\nA,"(18,20,22)","(1,2,3)"\nB,15,\n',
    "demand": 'destination,amount\nX,"(8,10,12)"\n=Y,"(4,5,6)"\n',
    "routes": "source,destination,cost,co2\nA,X,1,9\nA,=Y,5,1\nB,X,2,2\nB,=Y,3,3\n",
}
PLAN = {"A->X": 10, "B->=Y": 5}
MODEL = {
    "format": "lexfront-problem",
    "version": 1,
    "variables": {"x": {"type": "fuzzy"}, "trucks": {"type": "integer", "upper": 5}},
    "objectives": [{"name": "profit", "sense": "max", "terms": {"x": "(4, 6, 8)", "trucks": -1}}],
    "constraints": [
        {"name": "load", "terms": {"x": 1}, "relation": "<=", "rhs_terms": {"trucks": "(8, 10, 11)"}},
        {"name": "drivers", "terms": {"trucks": 2}, "relation": "<=", "rhs": "(5, 6, 7)"},
    ],
}


def folder(name, **tables):
    Path(name).mkdir()
    for table, text in tables.items():
        Path(name, f"{table}.csv").write_text(text)
    return name


@pytest.fixture
def net(cli):
    Path("plan.json").write_text(json.dumps({"variables": PLAN}))
    return folder("net", **TABLES)


def test_the_command_writes_what_is_short_and_off_the_plan(cli, net, read):
    Path("monday.csv").write_text("customer,orders\nx,40\n")
    for out in ("d.json", "d.csv", "d.xlsx"):
        ran = cli("dispatch", net, "plan.json", "--actual", "monday.csv", "--out", out)
        assert ran.status == 0
    assert "The demand of 'X' is 40, outside the problem's range of 8 to 12." in ran.out
    assert "since the plan carries none" in ran.out
    assert ran.out.endswith("short of 1 demand, by 10 in all. Outside the plan, 10 in all is sent on 1 route.\n")
    found = read("d.json")
    assert (found["format"], found["shortage"], found["unmet"]) == ("lexfront-dispatch", 10, {"X": 10})
    assert (found["variables"], found["off_plan"]) == ({"A->X": 20, "B->X": 10, "B->=Y": 5}, {"B->X": 10})
    assert found["objectives"] == {"cost": 95, "co2": 215}
    assert list(csv.reader(Path("d.csv").read_text().splitlines()))[2:] == [
        ["B", "X", "10.0", "off plan"],
        ["B", "'=Y", "5.0", ""],
        ["(unmet)", "X", "10.0", "short"],
    ]
    book = openpyxl.load_workbook("d.xlsx")
    assert list(book["short"].values)[1:] == [("X", 10)]
    assert (book["shipments"]["B4"].value, book["shipments"]["B4"].data_type) == ("=Y", "s")


@pytest.mark.parametrize(
    "actual",
    [
        {"demand": {"X": 11}, "supply": {"A": {"cost": 3}}},
        {"demand": pandas.Series({"X": 11}), "supply": [{"plant": "a", "amount": None, "production cost": 3}]},
        {"demand": pandas.DataFrame({"to": ["X", "=Y"], "qty": [11, None]}), "routes": {("A", "X"): {"cost": 2}}},
        {"X": 11, "A": 20},
    ],
)
def test_known_data_from_python(net, actual):
    found = lexfront.dispatch(net, PLAN, actual)
    assert found.variables == {"A->X": 11, "B->=Y": 5}
    assert found.objectives["cost"] == 11 * (3 if "X" in actual else 4) + 15
    assert found.to_frame()["amount"].tolist() == [11, 5]


@pytest.mark.parametrize(
    "tables",
    [
        {"places": "place,amount\nA,4\nX,-11\n"},
        {"cost": ",X,=Y,supply\nA,1,5,4\nB,2,3,15\ndemand,11,5,\n"},
        {"one": "name,amount\nA,4\n", "two": "name,amount\nX,11\nTotal,11\n"},
    ],
)
def test_other_layouts(net, tables):
    assert lexfront.dispatch(net, PLAN, folder("week", **tables)).variables == {"A->X": 4, "B->X": 7, "B->=Y": 5}


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        (
            "demand",
            "destination,amount\nZ,3\n",
            r"demand.csv, row 2, column A \(destination\): unknown destination 'Z'",
        ),
        ("demand", 'destination,amount\nX,"(1,2,3)"\n', r"demand.csv, row 2, column B \(amount\): this is a fuzzy"),
        ("demand", "destination,low,likely,high\nX,1,2,3\n", "row 2, column B .*fuzzy"),
        ("demand", "destination,amount\nX,-3\n", "row 2, column B .*negative"),
        ("demand", "destination,amount\nX,3\nx,4\n", "row 3, column A .*also in row 2"),
        ("demand", "destination,amount,shortage cost\nX,3,4\n", "row 2.*has no shortage cost of 'X'"),
        ("demand", "destination,period,amount\nX,1,3\nX,2,3\n", "has no periods"),
        ("supply", 'source,cost\nA,"(1,2,3)"\n', "row 2, column B .*fuzzy"),
        ("supply", "source,amount\nA,unlimited\n", "row 2, column B .*must be a number"),
        ("routes", "source,destination,cots\nA,X,3\n", r"row 1, column C \(cots\): the problem has no such column"),
        ("routes", "source,destination,cost (fixed)\nA,X,3\n", "row 2, column C .*has no fixed cost of 'A->X'"),
        ("depots", "depot,amount\nH,3\n", "has no table 'depots'"),
        ("weather", "day,rain\nMonday,3\n", "none of the problem's tables"),
    ],
)
def test_what_the_problem_lacks_is_refused_by_its_place(net, table, text, message):
    with pytest.raises(InputError, match=message):
        lexfront.dispatch(net, PLAN, folder("week", **{table: text}))


def test_a_demand_needs_its_product_and_a_route_must_exist():
    plan = {"flour: Hull Mill->Leeds": 1}
    with pytest.raises(InputError, match="demand is by product"):
        lexfront.dispatch("mills", plan, {"demand": {"Leeds": 3}})
    with pytest.raises(InputError, match="no route 'Hull Mill->Bristol'"):
        lexfront.dispatch("mills", plan, {"routes": {("Hull Mill", "Bristol"): {"cost": 3}}})


def test_the_trade_off_is_the_plans_own(net):
    for first, shipped in (("cost", {"B->X": 10, "B->=Y": 5}), ("co2", {"B->X": 10, "A->=Y": 5})):
        plans = lexfront.solve(net, priority=[first], jobs=1)
        plans.save("best.json")
        for plan in (plans, plans[0], "best.json"):
            assert lexfront.dispatch(net, plan, any_route=True).variables == shipped


def test_one_of_several_plans_must_be_picked(cli, net):
    lexfront.front(net, solves=6, jobs=1).save("front.json")
    ran = cli("dispatch", net, "front.json")
    assert (ran.status, "--point N" in ran.err) == (2, True)
    assert cli("dispatch", net, "front.json", "--point", 2).status == 0


def test_a_minimum_gives_way_and_a_supply_does_not():
    problem = lexfront.transportation({"A": 20}, {"X": 10}, {("A", "X"): {"cost": 1, "minimum": 8}})
    found = lexfront.dispatch(problem, {"A->X": 10}, {"supply": {"A": 5}})
    assert (found.variables, found.unmet, found.broken) == ({"A->X": 5}, {"X": 5}, {"A->X (minimum)": 3})


def test_a_general_model_keeps_its_crisp_variables(cli):
    Path("model.json").write_text(json.dumps(MODEL))
    known = {"constraints": [{"name": "load", "rhs_terms": {"trucks": 9}}, {"name": "drivers", "rhs": 4}]}
    found = lexfront.dispatch("model.json", {"trucks": 3, "x": 1}, known)
    assert (found.variables, found.objectives) == ({"x": 27, "trucks": 3}, {"profit": 159})
    assert (found.broken, found.outside) == ({"drivers": 2}, [("the right side of 'drivers'", 4, 5, 7)])
    Path("known.csv").write_text("constraint,rhs\ndrivers,5.5\n")
    assert lexfront.dispatch("model.json", {"trucks": 3}, "known.csv").broken == {"drivers": 0.5}
    with pytest.raises(InputError, match=r"model.json: objective 'profit': variable 'x': this is a fuzzy"):
        lexfront.dispatch("model.json", {"trucks": 3}, "model.json")
    with pytest.raises(InputError, match="did you mean 'drivers'"):
        lexfront.dispatch("model.json", {"trucks": 3}, {"driver": 1})


def test_an_unbounded_model_has_no_shipments(cli):
    Path("model.json").write_text(json.dumps(MODEL | {"constraints": []}))
    Path("plan.json").write_text('{"variables": {"trucks": 1}}')
    ran = cli("dispatch", "model.json", "plan.json")
    assert (ran.status, "without limit" in ran.err) == (1, True)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_ships_its_likely_values(shape):
    problem = lexfront.generate(3, 4, depots=2, shape=shape)
    likely = lexfront.solve(lexfront.load(problem, likely=True), jobs=1)[0]
    assert lexfront.dispatch(problem, likely).objectives == pytest.approx(likely.levels)


def test_a_cell_is_one_uncertain_number_wherever_it_counts(net):
    assert sorted(uncertain_numbers(lexfront.load(net)).likely) == [2, 5, 10, 20]
    supply = {("A", kind): {"amount": "(8, 9, 10)", "fixed cost": "(1, 2, 3)"} for kind in "ab"}
    problem = lexfront.transportation(supply, {("X", "a"): 1, ("X", "b"): 1}, {("A", "X"): {"cost": "(4, 5, 6)"}})
    numbers = uncertain_numbers(problem)
    assert sorted(zip(numbers.likely, np.bincount(numbers.numbers), strict=True)) == [(2, 1), (5, 2), (9, 1), (9, 1)]


def saved(problem):
    lexfront.save(problem, "saved.json")
    return lexfront.load("saved.json")


@pytest.mark.parametrize("periods", [0, 3])
def test_products_share_a_rate_in_a_model_file_too(periods, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = lexfront.generate(2, 3, products=2, periods=periods)
    ours, theirs = uncertain_numbers(problem), uncertain_numbers(saved(problem))
    assert (ours.parameters.tolist(), ours.numbers.tolist()) == (theirs.parameters.tolist(), theirs.numbers.tolist())


def test_each_product_keeps_its_own_rate_on_a_shared_route(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    supply = {("A", "a"): {"amount": 9, "cost": 10}, ("A", "b"): {"amount": 9, "cost": 100}}
    routes = {("A", "X"): {"cost": 1, "maximum": 50}}
    problem = saved(lexfront.transportation(supply, {("X", "a"): 1, ("X", "b"): 1}, routes))
    plan, known = {"a: A->X": 1, "b: A->X": 1}, {"supply": {("A", "a"): {"cost": 0}, ("A", "b"): {"cost": 0}}}
    assert lexfront.dispatch(problem, plan, known).objectives == {"cost": 11 + 101}


def test_a_known_rate_counts_when_the_shortage_is_not_the_last_objective(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(lexfront.load(lexfront.transportation({"A": 9}, {"X": 2}, {("A", "X"): {"cost": 1}}), shortage=True))
    problem = lexfront.load("saved.json", objectives="shortage,cost")
    assert lexfront.dispatch(problem, {"A->X": 2}, {"routes": {("A", "X"): {"cost": 7}}}).objectives["cost"] == 14


def test_products_with_vehicles_of_their_own_each_show_theirs():
    routes = {("A", "X", kind): {"cost": 1, "fixed cost": 5, "load": 10} for kind in "ab"}
    supply, demand = {("A", "a"): 99, ("A", "b"): 99}, {("X", "a"): 10, ("X", "b"): 30}
    problem = lexfront.transportation(supply, demand, routes, keys=("source", "destination", "product"))
    assert lexfront.dispatch(problem, {"a: A->X": 10, "b: A->X": 30}).to_frame()["vehicles"].tolist() == [1, 3]


def test_weights_are_the_trade_off_unless_a_bound_binds(net):
    for bound, words in ((100, "the plan's own: cost + 2 × co2"), (90, "the plan carries none")):
        origin = {"objective": "cost", "lambda": {"co2": 2}, "epsilon": {"co2": bound}, "levels": {"co2": 90}}
        Path("plan.json").write_text(json.dumps({"variables": PLAN} | origin))
        assert words in lexfront.dispatch(net, "plan.json").notes[1]


def test_a_shortage_stands_under_its_own_product():
    plan = lexfront.solve("mills", jobs=1)
    last = lexfront.dispatch("mills", plan, {"demand": {("Leeds", "flour"): 900}}).to_frame().iloc[-1]
    assert last.tolist() == ["(unmet)", "Leeds", "flour", 280, "short"]


@pytest.mark.parametrize(("price", "made"), [(1, {}), (3, {"x": 30, "runs": 1})])
def test_an_indicator_follows_its_variable_beyond_the_fuzzy_range(cli, price, made):
    model = MODEL | {
        "variables": {"x": {"type": "fuzzy"}, "runs": {"type": "indicator", "of": "x"}},
        "objectives": [{"name": "profit", "sense": "max", "terms": {"x": "(1, 2, 3)", "runs": -50}}],
        "constraints": [{"name": "hours", "terms": {"x": 2}, "relation": "<=", "rhs": "(8, 10, 12)"}],
    }
    Path("model.json").write_text(json.dumps(model))
    known = {"objectives": {"profit": {"terms": {"x": price}}}, "constraints": {"hours": {"rhs": 60}}}
    assert lexfront.dispatch("model.json", {}, known).variables == made


@pytest.fixture
def endless(cli):
    """A market split: whole amounts whose least violation takes hours to prove."""
    model, random = lexfront.Model(), np.random.default_rng(1)
    amounts = [model.fuzzy(f"x{k}", upper=1, whole=True) for k in range(60)]
    model.minimize("count", sum(amounts))
    for row in random.integers(1, 100, (7, 60)).tolist():
        model.constrain(sum(c * x for c, x in zip(row, amounts, strict=True)) == sum(row) // 2)
    lexfront.save(model, "split.json")
    Path("none.json").write_text('{"variables": {}}')
    return "split.json", "none.json"


def press_ctrl_c(monkeypatch, seconds):
    """So long after the solve has begun."""
    solve = operation.solve_by_program

    def pressed(residual, clock):
        timer = threading.Timer(seconds, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT))
        timer.start()
        if not seconds:
            clock.cancelled.wait()
        return solve(residual, clock)

    monkeypatch.setattr(operation, "solve_by_program", pressed)


@posix
def test_ctrl_c_before_any_shipments_writes_nothing(cli, endless, monkeypatch):
    press_ctrl_c(monkeypatch, 0)
    ran = cli("dispatch", *endless, "--out", "d.json")
    assert (ran.status, ran.out, ran.err) == (130, "", "Interrupted.\n") and not Path("d.json").exists()


@posix
@pytest.mark.slow
def test_ctrl_c_keeps_the_best_shipments_so_far(cli, endless, monkeypatch, read):
    press_ctrl_c(monkeypatch, 2)
    ran = cli("dispatch", *endless, "--out", "d.json")
    assert ran.status == 130 and "not proven best: stopped by Ctrl-C" in ran.out
    assert read("d.json")["proven"] is False and read("d.json")["variables"]
    with pytest.raises(KeyboardInterrupt):
        lexfront.dispatch(*endless)
    until(lambda: not any(thread.name.startswith(THREAD) for thread in threading.enumerate()))
