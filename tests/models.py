"""Seeded random models, and small named ones."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from reference import Reference
from scipy.optimize import linprog

import lexfront
from lexfront import FuzzyNumber
from lexfront.exact.numbers.shapes import SHAPES
from lexfront.scenarios.formats.problem_file import problem_from

AWKWARD = Path(__file__).parent / "data" / "awkward"
KINDS = {
    "fuzzy": {"type": "fuzzy", "upper": 6},
    "continuous": {"type": "continuous", "upper": 5},
    "integer": {"type": "integer", "upper": 2},
    "signed": {"type": "integer", "lower": -2, "upper": 1},
    "binary": {"type": "binary"},
    "free": {"type": "fuzzy", "free": True, "lower": -4, "upper": 5},
}


def random_model(seed, kinds, shape="tifn", objectives=2, constraints=2, indicator=False):
    """A model with mixed signs, senses and orders, as a problem and as its independent reading. Most are feasible."""
    random, size = np.random.default_rng(seed), SHAPES[shape].size
    variables = {f"v{i}": dict(KINDS[kind]) for i, kind in enumerate(kinds)}
    inside = {
        name: np.sort(random.integers(v.get("lower", 0), v.get("upper", 1) + 1, size if v["type"] == "fuzzy" else 1))
        for name, v in variables.items()
    }
    if indicator:
        variables["on"], inside["on"] = {"type": "indicator", "of": "v0"}, inside["v0"] > 0

    def number():
        if random.random() < 0.25:
            return int(random.integers(-4, 6))
        return (int(random.integers(-6, 5)) + np.cumsum(random.integers(0, 3, size))).tolist()

    def terms(share):
        return {name: number() for name in variables if random.random() < share}

    rankings = list(SHAPES[shape].rankings.values())
    document = {
        "format": "lexfront-problem",
        "version": 1,
        "shape": shape,
        "ranking": [list(row) for row in rankings[seed % len(rankings)]],
        "variables": variables,
        "objectives": [
            {"name": f"z{r}", "sense": str(random.choice(["min", "max"])), "terms": terms(0.9), "constant": number()}
            for r in range(objectives)
        ],
        "constraints": [],
    }
    reference = Reference(document)
    for i in range(constraints):
        left, right, relation = terms(0.8), terms(0.2), str(random.choice(["<=", ">=", "="], p=[0.45, 0.45, 0.1]))
        room = reference.form(left, 0, inside) - reference.form(right, 0, inside)
        room += {"<=": 1, ">=": -1, "=": 0}[relation] * random.integers(0, 4)
        rhs = np.maximum.accumulate(room) if relation == "<=" else np.minimum.accumulate(room[::-1])[::-1]
        order = str(random.choice(["lexicographic", "componentwise"]))
        document["constraints"].append(
            {
                "name": f"c{i}",
                "terms": left,
                "rhs_terms": right,
                "relation": relation,
                "rhs": rhs.tolist(),
                "order": order,
            }
        )
    return problem_from(document), reference, inside


def knapsack(seed, items, objectives, constants=None, constant_objective=False):
    """A crisp knapsack, and its front by enumeration."""
    random, model = np.random.default_rng(seed), lexfront.Model()
    profits, weights = random.integers(1, 40, (objectives, items)), random.integers(5, 30, items)
    profits[-1] *= not constant_objective
    constants = np.zeros(objectives) if constants is None else np.array(constants)
    chosen = [model.binary(f"x{i}") for i in range(items)]
    for r in range(objectives):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(profits[r], chosen, strict=True)) + constants[r])
    model.constrain(sum(w * x for w, x in zip(weights, chosen, strict=True)) <= weights.sum() // 2)
    plans = (np.arange(2**items)[:, None] >> np.arange(items)) & 1
    values = np.unique(plans[plans @ weights <= weights.sum() // 2] @ profits.T, axis=0)
    front = [row for row in values if (values >= row).all(axis=1).sum() == 1]
    return model, sorted(tuple(row + constants) for row in front)


def levels_of(front):
    return sorted({tuple(row) for row in (front.levels.round(6) + 0.0).tolist()})


def same_front(a, b):
    """Whether two fronts have the very same objectives and plans."""
    return np.array_equal(a.parameters, b.parameters) and [p.variables for p in a] == [p.variables for p in b]


def least_cost_level(problem, limits):
    """The least level of the first objective of a plain network, by SciPy on the parameters themselves."""
    from scipy import sparse

    routes, size, left = len(problem.variables.names), problem.shape.size, problem.constraints.left
    sums = sparse.coo_array((problem.constraints.relation[left.row], (left.row, left.variable)))
    levels = (problem.objectives.forms.coefficient * problem.ranking.matrix[0]).reshape(len(limits) + 1, -1)
    rows = [sparse.kron(sums, np.eye(size)), sparse.kron(sparse.eye_array(routes), -np.diff(np.eye(size), axis=0))]
    amounts = (problem.constraints.right.constant * problem.constraints.relation[:, None]).ravel()
    upper = np.concatenate([amounts, np.zeros(routes * (size - 1)), np.array(limits) * (1 + 1e-12)])
    return linprog(levels[0], sparse.vstack([*rows, sparse.csr_array(levels[1:])]), upper).fun


def grid_levels(**options):
    return lexfront.front("demo", "grid", solves=8, **options).levels.tolist()


def some_bound(seed, reference, inside):
    return {"z1": reference.objectives(inside)[1].tolist()} if seed % 3 else {}


shapes = st.sampled_from(list(SHAPES))


def numbers(shape, values=st.integers(-20, 20)):  # noqa: B008
    size = SHAPES[shape].size
    return st.lists(values, min_size=size, max_size=size).map(lambda v: FuzzyNumber(sorted(v), shape))


def true_error(listed, exact):
    """The least share of the listed ranges by which some listed point is worse than each exact one. Less is better."""
    spread = np.maximum(np.ptp(listed, axis=0), 1e-300)
    return max(0, max((((listed - row).round(7)) / spread).max(axis=1).min() for row in exact))
