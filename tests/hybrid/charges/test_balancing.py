"""Networks whose demands exceed their supplies in the twelfth digit."""

import numpy as np
import pytest

import lexfront
from lexfront.exact.analysis.conflict import is_infeasible
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp import simplex
from lexfront.exact.settings import Settings
from lexfront.hybrid import charges
from lexfront.hybrid.solvers import solver_for

pytestmark = pytest.mark.slow


def network(side, excess, fuzzy=False):
    random = np.random.default_rng(1)
    supply, demand = random.uniform(10, 50, (2, side))
    demand *= supply.sum() / demand.sum() * (1 + excess)

    def amounts(letter, values):
        return {f"{letter}{i}": (0.9 * x, x, 1.1 * x) if fuzzy else x for i, x in enumerate(values.tolist())}

    routes = {
        (f"S{i}", f"D{j}"): {"cost": int(random.integers(1, 9)), "cost (fixed)": int(random.integers(50, 200))}
        for i, j in np.ndindex(side, side)
    }
    return lexfront.transportation(amounts("S", supply), amounts("D", demand), routes, shape="triangular")


@pytest.mark.parametrize("fuzzy", [False, True])
@pytest.mark.parametrize("excess", [3e-13, 1e-12, 1e-9, 3e-8])
def test_the_conflict_is_settled_once(excess, fuzzy, compiled, monkeypatch):
    calls, reconciled = [], simplex.reconciled
    monkeypatch.setattr(simplex, "reconciled", lambda *given: calls.append(1) or reconciled(*given))
    (point,) = lexfront.solve(network(11, excess, fuzzy), mip_gap=0.5, jobs=1)
    assert point.gap <= 0.5 and len(calls) == 1


def test_the_optimum_is_that_of_the_network_with_enough(compiled, monkeypatch):
    (expected,) = lexfront.solve(network(4, -1e-12), jobs=1)
    monkeypatch.setattr(charges, "_FEW_SWITCHES", 0)
    (point,) = lexfront.solve(network(4, 1e-12), jobs=1)
    assert point.proven and point.levels["cost"] == pytest.approx(expected.levels["cost"], rel=1e-9)


def test_a_real_lack_stays_infeasible_and_no_constraints_are_no_conflict(compiled):
    problem = lexfront.load(network(11, 1e-6, fuzzy=True))
    assert is_infeasible(problem, range(22), Settings(), solver_for, Clock())
    assert not is_infeasible(problem, [], Settings(), solver_for, Clock())
