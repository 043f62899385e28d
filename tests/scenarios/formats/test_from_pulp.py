import numpy as np
import pulp
import pytest

import lexfront
from lexfront import InputError


def test_a_pulp_model_is_taken_and_left_unchanged():
    problem = pulp.LpProblem("choice", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, 3, "Integer"), problem.add_variable("y", None, None, "Integer")
    problem += x + y <= 3, "room"
    problem += y >= -1
    objectives = [2 * x + 1, (-y, "min")]
    before = str(problem.objective), [str(c) for c in problem.constraints()], [str(x), str(objectives[0])]
    front = lexfront.front(lexfront.from_pulp(problem, objectives), "complete", jobs=1)
    np.testing.assert_array_equal(front.levels, [[7, 0], [5, -1], [3, -2], [1, -3]])
    assert before == (str(problem.objective), [str(c) for c in problem.constraints()], [str(x), str(objectives[0])])
    assert x.varValue is None


def test_two_pulp_variables_with_one_name_are_not_merged():
    problem = pulp.LpProblem("twins")
    first, second = problem.add_variable("x", 0, 1), problem.add_variable("x", 0, 2)
    with pytest.raises(InputError, match="two variables are named 'x'"):
        lexfront.from_pulp(problem, [first, second])


def test_a_variable_of_another_pulp_problem_never_becomes_one_of_this():
    ours, other = pulp.LpProblem("ours", pulp.LpMaximize), pulp.LpProblem("other")
    x, stranger = ours.add_variable("x", 0, 1), other.add_variable("stranger", 0, 7)
    ours += x <= 1
    if int(pulp.__version__.split(".")[0]) >= 4:
        with pytest.raises(InputError, match="objective 2: the variable 'stranger' belongs to another"):
            lexfront.from_pulp(ours, [x, 2 * stranger])
    else:  # Its variables belong to no problem.
        assert lexfront.solve(lexfront.from_pulp(ours, [x, 2 * stranger])).levels.tolist() == [[1, 14]]
