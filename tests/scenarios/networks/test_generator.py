import numpy as np
import pytest

import lexfront


@pytest.mark.parametrize("seed", range(10))
def test_generated_scenarios_are_feasible(seed):
    sources, destinations, conveyances = np.random.default_rng(seed).integers([1, 1, 0], [30, 5, 4]).tolist()
    assert (
        lexfront.solve(lexfront.generate(sources, destinations, conveyances=conveyances, seed=seed)).status
        == "complete"
    )
