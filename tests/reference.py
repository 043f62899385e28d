"""An independent reading of a model file: plain-Python fuzzy arithmetic, and brute force. It uses no lexfront code."""

import itertools

import numpy as np
from scipy.optimize import linprog

GAP = 1e-4


def product(a, b):
    ends = [[x * y for x in (a[k], a[-1 - k]) for y in (b[k], b[-1 - k])] for k in range(len(a))]
    return np.array([min(e) if k < len(a) / 2 else max(e) for k, e in enumerate(ends)], dtype=float)


def lex_sign(differences, tolerance=1e-6):
    return next((np.sign(d) for d in differences if abs(d) > tolerance), 0)


class Reference:
    """Takes a model file whose numbers are plain or lists, and whose ranking is a matrix."""

    def __init__(self, document):
        self.document = document
        self.ranking = np.array(document["ranking"], dtype=float)
        self.size = len(self.ranking)
        self.signs = np.array([1 if o["sense"] == "min" else -1 for o in document["objectives"]])

    def number(self, value):
        return np.broadcast_to(np.array(getattr(value, "parameters", value), dtype=float), self.size)

    def form(self, terms, constant, plan):
        return self.number(constant) + sum(
            product(self.number(c), self.number(plan.get(v, 0))) for v, c in terms.items()
        )

    def objectives(self, plan):
        return np.array([self.form(o["terms"], o.get("constant", 0), plan) for o in self.document["objectives"]])

    def keys(self, plan):
        return self.objectives(plan) @ self.ranking.T * self.signs[:, None]

    def rows(self, plan, bounds):
        """Each constraint and bound as a kind and a difference that must be at most, or equal to, zero."""
        for c in self.document["constraints"]:
            difference = self.form(c["terms"], 0, plan) - self.form(c.get("rhs_terms", {}), c.get("rhs", 0), plan)
            kind = "=" if c["relation"] == "=" else c.get("order", "lexicographic")
            yield kind, -difference if c["relation"] == ">=" else difference
        for objective, value, sign in zip(self.document["objectives"], self.objectives(plan), self.signs, strict=True):
            if objective["name"] in bounds:
                yield "lexicographic", sign * (value - self.number(bounds[objective["name"]]))

    def feasible(self, plan, bounds=()):
        for name, variable in self.document["variables"].items():
            value = self.number(plan.get(name, 0))
            if variable["type"] == "indicator" and list(value) != list(self.number(plan.get(variable["of"], 0)) > 0):
                return False
            low, high = variable.get("lower", 0), variable.get("upper", 1)
            if (np.diff(value) < 0).any() or value[0] < low - 1e-7 or value[-1] > high + 1e-7:
                return False
        return all(
            lex_sign(self.ranking @ d) <= 0 if kind == "lexicographic" else (abs(d) if kind == "=" else d).max() < 1e-6
            for kind, d in self.rows(plan, bounds)
        )

    def integer_plans(self):
        whole = {n: v for n, v in self.document["variables"].items() if v["type"] in ("integer", "binary")}
        ranges = [range(v.get("lower", 0), v.get("upper", 1) + 1) for v in whole.values()]
        return [dict(zip(whole, values, strict=True)) for values in itertools.product(*ranges)]

    def front(self):
        """The non-dominated level vectors of a model whose variables are all integers, in their own senses."""
        levels = {tuple(self.keys(plan)[:, 0].round(9)) for plan in self.integer_plans() if self.feasible(plan)}
        kept = [a for a in levels if not any(b != a and all(np.less_equal(b, a)) for b in levels)]
        return sorted(tuple(self.signs * row + 0.0) for row in kept)

    def best_level(self, weights, bounds):
        """The least weighted level, by one LP for every choice of integers and of where each inequality is strict.

        The other variables must be non-negative, so that everything is linear in their increments.
        """
        real = {n: v for n, v in self.document["variables"].items() if v["type"] in ("fuzzy", "continuous")}
        steps = [
            (n, np.arange(self.size) >= k)
            for n, v in real.items()
            for k in range(self.size if v["type"] == "fuzzy" else 1)
        ]
        caps = [[float(n == name) for n, _ in steps] for name in real], [v["upper"] for v in real.values()]
        values = []
        for whole in self.integer_plans():
            plans = [whole, *({**whole, name: step} for name, step in steps)]
            cost = np.array([weights @ self.keys(plan)[:, 0] for plan in plans])
            table = [list(self.rows(plan, bounds)) for plan in plans]
            rows = [(kind, np.array([entry[i][1] for entry in table]).T) for i, (kind, _) in enumerate(table[0])]
            for depths in itertools.product(*(range(self.size + 1 if k == "lexicographic" else 1) for k, _ in rows)):
                if (value := self._branch(cost, rows, depths, caps)) is not None:
                    values.append(value)
        return min(values, default=None)

    def _branch(self, cost, rows, depths, caps):
        below, equal = [], [np.zeros(len(cost))]
        for (kind, block), depth in zip(rows, depths, strict=True):
            if kind == "lexicographic":
                equal += list((self.ranking @ block)[:depth])
                below += [row + GAP for row in (self.ranking @ block)[depth : depth + 1]]
            else:
                (equal if kind == "=" else below).extend(block)
        result = linprog(
            cost[1:] - cost[0],
            [*(row[1:] - row[0] for row in below), *caps[0]],
            [*(-row[0] for row in below), *caps[1]],
            [row[1:] - row[0] for row in equal],
            [-row[0] for row in equal],
        )
        return result.fun + cost[0] if result.status == 0 else None
