"""Sites, shortage rates, periods, stock and vehicles, crossed at random, beside a reference that has no lexfront."""

from dataclasses import replace

import numpy as np
import pytest

import lexfront
from lexfront.api.problems import write_tables
from lexfront.exact.arrays import factorised
from lexfront.exact.linear.layers import layers_of
from lexfront.exact.numbers.shapes import shape_named
from lexfront.outputs.checkpoint_file import fingerprint
from lexfront.scenarios.networks.differences import difference
from lexfront.scenarios.networks.generator import generate_scenario
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.tabulating import switches_of
from lexfront.scenarios.networks.transport import COLUMNS, Amounts, Labels, Scenario, Stock
from tests.designs import OBJECTIVES, least_level, random_design

ORDERS = ("componentwise", "lexicographic")
LEVELS = {"tifn": np.array([1, 1, 4, 1, 1]) / 8, "triangular": np.array([1, 2, 1]) / 4}


def scenario_from(design, shape):
    size = design["size"]

    def names(rows, key):
        return tuple(row[key] for row in rows) if rows and rows[0].get(key) else None

    def numbers(rows, key, blank=np.nan):
        return np.array([np.broadcast_to(row.get(key, blank), size) for row in rows], float).reshape(-1, size)

    def each(rows, key, blank=0):
        cells = [row.get(key, {}) for row in rows]
        return {name: numbers(cells, name, blank) for name in OBJECTIVES if any(name in cell for cell in cells)}

    def amounts(rows, blank=0):
        labels = names(rows, "place"), names(rows, "product")
        extra = each(rows, "rates", blank), each(rows, "fixed"), numbers(rows, "minimum")
        return Amounts(*labels, numbers(rows, "amount"), names(rows, "period"), *extra) if rows else None

    routes, held = design["routes"], design["stock"]
    columns = {column: factorised(own) for column in COLUMNS if (own := names(routes, column))}
    stock = names(held, "place"), names(held, "product"), numbers(held, "opening", 0), numbers(held, "maximum")
    return Scenario(
        "design",
        shape_named(shape),
        amounts(design["supply"]),
        amounts(design["demand"], np.nan),
        amounts(design["capacity"]),
        amounts(design["depots"]),
        {column: Labels(tuple(distinct), codes) for column, (distinct, codes) in columns.items()},
        OBJECTIVES,
        each(routes, "rates"),
        each(routes, "fixed"),
        *(numbers(routes, key) for key in ("minimum", "maximum", "load")),
        tuple(filter(None, design["periods"])),
        Stock(*stock, each(held, "rates")) if held else None,
    )


def case(seed):
    shape = "tifn" if seed % 4 == 3 else "triangular"
    design, switches = random_design(seed, LEVELS[shape].size)
    return design, switches, shape, lexfront.load(scenario_from(design, shape).problem(), **switches)


def seeds(quick, slow):
    return [*quick, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(slow) if seed not in quick)]


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", seeds(range(12), 60))
def test_the_optimum_is_that_of_the_reference(seed, tmp_path):
    design, switches, shape, problem = case(seed)
    if seed % 2 and all("amount" in row for row in design["supply"]):
        write_tables(scenario_from(design, shape), tmp_path / "tables")
        problem = lexfront.load(tmp_path / "tables", shape=shape, **switches)
    weights = {"co2": 0.5} | ({"shortage": 12} if switches["shortage"] else {})
    expected = least_level(design, switches, weights | {"cost": 1}, LEVELS[shape])
    result = lexfront.solve(problem, "cost", weights=weights)
    if expected is None:
        assert result.status == "infeasible"
    else:
        levels = result[0].levels
        assert levels["cost"] + sum(w * levels[name] for name, w in weights.items()) == pytest.approx(expected, 1e-6)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", seeds(range(12, 18), 60))
def test_the_flows_of_an_optimum_tell_the_rest(seed, tmp_path):
    _, switches, _, problem = case(seed)
    result = lexfront.solve(problem, "cost", weights={"co2": 0.5} | ({"shortage": 12} if switches["shortage"] else {}))
    if result.status == "infeasible":
        return
    point = result[0]
    result.save(tmp_path / "plan.xlsx")
    audit = lexfront.check(problem, tmp_path / "plan.xlsx", tolerance=1e-6)
    assert audit.feasible
    assert audit.levels == pytest.approx(point.levels, 1e-6)


@pytest.mark.parametrize("seed", seeds(range(10), 60))
def test_a_model_file_keeps_the_whole_design(seed, tmp_path):
    problem = case(seed)[3]
    lexfront.save(problem, tmp_path / "a.json")
    again = lexfront.load(tmp_path / "a.json")
    assert fingerprint(again) == fingerprint(problem)
    ours, theirs = network_of(problem), network_of(again)
    assert (ours.routes, ours.roles, ours.design.periods) == (theirs.routes, theirs.roles, theirs.design.periods)
    assert ours.design.subjects == theirs.design.subjects
    for part in ("sites", "stock", "vehicles", "choices"):
        one, other = getattr(ours.design, part), getattr(theirs.design, part)
        assert (one.labels, list(one.variables)) == (other.labels, list(other.variables))


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", seeds(range(20), 100))
@pytest.mark.filterwarnings("ignore:tables do not hold every choice")
def test_a_problem_comes_back_from_its_tables(seed, tmp_path):
    design, switches = random_design(seed, 3)
    for row in design["supply"]:
        row.setdefault("amount", 90)  # Tables have no source without one.
        if row["product"]:
            row.pop("rates", None)  # A route that products share has one rate for all of them.
    problem = lexfront.load(scenario_from(design, "triangular").problem(), **switches)
    network = network_of(problem)
    lexfront.convert(problem, tmp_path / "tables")
    again = lexfront.load(tmp_path / "tables", **switches_of(problem, network))
    assert difference(problem, network, again, network_of(again)) is None


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", seeds(range(4), 40))
def test_derived_limits_lose_nothing_when_shipping_pays(seed):
    design, switches = random_design(seed, 3)
    switches |= {"shortage": False, "single_source": True}
    for row in design["supply"]:
        row.setdefault("amount", np.array([30, 30, 30]))
    for row in design["routes"]:
        row["rates"]["cost"] = np.full(3, row["rates"]["cost"][0] - 12)
    for row in design["supply"] + design["depots"]:
        row.pop("rates", None)
    problem = lexfront.load(scenario_from(design, "triangular").problem(), **switches)
    # A negative rate multiplies the opposite end of a flow, which leaves a symmetric level as it is.
    expected = least_level(design, switches, {"cost": 1}, LEVELS["triangular"])
    result = lexfront.solve(problem, "cost", weights={"co2": 1e-7})
    if expected is None:
        assert result.status == "infeasible"
    else:
        assert result[0].levels["cost"] == pytest.approx(expected, 1e-5, 1e-3)


def test_rates_shortages_periods_and_stock_need_no_side_rows():
    scenario = generate_scenario(3, 5, periods=4, products=2, seed=3)
    supply = replace(scenario.supply, rates={"cost": scenario.supply.amounts / 100})
    demand = replace(scenario.demand, rates={"cost": np.tile([30.0, 35, 40, 45, 50], (40, 1))})
    problem = replace(scenario, supply=supply, demand=demand).problem()
    assert layers_of(problem).side.upper.size == 0
    flow, highs = (lexfront.solve(problem, back_end=name)[0] for name in ("flow", "highs"))
    assert flow.levels == pytest.approx(highs.levels)
    assert {name.split()[0] for name in flow.variables} >= {"stock", "unmet"}


@pytest.mark.parametrize("options", [{}, {"depots": 2, "products": 2, "conveyances": 2}, {"geographic": True}])
def test_generated_designs_have_plans(options):
    problem = lexfront.generate(4, 5, sites=True, periods=3, shape="triangular", **options)
    assert 0 < sum(name.startswith("open ") for name in lexfront.solve(problem)[0].variables) < 4
    assert lexfront.solve(lexfront.generate(2, 5, periods=6, **options)).status == "complete"


def two_sources(periods=(None,), demands=(30,), least=0, stock=()):
    ones = np.ones(3)
    return scenario_from(
        {
            "size": 3,
            "periods": periods,
            "supply": [{"place": place, "amount": 20 * ones, "minimum": least * ones} for place in "AB"],
            "demand": [{"place": "X", "period": t, "amount": d * ones} for t, d in zip(periods, demands, strict=True)],
            "routes": [{"source": place, "destination": "X", "rates": {"cost": 1, "co2": 2}} for place in "AB"],
            "capacity": [],
            "depots": [],
            "stock": stock,
        },
        "triangular",
    ).problem()


@pytest.mark.parametrize(
    ("tables", "switches", "words"),
    [
        ({}, {"max_open": {"sources": 1}}, ["at most 1 open source (--max-open sources=1)", "sources=2 there is"]),
        ({}, {"single_source": True}, ["just one route for X (--single-source)"]),
        ({"least": 18}, {"exact_demand": True}, ["an open site must move, at A and B"]),
        ({"periods": ["May", "June"], "demands": [10, 50], "least": 1}, {}, ["X in June is 50", "10 short"]),
        (
            {"periods": ["May", "June"], "demands": [10, 50], "stock": [{"place": "X", "maximum": 4}]},
            {},
            ["X in June is 50", "the storage of X in May", "6 short"],
        ),
    ],
)
def test_what_leaves_no_plan_is_named(tables, switches, words):
    result = lexfront.solve(lexfront.load(two_sources(**tables), **switches))
    assert result.status == "infeasible"
    assert all(word in " ".join(result.notes) for word in words), result.notes


def test_a_spread_reaches_the_amounts_of_sites_and_spares_their_count():
    problem = lexfront.load(two_sources(demands=[19]), max_open={"sources": 1})
    assert lexfront.solve(lexfront.load(problem, spread={"supply": "10%"})).status == "infeasible"
    assert lexfront.solve(lexfront.load(problem, spread={"*": "1%"})).status == "complete"


def test_check_opens_the_sites_that_ship():
    audit = lexfront.check(two_sources(least=5), {"A->X": 20, "B->X": 10})
    assert audit.feasible
    assert not lexfront.check(two_sources(demands=[22], least=5), {"A->X": 20, "B->X": 2}).feasible


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", seeds([2], 8))
def test_the_lexicographic_order_is_never_dearer_and_closed_sites_ship_nothing(seed):
    problem = case(4 * seed)[3]
    weights = dict.fromkeys(problem.objectives.names[1:], 1)
    plain, ranked = (lexfront.solve(lexfront.load(problem, order=order), "cost", weights=weights) for order in ORDERS)
    if len(plain):
        assert sum(ranked[0].levels.values()) <= sum(plain[0].levels.values()) * (1 + 1e-5)
        closed = {place for place, _ in network_of(problem).design.sites.labels}
        closed -= {name.removeprefix("open ") for name in ranked[0].variables}
        flows = [name for name in ranked[0].variables if not name.startswith("chosen ")]
        assert not [name for name in flows for place in closed if f"{place}->" in name]


@pytest.mark.slow
def test_a_front_with_stock_is_right_whether_its_solves_start_warm_or_cold():
    problem = lexfront.generate(4, 60, periods=12, seed=1)
    for point in lexfront.front(problem, solves=5, jobs=1, back_end="flow"):
        limit = {"time": point.levels["time"] * (1 + 1e-9)}
        best = lexfront.solve(problem, "cost", level_bounds=limit, weights={"time": 1e-6}, back_end="highs")[0]
        assert best.levels["cost"] == pytest.approx(point.levels["cost"], 1e-5)
