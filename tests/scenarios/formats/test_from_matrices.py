import itertools

import numpy as np
import pytest
from scipy import sparse

import lexfront
from lexfront import InputError, from_matrices


def saved(problem, path):
    lexfront.save(problem, path)
    return path.read_text()


@pytest.mark.parametrize("kind", [np.array, sparse.csc_matrix, sparse.coo_array])
def test_the_front_is_that_of_brute_force(kind):
    rng = np.random.default_rng(3)
    goals, matrix = rng.integers(1, 9, (2, 4)), rng.integers(0, 5, (2, 4))
    problem = from_matrices(
        kind(goals),
        kind(matrix),
        [9, 2],
        relations=["<=", ">="],
        senses=["max", "min"],
        constants=[0, 7],
        lower=-1,
        upper=2,
        integer=True,
    )
    plans = [x for x in itertools.product(range(-1, 3), repeat=4) if matrix[0] @ x <= 9 and matrix[1] @ x >= 2]
    values = {(goals[0] @ x, goals[1] @ x + 7) for x in plans}
    best = {v for v in values if not any(w != v and w[0] >= v[0] and w[1] <= v[1] for w in values)}
    assert {tuple(point.levels.values()) for point in lexfront.front(problem, "complete", jobs=1)} == best


@pytest.mark.parametrize("layered", [False, True])
def test_fuzzy_arrays_give_the_model_built_by_hand(layered, tmp_path):
    model = lexfront.Model()
    x, y = model.fuzzy("x1", whole=True), model.continuous("x2", lower=None, upper=4)
    model.minimize("z1", lexfront.TIFN(1, 2, 4) * x + 3 * y)
    model.constrain(lexfront.TIFN(0, 0, 1) * x >= lexfront.TIFN(5, 6, 7))
    matrix = np.array([[[0, 0, 0, 1, 1], [0] * 5]])
    problem = from_matrices(
        [[[1, 2, 4], [3, 3, 3]]],
        [sparse.csr_array(matrix[:, :, k]) for k in range(5)] if layered else matrix,
        [[5, 6, 7]],
        relations=">=",
        lower=[0, None],
        upper=[np.inf, 4],
        integer=[1, 0],
        fuzzy=[True, False],
    )
    assert saved(problem, tmp_path / "a.json") == saved(model, tmp_path / "b.json")


def test_entries_stored_twice_are_added_and_the_input_is_copied():
    goals, rhs = sparse.coo_array(([1.0, 2.0, 0.0], ([0, 0, 0], [1, 1, 0])), shape=(1, 2)), np.ones((1, 5))
    problem = from_matrices(goals, goals, rhs)
    rhs[:] = 9
    assert problem.objectives.forms.coefficient.tolist() == [[3] * 5]
    assert (problem.constraints.right.constant == 1).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"objectives": [1, 2]}, "objectives: needs rows, columns"),
        ({"objectives": [[1, np.nan]]}, r"objectives: nan at \[0, 1\] is not a finite"),
        ({"objectives": [[[1, 2, 3], [3, 2, 1]]]}, r"at \[0, 1\] is out of order"),
        ({"objectives": [[[1, 2], [1, 2]]]}, "has 2 parameters"),
        ({"matrix": [[1, 2, 3]]}, "3 columns"),
        ({"matrix": [[1, 2], [3]]}, "differ in length"),
        ({"matrix": [["a", "b"]]}, "real numbers"),
        ({"rhs": None}, "together"),
        ({"rhs": [1, 2]}, "rhs: needs 1 numbers"),
        ({"lower": np.inf}, "lower: inf"),
        ({"upper": [1, -1]}, "'x2': its lower bound is above"),
        ({"upper": [[1, 2, 3]] * 2}, "only a fuzzy variable"),
        ({"integer": [0, 2]}, "True or False"),
        ({"senses": "maximum"}, "did you mean 'max'"),
        ({"variable_names": ["a", "a"]}, "two variables"),
    ],
)
def test_bad_input_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        from_matrices(**{"objectives": [[1, 2]], "matrix": [[1, 1]], "rhs": [3]} | change)
