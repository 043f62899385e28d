import numpy as np
from models import knapsack, same_front, true_error

import lexfront

NETWORK = lexfront.generate(3, 3, objectives=3, seed=5)


def test_the_error_is_met_and_nearly_true():
    front = lexfront.front(NETWORK, max_error=0.1, jobs=1)
    error = true_error(front.levels, lexfront.front(NETWORK, "complete", jobs=1).levels)
    assert front.error_bound / 2 < error <= front.error_bound <= 0.1
    assert "an error of at most 10% is proven" in front.notes


def test_a_discrete_front_is_covered_or_completed():
    model, exact = knapsack(1, 10, 3)
    rough, fine = (lexfront.front(model, max_error=error, jobs=1) for error in (0.2, 1e-4))
    assert true_error(-rough.levels, -np.array(exact)) <= rough.error_bound <= 0.2
    assert (fine.status, fine.error_bound, len(fine)) == ("complete", 0, len(exact))


def test_a_run_that_falls_short_says_so_and_resumes(tmp_path):
    options = {"checkpoint": tmp_path / "run.log", "jobs": 1}
    short = lexfront.front(NETWORK, max_error=0.2, solves=9, **options)
    assert short.error_bound > 0.2 and "an error of at most 20% was asked for, and is not proven" in short.notes
    resumed = lexfront.front(NETWORK, max_error=0.2, **options)
    assert same_front(resumed, lexfront.front(NETWORK, max_error=0.2, jobs=1))
    finer = lexfront.front(NETWORK, max_error=0.12, **options)
    assert finer.error_bound <= 0.12 and set(map(tuple, resumed.levels)) < set(map(tuple, finer.levels))
