"""Seeded random transportation scenarios that are feasible by construction."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.numbers.shapes import shape_named
from lexfront.exact.settings import require_count
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.networks.geography import Geography
from lexfront.scenarios.networks.transport import Amounts, Labels, Scenario, Stock

_OBJECTIVES = ("cost", "time", "emissions", "risk")
_SPARE_SUPPLY, _SPARE_CAPACITY = 1.05, 1.3
_GEOGRAPHIC_SPARE = 1.1
"""Of supply and of capacity: little enough that the best sources and conveyances run out."""
_AMPLE = 3.0
"""With sites, supply is so many times the demand."""
_OPENING = 0.5
"""Opening a site costs as much as carrying this share of an equal part of the demand: some then stay closed."""
_SEASON = 0.3
"""The share by which demand swings about its mean."""
_HOLDING = 20
"""Holding a unit for a period costs so many times less than carrying it."""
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
    depots: int = 0,
    products: int = 0,
    sites: bool = False,
    periods: int = 0,
) -> Scenario:
    """A complete network with whole-number data and independent objectives, or a `geographic` one with decimals.

    Each step from one parameter to the next is at least as large in total supply, and in total capacity, as in total
    demand. Shipping each step in proportion is therefore a feasible plan. That holds for each product, and for the
    depots' throughput. With depots, every unit is carried twice: to a depot, and from it. With periods, the steps are
    those of the highest mean demand from the first period on, so that stock must be built up for the peak.
    """
    sources, destinations = require_count("sources", sources), require_count("destinations", destinations)
    objectives, conveyances = require_count("objectives", objectives), require_count("conveyances", conveyances, 0)
    seed = require_count("seed", seed, 0)
    depots, products = require_count("depots", depots, 0), require_count("products", products, 0)
    tiers = (sources, depots, destinations) if depots else (sources, destinations)
    modes, kinds = max(1, conveyances), max(1, products)
    routes = sum(starts * ends for starts, ends in pairwise(tiers)) * modes
    times = max(1, periods := require_count("periods", periods, 0))
    columns = routes * times * (kinds + fixed_charge * (2 if kinds > 1 else 1))
    within_limit("variables", columns)
    within_limit("constraints", (sum(tiers) * kinds + conveyances + depots) * times)
    within_limit("terms", columns * (objectives + len(tiers) + bool(conveyances)))
    random, family = np.random.default_rng(seed), shape_named(shape)

    geography = Geography(random, tiers, conveyances, products) if geographic else None
    scale = _CENTS if geographic else 1

    def numbers(count: int, low: int, high: int, draw: Callable[[Geography], Floats]) -> Floats:
        """In units of 1 / `scale`: around what the geography draws, or without one from `low` to `high`."""
        centres = (np.round(draw(geography) * scale) if geography else random.integers(low, high + 1, count))[:, None]
        steps = np.ceil(centres * random.uniform(0.1, 0.9, (count, family.size)) / family.size).cumsum(axis=1)
        return np.asarray(centres + steps - steps[:, [family.size // 2]])

    demand = numbers(destinations * kinds, 20, 100, Geography.demand)
    by_period = _in_season(random, demand, periods) if periods else demand[None]
    steps = np.diff(by_period.reshape(times, kinds, destinations, -1).sum(axis=2), prepend=0)
    totals = (steps.cumsum(axis=0) / np.arange(1, times + 1)[:, None, None]).max(axis=0).cumsum(axis=1)

    def shares(count: int, total: Floats, spare: float) -> Floats:
        parts = random.uniform(1, 3, (count, 1)) * random.uniform(0.7, 1.3, (count, family.size))
        steps = np.diff(total, prepend=0) * spare * parts / parts.sum(axis=0)
        # Rounding the running totals, not each share, keeps the total what it should be.
        return np.asarray(np.diff(np.ceil(steps.cumsum(axis=0)), axis=0, prepend=0).cumsum(axis=1))

    def table(letter: str, amounts: Floats, by_product: bool = False) -> Amounts:
        if not by_product:
            return Amounts(_numbered(letter, len(amounts)), None, amounts / scale)
        places = _numbered(letter, len(amounts) // kinds)
        return Amounts(places * kinds, tuple(name for name in _numbered("P", kinds) for _ in places), amounts / scale)

    spare, room = (_GEOGRAPHIC_SPARE, _GEOGRAPHIC_SPARE) if geographic else (_SPARE_SUPPLY, _SPARE_CAPACITY)
    spare = _AMPLE if sites else spare
    supply = table("S", np.vstack([shares(sources, total, spare) for total in totals]), products > 0)
    capacity = table("C", shares(conveyances, totals.sum(axis=0) * (len(tiers) - 1), room)) if conveyances else None
    throughput = table("H", shares(depots, totals.sum(axis=0), room)) if depots else None
    names = tuple(_OBJECTIVES[r] if r < len(_OBJECTIVES) else f"objective{r + 1}" for r in range(objectives))
    per_unit = {name: numbers(routes, 10, 100, Geography.rates) / scale for name in names}
    fixed = {name: numbers(routes, 400, 2400, Geography.charges) / scale for name in names if fixed_charge}
    size = "x".join(str(count) for count in (sources, destinations, conveyances) if count)
    size += f"-{depots}-depots" * bool(depots) + f"-{products}-products" * bool(products)
    size += "-sites" * sites + f"-{periods}-periods" * bool(periods)
    title, labels = f"{'geographic' if geographic else 'generated'}-{size}-{seed}", _routes(tiers, conveyances)
    wanted = table("D", demand, products > 0)
    scenario = Scenario(title, family, supply, wanted, capacity, throughput, labels, names, per_unit, fixed)
    if sites:
        units = _OPENING * times * totals[:, family.size // 2].sum() / scale / sources
        costs = {name: np.round(numbers(sources, 10, 100, _flat(random, sources)) * units / scale) for name in names}
        supply = replace(supply, fixed={name: np.tile(own, (kinds, 1)) for name, own in costs.items()})
        scenario = replace(scenario, supply=supply)
    if not periods:
        return scenario
    timeline, places = _numbered("T", periods), _numbered("D", destinations)
    subjects = [(place, product, period) for period in timeline for place, product, _ in wanted.subjects]
    wanted = wanted.rearranged(subjects, np.tile(np.arange(len(demand)), periods))
    holding = {name: numbers(destinations, 10, 100, _flat(random, destinations)) / (scale * _HOLDING) for name in names}
    stock = Stock(
        places, None, np.zeros((destinations, family.size)), np.full((destinations, family.size), np.nan), holding
    )
    demands = replace(wanted, amounts=by_period.reshape(-1, family.size) / scale)
    return replace(scenario, demand=demands, periods=timeline, stock=stock)


def _flat(random: np.random.Generator, count: int) -> Callable[[Geography], Floats]:
    """Numbers that owe nothing to the geography."""
    return lambda _: random.uniform(10, 100, count)


def _in_season(random: np.random.Generator, demand: Floats, periods: int) -> Floats:
    """The demand in each period: low at first, highest after the middle, and each with some chance in it."""
    season = 1 - _SEASON * np.cos(1.5 * np.pi * np.arange(periods) / max(1, periods - 1))
    factors = season[:, None, None] * random.uniform(0.9, 1.1, (periods, len(demand), 1))
    return np.asarray(np.ceil(np.diff(demand, prepend=0) * factors).cumsum(axis=2))


def _numbered(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{i + 1}" for i in range(count))


def _routes(tiers: tuple[int, ...], conveyances: int) -> dict[str, Labels]:
    """Every route from each tier of places to the next."""
    legs = [np.indices((starts, ends, max(1, conveyances))).reshape(3, -1) for starts, ends in pairwise(tiers)]
    depots = _numbered("H", sum(tiers[1:-1]))
    if depots:
        legs[1] += np.array([[tiers[0]], [len(depots)], [0]])
    starts, ends, modes = np.hstack(legs)
    labels = {
        "source": Labels(_numbered("S", tiers[0]) + depots, starts),
        "destination": Labels(depots + _numbered("D", tiers[-1]), ends),
    }
    return labels | ({"conveyance": Labels(_numbered("C", conveyances), modes)} if conveyances else {})
