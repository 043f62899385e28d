from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import lexfront
from lexfront.exact.back_ends.highs.highs_solver import HighsSolver
from lexfront.exact.back_ends.highs.weighted import WeightedStages
from lexfront.exact.charge_bounds.lagrangian import LagrangianBound
from lexfront.exact.charge_bounds.single_node import solve_nodes
from lexfront.exact.charge_bounds.whole_flows import WholeFlows
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.offsets import centred
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.scenarios.networks.generator import generate_scenario

pytestmark = pytest.mark.slow

FREE = np.full(2, np.inf)


def instance_of(scenario, whole=False):
    return Instance(centred(lexfront.load(scenario.problem(), whole_units=whole)), Settings())


def crisp(scenario, divisor=1):
    def middle(table):
        return np.repeat(table[:, [table.shape[1] // 2]], table.shape[1], axis=1)

    return replace(
        scenario,
        supply=replace(scenario.supply, amounts=np.ceil(middle(scenario.supply.amounts) / divisor)),
        demand=replace(scenario.demand, amounts=np.floor(middle(scenario.demand.amounts) / divisor)),
        capacity=scenario.capacity
        and replace(scenario.capacity, amounts=np.ceil(middle(scenario.capacity.amounts) / divisor)),
        per_unit={name: middle(table) for name, table in scenario.per_unit.items()},
        fixed={name: middle(table) for name, table in scenario.fixed.items()},
    )


def optimum(instance, weights, ceilings=FREE, whole=True):
    """SciPy's levels on the usual formulation."""
    compiled = HighsSolver(instance).compiled
    program, levels = compiled.program, compiled.costs[:, 0]
    rows = [
        LinearConstraint(program.matrix, program.row_lower, program.row_upper),
        LinearConstraint(levels, ub=ceilings),
    ]
    bounds, options = Bounds(program.lower, program.upper), {"mip_rel_gap": 0}
    found = milp(
        weights @ levels, constraints=rows, integrality=program.integer * whole, bounds=bounds, options=options
    )
    return levels @ found.x


def changed(scenario, table, change):
    return replace(scenario, **{table: {name: change(costs) for name, costs in getattr(scenario, table).items()}})


def first_route(value, costs):
    return np.vstack([np.full(costs.shape[1], value), costs[1:]])


def limited(scenario):
    none = np.full_like(scenario.fixed["cost"], np.nan)
    return replace(scenario, minimum=first_route(3, none), maximum=first_route(11, none)[::-1])


AWKWARD = {
    "plain": ({}, lambda s: s),
    "decimals": ({"geographic": True}, lambda s: s),
    "whole decimals": ({"geographic": True}, lambda s: s),
    "solid": ({"conveyances": 2}, lambda s: s),
    "depots": ({"depots": 2}, lambda s: s),
    "crisp": ({}, crisp),
    "limits": ({}, limited),
    "crisp limits": ({}, lambda s: limited(crisp(s))),
    "negative rates": ({}, lambda s: changed(s, "per_unit", lambda costs: costs - 50)),
    "negative charge": ({}, lambda s: changed(s, "fixed", lambda costs: first_route(-500, costs))),
    "huge": ({}, lambda s: changed(s, "fixed", lambda costs: first_route(1e9, costs))),
}


@pytest.mark.parametrize("seed", [1])
@pytest.mark.parametrize("kind", AWKWARD)
def test_no_bound_passes_the_optimum(kind, seed):
    options, change = AWKWARD[kind]
    scenario = generate_scenario(2 if options else 3, 3, fixed_charge=True, shape="triangular", seed=seed, **options)
    instance = instance_of(change(scenario), whole=kind.startswith("whole"))
    floor, weights = LagrangianBound(instance.layers), np.array([1, 0.01])
    cheapest, quickest = optimum(instance, weights), optimum(instance, weights[::-1])
    ceilings = np.array([np.inf, (cheapest[1] + quickest[1]) / 2 + 1e-3])
    for limits, levels in ((FREE, cheapest), (ceilings, optimum(instance, weights, ceilings))):
        bound, best = floor.of(weights, limits, np.inf, Clock()), weights @ levels
        assert -np.inf < bound <= best + 1e-9 * abs(best)


def test_the_bound_is_well_above_the_linear_relaxation_and_repeats():
    instance, weights = instance_of(generate_scenario(10, 10, fixed_charge=True, shape="triangular")), np.ones(2)
    floor = LagrangianBound(instance.layers)
    bound = floor.of(weights, FREE, np.inf, Clock())
    assert bound > 1.04 * optimum(instance, weights, whole=False).sum()
    assert floor.of(weights, FREE, np.inf, Clock().within(0)) == -np.inf
    assert floor.of(weights, FREE, np.inf, Clock()) == bound


@pytest.mark.parametrize("seed", range(40))
def test_a_node_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    sign, capacity = random.choice([1.0, 1.0, -1.0], 5), random.integers(1, 5, 5)
    rate, charge = random.integers(-4, 9, 5) / 3, random.integers(0, 9, 5) * 1.0
    flows = np.array(list(product(*map(range, capacity + 1))))
    supply, flow = random.choice(flows) @ sign, np.zeros(5)
    best = (flows @ rate + (flows > 0) @ charge)[flows @ sign == supply].min()
    value = solve_nodes(np.array([0, 5]), np.array([supply]), sign, capacity * 1.0, rate, charge, np.arange(5), flow)
    assert value == pytest.approx(best) == flow @ rate + (flow > 0) @ charge and flow @ sign == supply


@pytest.mark.parametrize("seed", range(4))
def test_whole_flows_reach_the_optimum(seed):
    instance = instance_of(crisp(generate_scenario(4, 5, fixed_charge=True, seed=seed), 10))
    compiled, weights = HighsSolver(instance).compiled, np.array([1, 0.37])
    stages = WeightedStages(compiled, Scalarisation(0, tuple(weights), (None, None)), 1)
    found = WholeFlows.of(instance, compiled).solve(Simplex(), compiled.program, stages, Effort(), Clock(), None)
    assert found.note is None and compiled.program.admits(found.dense(len(compiled.program.lower)))
    assert found.costs[0] * stages.units[0] == pytest.approx(weights @ optimum(instance, weights))


@pytest.mark.parametrize("conveyances", [0, 2])
def test_whole_units_keep_the_formulation_exact_with_side_rows_and_a_bound(conveyances):
    instance = instance_of(crisp(generate_scenario(3, 4, conveyances, fixed_charge=True, seed=2), 10), whole=True)
    solver, weights = HighsSolver(instance), np.array([1, 0.0])
    ceiling = (optimum(instance, weights)[1] + optimum(instance, weights[::-1])[1]) / 2
    asked = Scalarisation(0, tuple(weights), (None, float(ceiling)))
    program, stages = solver._bounded(asked, None)[0], WeightedStages(solver.compiled, asked, 1)
    whole = WholeFlows.of(instance, solver.compiled)
    found = whole.solve(Simplex(), program, stages, Effort(), Clock(), None)
    assert whole.is_exact_for(program) and found.note is None
    assert found.costs[0] * stages.units[0] == pytest.approx(optimum(instance, weights, [np.inf, ceiling])[0])


def test_whole_flows_are_refused_where_they_are_not_exact():
    plain, solid = (generate_scenario(3, 3, conveyances, fixed_charge=True) for conveyances in (0, 2))
    for instance in map(instance_of, (plain, crisp(solid, 10), limited(crisp(plain, 10)))):
        assert WholeFlows.of(instance, HighsSolver(instance).compiled) is None
    instance = instance_of(crisp(plain, 10))
    compiled = HighsSolver(instance).compiled
    whole, program = WholeFlows.of(instance, compiled), compiled.program
    assert whole.is_exact_for(program)
    assert not whole.is_exact_for(replace(program, row_upper=np.append(program.row_upper[:-1], 1e3)))


def test_a_whole_flow_stays_below_a_maximum_that_is_not_whole():
    routes = {("A", "X"): {"cost": 1, "cost (fixed)": 1, "maximum": 7.6}, ("B", "X"): {"cost": 5, "cost (fixed)": 1}}
    instance = Instance(lexfront.transportation({"A": 20, "B": 20}, {"X": 9.5}, routes, whole_units=True), Settings())
    compiled = HighsSolver(instance).compiled
    stages = WeightedStages(compiled, Scalarisation(0, (1.0,), (None,)), 1)
    found = WholeFlows.of(instance, compiled).solve(Simplex(), compiled.program, stages, Effort(), Clock(), None)
    assert found.note is None and found.costs[0] * stages.units[0] == pytest.approx(7 + 5 * 3 + 2)
