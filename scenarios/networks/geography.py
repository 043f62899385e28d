"""Costs that follow from where places are, as in real networks: near routes are cheap in every objective."""

import numpy as np

from lexfront.exact.arrays import Floats

_SIDE = 100.0
"""The side of the square. Rates are then tens, so that two decimals rarely tie."""
_SOURCE_FACTOR = (0.5, 1.5)
"""Wide enough that objectives disagree about which source should serve a destination."""
_ROUTE_FACTOR = (0.8, 1.2)
"""Detours and tolls: narrower, so that distance still matters most."""
_CONVEYANCE_FACTOR = (0.6, 1.4)
"""Wider than the routes' factors, so that each objective wants one conveyance everywhere, and fills it."""
_SOURCE_CHARGE = (5.0, 30.0)
"""Handling at the source, per unit: less than a typical haul, and never nothing."""
_CHARGED_UNITS = (10.0, 40.0)
"""A fixed charge is worth this many units shipped: a good part of a typical demand, so that it changes plans."""
_MEDIAN_DEMAND, _DEMAND_SIGMA = 50.0, 0.75
"""Of the log-normal demand. Among a thousand customers the largest is about a hundred times the least."""
_LEAST_DEMAND = 1.0
"""Leaves room for distinct, positive parameters at two decimals."""


class Geography:
    """Sources and destinations at random in a square. Routes are by source, then destination, then conveyance."""

    def __init__(self, random: np.random.Generator, sources: int, destinations: int, conveyances: int) -> None:
        self._random, self._size = random, (sources, destinations, max(1, conveyances))
        starts, ends = random.uniform(0, _SIDE, (2, sources, 1, 1)), random.uniform(0, _SIDE, (2, 1, destinations, 1))
        self._distance = np.hypot(*(starts - ends))

    def demand(self) -> Floats:
        """Each destination's most likely demand."""
        return self._random.lognormal(np.log(_MEDIAN_DEMAND), _DEMAND_SIGMA, self._size[1]).clip(_LEAST_DEMAND)

    def rates(self) -> Floats:
        """Each route's most likely amount per unit in one more objective."""
        random, (sources, _, conveyances) = self._random, self._size
        factors = random.uniform(*_SOURCE_FACTOR, (sources, 1, 1)) * random.uniform(*_ROUTE_FACTOR, self._size)
        if conveyances > 1:
            factors *= random.permutation(np.linspace(*_CONVEYANCE_FACTOR, conveyances))
        return np.ravel(self._distance * factors + random.uniform(*_SOURCE_CHARGE, (sources, 1, 1)))

    def charges(self) -> Floats:
        """Each route's most likely fixed charge in one more objective."""
        rates = self.rates()
        return rates * self._random.uniform(*_CHARGED_UNITS, rates.size)
