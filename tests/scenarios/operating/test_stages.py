"""Shipments for random known data, beside a reference that has no lexfront."""

import json
import pickle

import numpy as np
import pytest

import lexfront
from lexfront.api.chosen_plans import chosen_plans
from lexfront.exact.clock import Clock
from lexfront.scenarios.operating import operation
from tests.designs import random_design
from tests.dispatching import Stages, random_week
from tests.scenarios.networks.test_designs import scenario_from, seeds

pytestmark = pytest.mark.filterwarnings("ignore::lexfront.InputWarning")


def continuous(design, switches):
    """Without the whole numbers that follow the data, so that the network simplex has its turn."""
    routes = [{key: cell for key, cell in row.items() if key != "fixed"} for row in design["routes"]]
    return design | {"routes": routes}, switches | {"whole_units": False}


def plan_of(problem, likely):
    """Any plan will do, so it is found for less demand if need be."""
    loose = lexfront.load(problem, likely=likely, shortage=True)
    found = lexfront.solve(loose, weights={"shortage": 50, "co2": 1}, mip_gap=0.2, jobs=1)
    variables = found[0].variables if found else {}
    kept = {name: value for name, value in variables.items() if name in problem.variables.position}
    return {name: list(getattr(value, "parameters", [value] * problem.shape.size)) for name, value in kept.items()}


@pytest.mark.parametrize("seed", seeds(range(16), 300))
def test_shipments_are_feasible_and_as_good_as_the_reference_in_every_stage(seed, tmp_path):
    shape, size = ("tifn", 5) if seed % 4 == 3 else ("triangular", 3)
    design, switches = random_design(seed, size)
    design, switches = continuous(design, switches) if seed % 2 else (design, switches)
    problem = lexfront.load(scenario_from(design, shape).problem(), **switches)
    plan, any_route = plan_of(problem, likely=seed % 3 > 0), seed % 5 == 0
    if seed % 7 < 4:  # With no route to one customer, the second stage has work to do.
        plan = {name: value for name, value in plan.items() if "->D1" not in name or name.startswith("chosen")}
    weights = dict(zip(problem.objectives.names, (1, 0.1 + seed % 7, 2), strict=False))
    (tmp_path / "plan.json").write_text(json.dumps({"variables": plan, "trade": weights}))
    week, actual = random_week(design, seed)

    found = lexfront.dispatch(problem, tmp_path / "plan.json", actual, any_route=any_route)

    reference = Stages(week, switches, plan)
    costs = reference.stage_costs(weights)
    costs = costs[::2] if any_route else costs
    least = reference.least(costs)
    assert found.proven
    assert bool(found.broken) == (least is None)
    values = reference.vector(found.variables | {f"unmet {name}": short for name, short in found.unmet.items()})
    for name, value in found.objectives.items():
        assert value == pytest.approx(reference.vector(reference.costs[name]) @ values + reference.constants[name])
    assert sum(found.off_plan.values()) == pytest.approx(reference.stage_costs(weights)[1] @ values)
    if least is not None:
        assert reference.admits(values)
        assert np.array(costs) @ values == pytest.approx(least, rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("any_route", [False, True])
@pytest.mark.parametrize("options", [{}, {"depots": 3}, {"periods": 3}, {"products": 2}, {"sites": True}])
def test_the_network_simplex_alone_agrees_with_the_program(options, any_route, monkeypatch):
    problem = lexfront.generate(4, 9, geographic=True, **options)
    plan = lexfront.solve(problem, priority=["cost"], mip_gap=0.2, jobs=1)
    made = pickle.loads(pickle.dumps(operation.Operation(problem, chosen_plans(problem, plan)[0], any_route)))
    lowest, highest = made.uncertain.parameters[:, [0, -1]].T
    draws = np.random.default_rng(0).uniform(0.3 * lowest, 1.7 * highest, (5, lowest.size))
    with monkeypatch.context() as patch:
        patch.delattr(operation, "solve_by_program")
        by_flows = [made.ship_for(made.uncertain.data(values), Clock()) for values in draws]
    monkeypatch.setattr(operation.StagedFlows, "solve", lambda *_: None)
    for values, found in zip(draws, by_flows, strict=True):
        other = made.ship_for(made.uncertain.data(values), Clock())
        assert not found.broken
        assert [found.shortage, *found.objectives] == pytest.approx([other.shortage, *other.objectives])
