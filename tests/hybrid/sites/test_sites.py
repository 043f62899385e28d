"""The search over sites, against brute force over every choice with linear programs that use no lexfront code."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import lexfront
from lexfront.exact.choice import solver_for
from lexfront.exact.clock import Clock
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.site_bounds.knapsacks import Dual, Knapsacks
from lexfront.exact.site_bounds.siting import siting_of
from lexfront.exact.site_bounds.volume import ascend
from lexfront.exact.solving.checking import weighted_level
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Status, Task
from lexfront.hybrid import sites, solvers
from lexfront.outputs.checkpoint_entries import line_of, solve_from

pytestmark = pytest.mark.slow

FEATURES = ("fuzzy", "exact", "minimum", "most", "depots", "stock", "gains")


@dataclass
class Case:
    """Each row is ({flow: ±1}, relation, amount, site or None); a site multiplies the amount."""

    size: int
    rates: np.ndarray
    fixed: np.ndarray
    rows: list
    most: int | None


def case_of(seed, features, count=4, customers=5):
    random, size = np.random.default_rng(seed), 3 if "fuzzy" in features else 1

    def number(low, high):
        return np.sort(random.uniform(low, high) * random.uniform(0.8, 1.2, size)).round(1)

    periods, rows, names = 1 + ("stock" in features), [], {}

    def flow(*key):
        return names.setdefault(key, len(names))

    for t, s in product(range(periods), range(count)):
        held = out = {flow(s, c, t): 1 for c in range(customers)}
        if "depots" in features:
            held = {flow("plant", p, s, t): 1 for p in range(2)}
            rows.append((held | dict.fromkeys(out, -1), "=", np.zeros(size), None))
        rows.append((held, "<=", number(25, 60) * customers / count / 1.25, s))
        if "minimum" in features and s % 2:
            rows.append((held, ">=", number(10, 20), s))
    for t, c in product(range(periods), range(customers)):
        terms = {flow(s, c, t): 1 for s in range(count)}
        terms |= {flow("stock", c): 1 if t else -1} if periods > 1 else {}
        rows.append((terms, "=" if "exact" in features else ">=", number(5, 20), None))
    rates = np.array([[number(1, 10) for _ in names] for _ in range(2)])
    if "gains" in features:
        rates[1] = -rates[1, :, :1]
    fixed = np.array([[number(20, 90) for _ in range(count)], [number(0, 30) for _ in range(count)]])
    return Case(size, rates, fixed, rows, count - 1 if "most" in features else None)


def problem_of(case, single=False):
    model = lexfront.Model("sites", shape="triangular")

    def fuzzy(parts):
        return float(parts[0]) if len(set(parts)) == 1 else tuple(parts.tolist())

    x = [(model.fuzzy if case.size > 1 else model.continuous)(f"x{j}") for j in range(case.rates.shape[1])]
    y = [model.binary(f"open {s}") for s in range(case.fixed.shape[1])]
    for r, name in enumerate(("cost", "co2")):
        pairs = zip([*case.rates[r], *case.fixed[r]], x + y, strict=True)
        model.minimize(name, sum(variable * fuzzy(rate) for rate, variable in pairs))
    for terms, relation, amount, site in case.rows:
        left = sum(x[j] for j in terms if terms[j] > 0)
        right = sum((x[j] for j in terms if terms[j] < 0), fuzzy(amount) if site is None else y[site] * fuzzy(amount))
        comparison = left == right if relation == "=" else left <= right if relation == "<=" else left >= right
        model.constrain(comparison, order="componentwise")
        if single and site is None and amount.any():
            chosen = {j: model.binary(f"use {j}") for j in terms}
            model.constrain(sum(chosen.values()) <= 1, order="componentwise")
            for j, use in chosen.items():
                model.constrain(x[j] <= use * float(amount[-1]), order="componentwise")
    if case.most is not None:
        model.constrain(sum(y) <= case.most, order="componentwise")
    return model.build()


def brute_force(case, level, weights, ceiling):
    """The least weighted level of each choice of sites that has a plan."""
    level = level if case.size > 1 else level.sum(keepdims=True)
    rates, fixed = (case.rates * level).reshape(2, -1), case.fixed @ level
    width, unit, found = case.rates.shape[1], np.eye(case.size), {}
    ordering = np.kron(np.eye(width), unit[:-1] - unit[1:])
    for choice in product((0, 1), repeat=fixed.shape[1]):
        if case.most is not None and sum(choice) > case.most:
            continue
        matrix, limits = [ordering, rates[1:]], [np.zeros(len(ordering)), [min(ceiling, 1e9) - fixed[1] @ choice]]
        for terms, relation, amount, site in case.rows:
            row = np.kron([terms.get(j, 0) for j in range(width)], unit)
            for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[relation]:
                matrix.append(sign * row)
                limits.append(sign * amount * (1 if site is None else choice[site]))
        result = linprog(weights @ rates, np.vstack(matrix), np.concatenate(limits))
        if result.status == 0:
            found[choice] = result.fun + weights @ fixed @ choice
    return found


def solver_of(problem, **settings):
    instance = Instance(problem, Settings(**settings))
    return sites.build(instance, lambda: solver_for(instance))


@pytest.mark.parametrize("seed", range(24))
def test_bounds_hold_for_every_choice_and_the_optimum_is_proven(seed):
    random = np.random.default_rng(seed)
    case = case_of(seed, [feature for feature in FEATURES if random.random() < 0.4])
    problem, weights, ceiling = problem_of(case), np.array([1.0, 0.4]), np.inf
    level = problem.ranking.matrix[0]
    if seed % 3 == 0 and (least := brute_force(case, level, np.array([0.0, 1.0]), np.inf)):
        ceiling = min(least.values()) + 0.1 * abs(min(least.values()))
    costs = brute_force(case, level, weights, ceiling)
    dual, every = Dual(Knapsacks(siting_of(problem)), weights, np.array([np.inf, ceiling])), np.ones(4, dtype=bool)
    ascent = ascend(dual, dual.first_prices(), ~every, every, np.inf, 100, Clock())
    for choice, cost in costs.items():
        assert ascent.bound <= ascent.estimate.of(np.array(choice) > 0) <= cost + 1e-7
        assert not dual.knapsacks.rules_out(*[np.array(choice) > 0] * 2)
    asked = Scalarisation(0, (1.0, 0.4), (None, float(ceiling) if ceiling < np.inf else None))
    outcome = solver_of(problem).solve(Task(asked), Clock())
    assert outcome.status is (Status.SOLVED if costs else Status.INFEASIBLE)
    if costs:
        assert outcome.point.proven
        assert weighted_level(problem, asked, outcome.point.objectives) == pytest.approx(min(costs.values()), 1e-7)


@pytest.mark.parametrize("features", [(), ("fuzzy",), ("depots",), ("fuzzy", "exact", "depots")])
def test_the_bound_is_close(features):
    problem = problem_of(case_of(1, features, 8, 30))
    asked, every = Scalarisation(0, (1.0, 0.0), (None, None)), np.ones(8, dtype=bool)
    best = weighted_level(problem, asked, solver_of(problem).solve(Task(asked), Clock()).point.objectives)
    dual = Dual(Knapsacks(siting_of(problem)), np.array([1.0, 0.0]), np.full(2, np.inf))
    assert 0.97 * best < ascend(dual, dual.first_prices(), ~every, every, best, 400, Clock()).bound <= best


def test_ties_between_choices_go_to_the_next_objective():
    case = case_of(3, ())
    case.fixed[1] = 0
    problem, asked = problem_of(case), Scalarisation(1, (0.0, 1.0), (None, None), ties=(0,))
    ours = solver_of(problem).solve(Task(asked), Clock()).point
    theirs = solver_for(Instance(problem, Settings())).solve(Task(asked), Clock()).point
    assert ours.proven
    assert ours.objectives == pytest.approx(theirs.objectives)


def test_a_gap_that_is_asked_for_is_valid():
    case = case_of(5, ("fuzzy", "minimum"), 5, 6)
    problem, asked = problem_of(case), Scalarisation(0, (1.0, 0.0), (None, None))
    point = solver_of(problem, mip_gap=0.2).solve(Task(asked), Clock()).point
    best = min(brute_force(case, problem.ranking.matrix[0], np.array([1.0, 0.0]), np.inf).values())
    assert not point.proven
    assert 0 < point.gap <= 0.2
    assert weighted_level(problem, asked, point.objectives) * (1 - point.gap) <= best


def test_single_sources_get_a_plan_and_a_valid_gap_from_the_sites_alone():
    problem, asked = problem_of(case_of(2, (), 5, 12), single=True), Scalarisation(0, (1.0, 0.0), (None, None))
    instance = Instance(problem, Settings())
    best = weighted_level(problem, asked, solver_for(instance).solve(Task(asked), Clock()).point.objectives)

    class Helpless:
        def solve(self, task, clock):
            return Outcome(Status.LIMIT)

    point = sites.build(instance, Helpless).solve(Task(asked, seconds=60), Clock()).point
    level = weighted_level(problem, asked, point.objectives)
    assert not point.proven
    assert level * (1 - point.gap) <= best <= level + 1e-6 <= 1.1 * best


def test_a_plan_past_its_epsilon_keeps_its_own_weights_in_a_checkpoint():
    problem = problem_of(case_of(6, ()))
    free, asked = Scalarisation(0, (1.0, 0.7), (None, None)), Scalarisation(0, (1.0, 0.1), (None, 0.0))
    other = solver_of(problem).solve(Task(free), Clock()).point
    line = line_of(asked, Outcome(Status.LIMIT, others=(other,)))
    assert solve_from(line, problem, False)[1].others[0].scalarisation == free


def test_a_share_of_time_that_is_too_short_still_gives_a_plan():
    case = case_of(6, ("fuzzy",))
    problem, asked = problem_of(case), Scalarisation(0, (1.0, 0.0), (None, None))
    point = solver_of(problem).solve(Task(asked, seconds=0.0), Clock()).point
    best = min(brute_force(case, problem.ranking.matrix[0], np.array([1.0, 0.0]), np.inf).values())
    assert not point.proven
    assert weighted_level(problem, asked, point.objectives) * (1 - point.gap) <= best


def test_binaries_in_other_rows_are_no_sites():
    model = lexfront.Model("other")
    x, z, y = model.continuous("x"), model.continuous("z"), model.binary("y")
    model.minimize("cost", x + z + y)
    model.constrain(x + z - 5 * y <= 0)
    assert siting_of(model.build()).sites.tolist() == [2]
    model.constrain(x + 2 * y >= 1, order="componentwise")
    assert siting_of(model.build()) is None


def test_a_front_reuses_choices_and_its_gaps_are_valid():
    problem = problem_of(case_of(4, ("fuzzy",), 10, 70))
    assert solvers.searches_sites(Instance(problem, Settings()))
    assert not solvers.searches_sites(Instance(problem, Settings(back_end="highs")))
    front = lexfront.front(problem, solves=4, local_search=True, jobs=1)
    searched = [point for point in front.points if not point.proven]
    assert len(searched) > 20
    assert np.median([point.gap for point in searched]) < 0.03
