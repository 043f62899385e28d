"""Costs that follow from where places are, as in real networks: near routes are cheap in every objective."""

from collections.abc import Sequence
from itertools import pairwise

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
    """Places at random in a square. Routes are by leg, then start, then end, then conveyance.

    `tiers` are the numbers of sources, of depots if there are any, and of destinations. A leg joins two in a row.
    """

    def __init__(self, random: np.random.Generator, tiers: Sequence[int], conveyances: int, products: int) -> None:
        self._random, self._conveyances, self._demands = random, max(1, conveyances), tiers[-1] * max(1, products)
        places = [random.uniform(0, _SIDE, (2, count, 1)) for count in tiers]
        self._distances = [np.hypot(*(starts[:, :, None] - ends[:, None])) for starts, ends in pairwise(places)]

    def demand(self) -> Floats:
        """Each destination's most likely demand for each product."""
        return self._random.lognormal(np.log(_MEDIAN_DEMAND), _DEMAND_SIGMA, self._demands).clip(_LEAST_DEMAND)

    def rates(self) -> Floats:
        """Each route's most likely amount per unit in one more objective."""
        random, conveyances = self._random, self._conveyances
        legs = [
            random.uniform(*_SOURCE_FACTOR, (len(leg), 1, 1))
            * random.uniform(*_ROUTE_FACTOR, (*leg.shape[:2], conveyances))
            for leg in self._distances
        ]
        modes = random.permutation(np.linspace(*_CONVEYANCE_FACTOR, conveyances)) if conveyances > 1 else 1.0
        return np.concatenate(
            [
                np.ravel(leg * (factors * modes) + random.uniform(*_SOURCE_CHARGE, (len(leg), 1, 1)))
                for leg, factors in zip(self._distances, legs, strict=True)
            ]
        )

    def charges(self) -> Floats:
        """Each route's most likely fixed charge in one more objective."""
        rates = self.rates()
        return rates * self._random.uniform(*_CHARGED_UNITS, rates.size)
