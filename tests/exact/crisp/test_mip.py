from itertools import combinations, permutations

import numpy as np
import pytest

import lexfront
from lexfront import Model


def one_machine(lengths, big_m):
    """Jobs in some order, by the usual big-M rows, and the least sum of their starts by trying every order."""
    model = Model()
    starts = [model.continuous(f"s{i}") for i in range(len(lengths))]
    for i, j in combinations(range(len(lengths)), 2):
        first = model.binary(f"y{i}_{j}")
        model.constrain(starts[i] + lengths[i] <= starts[j] + big_m * (1 - first))
        model.constrain(starts[j] + lengths[j] <= starts[i] + big_m * first)
    model.minimize("waiting", sum(starts))
    return model, min(np.cumsum(order)[:-1].sum() for order in permutations(lengths))


@pytest.mark.parametrize("big_m", [1e6, 1e10])
def test_big_m_rows_are_tightened(big_m):
    model, best = one_machine([3.27, 8, 5.5, 1.01, 4, 9], big_m)
    (point,) = lexfront.solve(model)
    assert point.proven and point.levels["waiting"] == pytest.approx(best, abs=1e-9)
    overlapping = {**point.variables, "s1": point["s1"] - 0.01}
    assert not lexfront.check(model, overlapping).feasible


def test_what_cannot_be_decided_names_the_row(monkeypatch):
    monkeypatch.setattr("lexfront.exact.crisp.mip.branch_and_bound._MOST_NODES", 1)
    model, best = one_machine([3, 8, 5, 1, 4, 9, 2, 2], 1e10)
    result = lexfront.solve(model)
    assert result.status in ("complete", "failed") and not any(point.proven for point in result)
    assert "double precision cannot decide: the constraint 'c1' has coefficients from 1 to 1e+10" in result.notes[-1]
    assert all(point.levels["waiting"] * (1 - point.gap) <= best for point in result)


@pytest.mark.parametrize("big_m", [1e4, 1e9])
@pytest.mark.parametrize("periods", [2, 14])
def test_lot_sizing_agrees_with_dynamic_programming(periods, big_m):
    """The first set-up is forced, which must not be taken for granted in cutting its M."""
    demands, model, stock, cost = np.random.default_rng(periods).integers(10, 80, periods), Model(), 0, 0
    for t, demand in enumerate(demands):
        made, kept, set_up = model.continuous(f"x{t}"), model.continuous(f"s{t}"), model.binary(f"y{t}")
        model.constrain(stock + made - kept == demand)
        model.constrain(made <= big_m * set_up)
        stock, cost = kept, cost + 100 * set_up + kept
    model.minimize("cost", cost)
    best = [0]
    for t in range(1, periods + 1):
        best.append(min(best[s] + 100 + np.arange(t - s) @ demands[s:t] for s in range(t)))
    (point,) = lexfront.solve(model)
    assert point.proven and point.levels["cost"] == pytest.approx(best[-1])
