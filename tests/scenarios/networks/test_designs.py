"""Sites, shortage rates, periods, stock and vehicles, crossed at random, beside a reference that has no lexfront."""

import numpy as np
import pytest

import lexfront
from lexfront.exact.arrays import factorised
from lexfront.exact.numbers.shapes import shape_named
from lexfront.scenarios.networks.transport import COLUMNS, Amounts, Labels, Scenario, Stock
from tests.designs import OBJECTIVES, least_level, random_design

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


@pytest.mark.parametrize("seed", seeds(range(12), 60))
def test_the_optimum_is_that_of_the_reference(seed):
    design, switches, shape, problem = case(seed)
    weights = {"co2": 0.5} | ({"shortage": 12} if switches["shortage"] else {})
    expected = least_level(design, switches, weights | {"cost": 1}, LEVELS[shape])
    result = lexfront.solve(problem, "cost", weights=weights)
    if expected is None:
        assert result.status == "infeasible"
    else:
        levels = result[0].levels
        assert levels["cost"] + sum(w * levels[name] for name, w in weights.items()) == pytest.approx(expected, 1e-6)
