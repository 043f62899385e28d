import numpy as np
import pytest

import lexfront
from lexfront.exact.solving.tasks import Solved
from lexfront.hybrid.comparing.indicators import Yardstick, dominated_share
from lexfront.hybrid.comparing.references import Points


def test_indicators_on_a_front_small_enough_to_work_out():
    yardstick, ends = Yardstick(Points(np.array([[0, 10], [1, 5], [2, 0]]))), np.array([[0, 10], [2, 0]])
    assert (yardstick.whole, yardstick.hypervolume(ends)) == pytest.approx((0.46, 0.21))
    assert (yardstick.igd_plus(ends), yardstick.largest_gap(ends)) == pytest.approx((0.5 / 3, 2**0.5))
    assert (yardstick.missing(ends[:0]), yardstick.igd_plus(ends[:0]), yardstick.largest_gap(ends[:0])) == (
        1,
        None,
        None,
    )


def test_dominated_shares_see_past_the_levels():
    def points(*delays):
        return [Solved(None, np.array([[1.0] * 5, delay]), None, True, 0) for delay in delays]

    p, q, problem = [0, 0, 1, 2, 2], [-2, 0, 1.5, 2, 2], lexfront.load("mahajan-gupta")
    assert dominated_share(problem, points(p, q), points(p)) == 0.5
    assert dominated_share(problem, points(p), points(q)) == 0
