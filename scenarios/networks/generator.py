"""Seeded random transportation scenarios that are feasible by construction."""

from collections.abc import Callable

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.numbers.shapes import shape_named
from lexfront.exact.settings import require_count
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.networks.geography import Geography
from lexfront.scenarios.networks.transport import ROLES, Amounts, Labels, Scenario

_OBJECTIVES = ("cost", "time", "emissions", "risk")
_SPARE_SUPPLY, _SPARE_CAPACITY = 1.05, 1.3
_GEOGRAPHIC_SPARE = 1.1
"""Of supply and of capacity: little enough that the best sources and conveyances run out."""
_CENTS = 100
"""Geographic data are drawn as whole hundredths, so that rounding cannot cost feasibility."""


def generate_scenario(
    sources: int,
    destinations: int,
    conveyances: int = 0,
    objectives: int = 2,
    fixed_charge: bool = False,
    seed: int = 0,
    shape: str = "tifn",
    geographic: bool = False,
) -> Scenario:
    """A complete network with whole-number data and independent objectives, or a `geographic` one with decimals.

    Each step from one parameter to the next is at least as large in total supply, and in total capacity, as in total
    demand. Shipping each step in proportion is therefore a feasible plan.
    """
    sources, destinations = require_count("sources", sources), require_count("destinations", destinations)
    objectives, conveyances = require_count("objectives", objectives), require_count("conveyances", conveyances, 0)
    seed = require_count("seed", seed, 0)
    counts = (sources, destinations, conveyances)[: 3 if conveyances else 2]
    columns = sources * destinations * max(1, conveyances) * (2 if fixed_charge else 1)
    within_limit("variables", columns)
    within_limit("terms", columns * (objectives + len(counts)))
    random, family = np.random.default_rng(seed), shape_named(shape)

    geography = Geography(random, sources, destinations, conveyances) if geographic else None
    scale = _CENTS if geographic else 1

    def numbers(count: int, low: int, high: int, draw: Callable[[Geography], Floats]) -> Floats:
        """In units of 1 / `scale`: around what the geography draws, or without one from `low` to `high`."""
        centres = (np.round(draw(geography) * scale) if geography else random.integers(low, high + 1, count))[:, None]
        steps = np.ceil(centres * random.uniform(0.1, 0.9, (count, family.size)) / family.size).cumsum(axis=1)
        return np.asarray(centres + steps - steps[:, [family.size // 2]])

    demand = numbers(destinations, 20, 100, Geography.demand)

    def shares(count: int, spare: float) -> Floats:
        parts = random.uniform(1, 3, (count, 1)) * random.uniform(0.7, 1.3, (count, family.size))
        steps = np.diff(demand.sum(axis=0), prepend=0) * spare * parts / parts.sum(axis=0)
        # Rounding the running totals, not each share, keeps the total what it should be.
        return np.asarray(np.diff(np.ceil(steps.cumsum(axis=0)), axis=0, prepend=0).cumsum(axis=1))

    supply, capacity = (_GEOGRAPHIC_SPARE, _GEOGRAPHIC_SPARE) if geographic else (_SPARE_SUPPLY, _SPARE_CAPACITY)
    amounts = [shares(sources, supply), demand, *([shares(conveyances, capacity)] if conveyances else [])]
    places = tuple(
        Amounts(tuple(f"{letter}{i + 1}" for i in range(len(table))), None, table / scale)
        for letter, table in zip("SDC", amounts, strict=False)
    )
    routes = np.indices(counts).reshape(len(counts), -1).T
    names = tuple(_OBJECTIVES[r] if r < len(_OBJECTIVES) else f"objective{r + 1}" for r in range(objectives))
    per_unit = {name: numbers(len(routes), 10, 100, Geography.rates) / scale for name in names}
    fixed = {name: numbers(len(routes), 400, 2400, Geography.charges) / scale for name in names if fixed_charge}
    title = f"{'geographic' if geographic else 'generated'}-{'x'.join(map(str, counts))}-{seed}"
    labels = {c: Labels(t.places, codes) for c, t, codes in zip(ROLES.values(), places, routes.T, strict=False)}
    return Scenario(
        title, family, places[0], places[1], places[2] if conveyances else None, None, labels, names, per_unit, fixed
    )
