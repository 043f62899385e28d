"""Depots, route limits, products and the three switches, against a model built by hand for SciPy."""

import json
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import lexfront
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver
from lexfront.exact.numbers.shapes import shape_named
from lexfront.outputs.checkpoint_file import fingerprint
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.transport import Amounts, Labels, Scenario

WEIGHTS = np.array([1, 2, 1]) / 4


def build(supply, demand, routes, depots=None, **switches):
    """Keys of amounts are (place, product). A route has a cost, and perhaps a charge, a minimum and a maximum."""

    def numbers(values):
        return np.array([np.broadcast_to(value, 3) for value in values], dtype=float)

    def amounts(table):
        return Amounts(*map(tuple, zip(*table, strict=True)), numbers(table.values()))

    def column(title, blank=np.nan):
        return numbers(route.get(title, blank) for route in routes.values())

    labels = {}
    for title, cells in zip(("source", "destination", "product"), zip(*routes, strict=True), strict=False):
        names = tuple(dict.fromkeys(cells))
        labels[title] = Labels(names, np.array([names.index(cell) for cell in cells]))
    hubs = depots and Amounts(tuple(depots), None, numbers(depots.values()))
    rates = {"cost": column("cost", 1)}, {"cost": column("charge", 0)}, column("minimum"), column("maximum")
    tables = amounts(supply), amounts(demand), None, hubs
    return lexfront.load(
        Scenario(None, shape_named("triangular"), *tables, labels, ("cost",), *rates).problem(), **switches
    )


def random_case(seed):
    random = np.random.default_rng(seed)

    def number(low, high):
        return (random.integers(low, high) + np.cumsum(random.integers(0, 3, 3)) * (seed % 3 > 0)) / 2.5

    supply = {key: number(12, 40) for key in product("AB", "pq")}
    demand = {key: number(5, 20) for key in product("XY", "pq")}
    routes = {}
    for ends in ["AH", "BH", "BG", "HG", "HX", "HY", "GX", "GY", "AX"]:
        for key in [(*ends, "p"), (*ends, "q")] if seed % 2 else [tuple(ends)]:
            route = routes[key] = {"cost": number(1, 4)}
            for title, low, high in (("minimum", 1, 4), ("maximum", 9, 20), ("charge", 5, 30)):
                if random.random() < (0.08 if seed % 2 else 0.2):
                    route[title] = number(low, high)
    return supply, demand, routes, {"H": number(5, 40), "G": number(10, 30) if seed % 4 else np.nan}


def by_hand(supply, demand, routes, depots, exact_demand, shortage, whole_units):
    """The least level of cost, plus 1000 times that of the shortage; None if there is no plan."""
    flows = [(key, kind) for key in routes for kind in key[2:] or "pq"]
    columns = [*flows, *routes, *(("unmet", key) for key in demand)]

    def total(chosen):
        return np.kron([[float(column in chosen) for column in columns]], np.eye(3))

    def at(end, place, kinds):
        return total([flow for flow in flows if flow[0][end] == place and flow[1] in kinds])

    most = [(at(0, *key), amount) for key, amount in supply.items()]
    equal = [(at(0, hub, kind) - at(1, hub, kind), np.zeros(3)) for hub in depots for kind in "pq"]
    most += [(at(1, hub, "pq"), amount) for hub, amount in depots.items() if not np.isnan(amount).any()]
    for key, amount in demand.items():
        (equal if exact_demand else most).append((-at(1, *key) - shortage * total([("unmet", key)]), -amount))
    for key, route in routes.items():
        load = total([flow for flow in flows if flow[0] == key])
        most += [(load - 100 * total([key]), np.zeros(3))] * ("charge" in route)
        most += [(load, route.get("maximum", np.full(3, 1e3))), (-load, -route.get("minimum", np.zeros(3)))]
    most.append((np.kron(np.eye(len(columns)), [[1, -1, 0], [0, 1, -1]]), np.zeros(2 * len(columns))))
    costs = [routes[key]["cost"] for key, _ in flows] + [route.get("charge", np.zeros(3)) for route in routes.values()]
    costs = np.ravel(np.vstack([*costs, np.full((len(demand), 3), 1000)]) * WEIGHTS)
    whole = np.repeat([whole_units, True, False], 3 * np.array([len(flows), len(routes), len(demand)]))
    rows = [np.concatenate(part) for pairs in (most, equal) for part in zip(*pairs, strict=True)]
    return linprog(costs, *rows, integrality=whole, options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("seed", range(16))
def test_networks_agree_with_a_model_built_by_hand(seed, tmp_path):
    switches = {"exact_demand": seed % 4 > 1, "shortage": seed >= 8, "whole_units": seed % 5 == 0}
    case = random_case(seed)
    problem, expected = build(*case, **switches), by_hand(*case, **switches)
    lexfront.save(problem, tmp_path / "model.json")
    again = lexfront.load(tmp_path / "model.json", **switches)
    assert fingerprint(again) == fingerprint(problem)
    assert (network_of(again).routes, network_of(again).roles) == (
        network_of(problem).routes,
        network_of(problem).roles,
    )
    result = lexfront.solve(again, **({"weights": {"shortage": 1000}} if seed >= 8 else {}))
    if expected is None:
        assert result.status == "infeasible" and result.notes
        return
    levels = result[0].levels
    assert levels["cost"] + 1000 * levels.get("shortage", 0) == pytest.approx(expected)
    assert seed % 3 or not np.ptp(result.parameters, axis=2).any()
    result.save(tmp_path / "plan.xlsx")
    audit = lexfront.check(again, tmp_path / "plan.xlsx")
    assert audit.feasible and not audit.dominated


@pytest.mark.parametrize(("depots", "products", "shortage"), [(3, 0, False), (0, 2, True), (2, 2, False)])
def test_depots_and_products_run_on_the_flow_back_end(depots, products, shortage, monkeypatch):
    problem = lexfront.load(
        lexfront.generate(3, 4, depots=depots, products=products, geographic=True), shortage=shortage
    )
    expected = lexfront.solve(problem, back_end="highs")[0].levels
    monkeypatch.setattr(HighsSolver, "solve", lambda *_: pytest.fail("left the flow back end"))
    assert lexfront.solve(problem, back_end="flow")[0].levels == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_generated_networks_are_feasible(seed):
    problem = lexfront.generate(2, 3, conveyances=seed, depots=2, products=seed, geographic=seed > 1, seed=seed)
    assert len(lexfront.solve(lexfront.load(problem, exact_demand=True))) == 1


@pytest.mark.parametrize(
    ("limits", "switches", "expected"),
    [
        ({"H": 5}, {}, "The demand of p at X is 7.5, but with the throughput of H at most 5 can arrive: 2.5 short."),
        ({"AH": {"maximum": 6}}, {}, "with the maximum of p: A->H at most 6 can arrive"),
        ({"AY": {"minimum": 4}}, {}, "with the supply of p at A and the minimum of p: A->Y at most 6 can arrive"),
        ({"HX": {"minimum": 11}}, {"shortage": True}, "is 11, but with the supply of p at A at most 10 can be carried"),
        ({"AY": {"minimum": 1}}, {"exact_demand": True}, "is 1, but with the demand of p at Y at most 0"),
        ({"H": 7.5}, {"whole_units": True}, "In whole units, the demand of p at X is 8, but with the throughput of H"),
        ({}, {"whole_units": True, "exact_demand": True}, "The demand of p at X is not whole"),
    ],
)
def test_a_shortfall_names_its_causes(limits, switches, expected):
    routes = {tuple(ends): limits.get(ends, {}) for ends in ("AH", "HX", "AY")}
    problem = build(
        {("A", "p"): 10}, {("X", "p"): 7.5, ("Y", "p"): 0}, routes, {"H": limits.get("H", np.nan)}, **switches
    )
    notes = lexfront.solve(problem).notes
    assert expected in notes[0]
    assert ("--shortage" in notes[-1]) != notes[0].startswith("The minimum")


def test_a_lexicographic_shortage_is_exported_and_read(tmp_path):
    problem = build(
        {("A", "p"): (1, 5, 6)}, {("X", "p"): (6, 7, 9)}, {("A", "X"): {}}, shortage=True, order="lexicographic"
    )
    result = lexfront.solve(problem, objective="shortage")
    result.save(tmp_path / "plan.xlsx")
    audit = lexfront.check(problem, tmp_path / "plan.xlsx")
    assert audit.feasible and not audit.dominated


def test_bad_input_is_refused(tmp_path):
    amounts = {("A", "p"): 1}, {("X", "p"): 1}
    with pytest.raises(lexfront.InputError, match=r"A->X.* a minimum above its maximum"):
        build(*amounts, {("A", "X"): {"minimum": 2, "maximum": 1}})
    model = lexfront.Model()
    model.minimize("z", model.continuous("x"))
    with pytest.raises(lexfront.InputError, match="--shortage: only for a transportation network"):
        lexfront.load(model, shortage=True)
    lexfront.save(build(*amounts, {("A", "X"): {}}), path := tmp_path / "model.json")
    document = json.loads(path.read_text("utf-8"))
    for key, value in (("columns", ["source"]), ("flows", {"y": ["A", "X", "p"]}), ("roles", {"p at A": "stock"})):
        path.write_text(json.dumps(document | {"network": document["network"] | {key: value}}))
        with pytest.raises(lexfront.InputError, match=f"network.*{key}"):
            lexfront.load(path)


@pytest.mark.parametrize("name", ["demo", "aneja-nair", "ghosh"])
def test_the_switches_work_on_built_in_networks(name, cli):
    assert cli("export", name, "--shortage", "--exact-demand", "--whole-units", "--out", "stage.lp").status == 0


@pytest.mark.parametrize(("target", "depots", "products"), [("a.xlsx", 2, 2), ("b", 2, 0), ("c", 0, 3), ("d", 1, 1)])
def test_generated_tables_read_back(target, depots, products, tmp_path):
    options = {"depots": depots, "products": products, "conveyances": 2, "fixed_charge": True, "geographic": True}
    problem = lexfront.generate(2, 3, **options, out=tmp_path / target)
    assert fingerprint(lexfront.load(tmp_path / target)) == fingerprint(problem)


def test_mappings_take_products_limits_and_depots(tmp_path):
    routes = {
        ("A", "H", "p"): {"cost": 1},
        ("H", "X", "p"): {"cost": 1},
        ("A", "X", "p"): {"cost": 5, "maximum": 2.5},
        ("A", "X", "q"): {"cost": 3, "minimum": 4},
    }
    amounts = {("A", "p"): 10, ("A", "q"): 10}, {("X", "p"): 9, ("X", "q"): 1}
    problem = lexfront.transportation(
        *amounts, routes, depots={"H": 6}, keys=("source", "destination", "product"), shortage=True
    )
    assert lexfront.solve(problem, priority=["shortage"])[0].levels == pytest.approx({"cost": 36.5, "shortage": 0.5})
    (plan := tmp_path / "plan.csv").write_text("source,destination,product,amount\nA,H,p,6\nH,X,p,5\nA,X,q,4\n")
    assert [violation.constraint for violation in lexfront.check(problem, plan).violations] == ["p at H (balance)"]
    plan.write_text("source,destination,product,amount\nA,H,q,6\n")
    with pytest.raises(lexfront.InputError, match=r"no route from .A. to .H. for .q."):
        lexfront.check(problem, plan)
