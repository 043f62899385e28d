"""The assignment search, against brute force."""

from itertools import product

import numpy as np
import pytest

from lexfront.exact.clock import Clock
from lexfront.hybrid.sites.single_sources import _Search

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(3))
def test_a_tight_assignment_fits_and_is_near_the_best(seed):
    random, sites, customers = np.random.default_rng(seed), 3, 8
    demand, costs = random.uniform(5, 20, customers), random.uniform(10, 100, (customers, sites))
    room, loads = np.full(sites, 1.04 * demand.sum() / sites), np.kron(demand[:, None], np.eye(sites))
    every = np.array(list(product(range(sites), repeat=customers))) + sites * np.arange(customers)
    best = costs.ravel()[every[(loads[every].sum(axis=1) <= room).all(axis=1)]].sum(axis=1).min()
    regret = (costs - costs.min(axis=1, keepdims=True)).ravel()
    chosen = _Search(np.repeat(np.arange(customers), sites), costs.ravel(), regret, loads, room, 3.0).best(
        (Clock(), Clock())
    )
    assert (loads[chosen].sum(axis=0) <= room).all()
    assert costs.ravel()[chosen].sum() <= 1.05 * best
