import numpy as np
import pytest

import lexfront
from lexfront.exact.linear.layers import layers_of
from lexfront.exact.solving.plans import objectives_of, violations_of
from lexfront.hybrid.charges.sketch import sketch_of, sketched

pytestmark = pytest.mark.slow


def network(demand):
    routes = {(source, "X"): {"cost": rate, "cost (fixed)": (10, 20, 50)} for source, rate in (("A", 2), ("B", 3))}
    return lexfront.transportation({"A": (8, 16, 24), "B": 30}, {"X": demand}, routes, shape="triangular")


def test_the_sketch_charges_the_first_parameter_for_all():
    problem = network((4, 8, 12))
    (point,) = lexfront.solve(problem, jobs=1)
    crisp, plan = sketch_of(layers_of(problem)).problem, sketched(point.solved.plan)
    assert not crisp.variables.fuzzy.any() and not violations_of(crisp, plan)
    assert crisp.ranking.level(objectives_of(crisp, plan)) == pytest.approx([point.levels["cost"]]) == [2 * 8 + 25]


def test_there_is_no_sketch_of_nothing():
    assert sketch_of(layers_of(network((0, 8, 12)))) is None


def test_whole_flows_use_only_the_whole_part_of_an_amount():
    graph = layers_of(lexfront.load(network((4.5, 5, 0.1 * 3 * 30)), whole_units=True)).graph
    assert graph.steps == 1 and np.abs(graph.supply[6:9]).tolist() == [5, 0, 4]
