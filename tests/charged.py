"""Small networks with fixed charges, on which the search and its bound can be set beside a proof."""

import math
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import lexfront
from lexfront.exact.crisp.solution import AT_LIMIT, Solution
from lexfront.exact.solving.tasks import Status
from lexfront.hybrid import charges
from lexfront.hybrid.charges.charge_solver import ChargeSolver

KINDS = ("plain", "limits", "depots", "conveyances")


class Trial(NamedTuple):
    """Weighted levels."""

    searched: float
    bound: float
    optimum: float


def network(seed):
    """Decimals, ties and a prohibitive charge, in any unit. The seed's digits choose the kind, and whether the amounts
    are fuzzy and whether they must be whole."""
    random, kind, fuzzy, whole = np.random.default_rng(seed), KINDS[seed % 4], seed // 4 % 2, seed // 8 % 2
    sources, sinks = (["A", "B"], ["U", "V", "W"]) if fuzzy else (["A", "B", "C"], ["U", "V", "W", "X", "Y", "Z"])
    money = 10.0 ** random.integers(-3, 7)

    def number(low, high, unit=1.0):
        middle = random.integers(10 * low, 10 * high) / 10
        ends = (middle * random.uniform(0.6, 1), middle, middle * random.uniform(1, 1.4))
        return tuple(round(end, 1) * unit for end in ends) if fuzzy else middle * unit

    ends = [(source, sink) for source in sources for sink in sinks]
    if kind == "depots":
        ends = [*ends[1::2], *((source, "Hub") for source in sources), *(("Hub", sink) for sink in sinks)]
    if kind == "conveyances":
        ends = [(*pair, mode) for pair in ends for mode in ("road", "rail")[: 1 + random.integers(2)]]
    routes = {
        pair: {
            "cost": number(1, 9, money),
            "cost (fixed)": number(20, 99, money),
            "time": int(random.integers(1, 6)),
            "time (fixed)": int(random.integers(5, 30)),
        }
        for pair in ends
    }
    routes[ends[-1]]["cost (fixed)"] = money * random.choice([50, 1e6])
    if kind == "limits":
        routes[ends[0]]["minimum"], routes[ends[1]]["maximum"], routes[ends[-3]]["maximum"] = 1.5, 2.25, 3
    problem = lexfront.transportation(
        supply={name: number(40, 45) for name in sources},
        demand={name: number(5, 15) for name in sinks},
        routes=routes,
        shape="triangular",
        **({"depots": {"Hub": 90}} if kind == "depots" else {}),
        **({"capacity": {"road": 200, "rail": 12.5}} if any("rail" in pair for pair in ends) else {}),
    )
    return lexfront.load(problem, whole_units=bool(whole))


def trial(seed):
    """Every other sixteen seeds have an ε, halfway between the objectives' optima. With no time limit, the search makes
    only its first coolings, as it does before a proof."""
    problem = network(seed)
    options = {"weights": {"time": 0}, "jobs": 1}
    if seed // 16 % 2:
        times = [lexfront.solve(problem, priority=name, jobs=1)[0].levels["time"] for name in ("cost", "time")]
        options["level_bounds"] = {"time": sum(times) / 2 + 1e-3}
    with patch.object(charges, "_FEW_SWITCHES", math.inf):
        (proven,) = lexfront.solve(problem, **options)
    assert proven.proven
    with (
        patch.object(charges, "_FEW_SWITCHES", 0),
        patch.object(ChargeSolver, "_exactly", return_value=Solution(Status.LIMIT, note=AT_LIMIT)),
    ):
        found = lexfront.solve(problem, **options)
    if not found:
        return Trial(math.inf, -math.inf, proven.levels["cost"])
    return Trial(cost := found[0].levels["cost"], cost * (1 - found[0].gap), proven.levels["cost"])
