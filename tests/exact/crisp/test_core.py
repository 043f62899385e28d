"""Listing the plans near the relaxation, against trying them all in whole numbers."""

import numpy as np
import pytest
from scipy import sparse

from lexfront.exact.clock import Clock
from lexfront.exact.crisp.highspy_calls import on_own_thread
from lexfront.exact.crisp.matrices import Program
from lexfront.exact.crisp.mip.core_problem import best_in_core
from lexfront.exact.crisp.mip.polish import Part
from lexfront.exact.crisp.stages import Costs

WIDTH = 15
PLANS = (np.arange(2**WIDTH)[:, None] >> np.arange(WIDTH) & 1).astype(float)


def solve(matrix, lower, upper, costs):
    width, clock = matrix.shape[1], Clock()
    program = Program(sparse.csc_array(matrix), lower, upper, np.zeros(width), np.ones(width), np.ones(width, bool))
    part = Part.of(program, program.lower, program.upper)
    return on_own_thread(lambda: best_in_core(part, Costs(list(costs)), clock), clock)


@pytest.mark.parametrize("kind", ["plain", "ties", "decimals", "wide", "constant"])
def test_agrees_with_brute_force(kind):
    random, verdicts = np.random.default_rng(7), set()
    for case in range(24):
        top, rows = 4 if kind == "ties" else 100, random.integers(1, 5)
        matrix, costs = random.integers(-top // 3, top, (rows, WIDTH)), random.integers(-top, top, (2, WIDTH))
        if kind == "wide":
            matrix[:, :3] *= 10**6
            costs[:, 2:5] *= 10**8
        costs[0] *= kind != "constant"
        middle = (matrix.sum(axis=1) * random.uniform(0.1, 0.9, rows)).round()
        lower, upper = middle - random.choice([0, 2, np.inf], rows), middle + random.choice([0, top], rows)
        if case % 6 == 0:  # An odd sum of even numbers: only the relaxation has a plan.
            matrix[0] *= 2
            lower[0] = upper[0] = 2 * middle[0] + 1
        activity = PLANS @ matrix.T
        values = PLANS[((lower <= activity) & (activity <= upper)).all(axis=1)] @ costs.T
        unit = 100 if kind == "decimals" else 1
        found = solve(matrix / unit, lower / unit, upper / unit, costs / unit)
        if found is not None:
            verdicts.add(len(found))
            assert [(costs @ plan).tolist() for plan in found] == values[np.lexsort(values.T[::-1])[:1]].tolist()
    assert verdicts == {0, 1}


def test_too_many_ties_are_left_undecided():
    assert solve(np.full((1, 40), 2.0), np.array([-np.inf]), np.array([41.0]), -np.ones((1, 40))) is None


@pytest.mark.parametrize(("width", "top"), [(400, 300), (900, 1000), (1500, 3000)])
def test_a_wide_knapsack_agrees_with_dynamic_programming(width, top):
    random = np.random.default_rng(width)
    weights, profits, second = random.integers(1, 60, width), *random.integers(1, top, (2, width))
    capacity, scale = weights.sum() // 2, second.sum() + 1
    best = np.zeros(capacity + 1, np.int64)
    for weight, value in zip(weights, profits * scale + second, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    limits = np.array([-np.inf]), np.array([float(capacity)])
    (plan,) = solve(weights[None] * 1.0, *limits, -1.0 * np.array([profits, second]))
    assert weights @ plan <= capacity and (profits @ plan, second @ plan) == divmod(best[-1], scale)


@pytest.mark.parametrize("odd", [1, 52, 53, 119])
def test_more_columns_can_change_than_one_float_has_bits(odd):
    weights, costs = np.full(120, 2.0), np.full(120, 1000.0)
    weights[odd], costs[0] = 1, 0
    (plan,) = solve(weights[None], np.ones(1), np.ones(1), costs[None])
    assert np.flatnonzero(plan).tolist() == [odd]
