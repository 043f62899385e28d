"""Choices of sites to try: a rounding of the relaxation, and those that open, close or swap one site."""

from collections.abc import Iterator

import numpy as np

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.site_bounds.knapsacks import Estimate, Knapsacks


def rounded(knapsacks: Knapsacks, shares: Floats, values: Floats, more: int = 0) -> Bools:
    """The sites with the greatest shares: as many as the shares add up to and `more`, or as the demand needs."""
    choice, wanted = np.zeros(shares.size, dtype=bool), round(float(shares.sum())) + more
    for site in np.lexsort((values, -shares)):
        excess = knapsacks.excess(choice)
        if choice.sum() >= wanted and knapsacks.may_hold(choice) and not excess:
            break
        choice[site] = True
        choice[site] = knapsacks.excess(choice) <= excess
    return choice


def neighbours(knapsacks: Knapsacks, choice: Bools, estimate: Estimate, cutoff: float) -> Iterator[Bools]:
    """Those that the estimate lets be below the cutoff, the most promising first."""
    none, values = choice.size, np.append(estimate.values, 0)
    closing, opening = np.append(np.flatnonzero(choice), none), np.append(np.flatnonzero(~choice), none)
    bounds = (estimate.of(choice) + values[opening] - values[closing, None]).ravel()[:-1]
    for move in np.argsort(bounds, kind="stable")[: np.count_nonzero(bounds < cutoff)]:
        moved = np.append(choice, False)
        moved[closing[move // opening.size]], moved[opening[move % opening.size]] = False, True
        if knapsacks.may_hold(moved[:-1]) and not knapsacks.excess(moved[:-1]):
            yield moved[:-1]
