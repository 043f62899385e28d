"""What floating-point arithmetic may be forgiven. Constants, big-M terms and common costs earn only rounding."""

import numpy as np
from gmpy2 import mpq

ROUNDING = mpq(1, 10**14)
"""Of all that is added up in an expression."""
FEASIBILITY = mpq(1, 10**9)
"""Of a row's continuous terms."""
OPTIMALITY = mpq(1, 10**8)
"""Of an objective's varying part, if it has a continuous variable."""
RESOLUTION = mpq(1, 10**6)
"""Likewise, for levels that count as one in a complete front, and for later ranking indices."""
GAP, LEAST_GAP = mpq(1, 10**4), mpq(1, 10**8)
"""A strict inequality may be made to hold by the first, or by the second of its continuous terms if that is more."""
HAIR = mpq(1, 10**40)
"""The gap of a truly strict inequality."""


class Margins:
    """`plain` is the model without any cost that is common to every choice."""

    def __init__(self, model, plain=None):
        self._model = model
        self._plain = dict(zip(model.objectives, (plain or model).objectives, strict=True))
        self._weight = sum(abs(model.ranking[0]))
        self._reach = {n: np.array([v.lower or 0, v.upper or 1]) for n, v in model.variables.items()}

    def _terms(self, expression, plans, continuous_only=False, least=0):
        total = mpq(0)
        for _, coefficient, name in expression.terms:
            continuous = self._model.variables[name].continuous
            if continuous or not continuous_only:
                amount = max(least * continuous, *(max(-plan[name][0], plan[name][-1]) for plan in plans))
                total += max(-coefficient[0], coefficient[-1]) * amount
        return total * self._weight

    def rounding(self, expression, *plans):
        return ROUNDING * (self._terms(expression, plans, least=1) + expression.written * self._weight)

    def noise(self, expression, *plans):
        """Rounding, unless whole numbers settle the expression exactly."""
        return self.rounding(expression, *plans) if self._model.continuous(expression) else 0

    def strictness(self, expression, plan, constants=True):
        """A margin that this plan's own rounding does not explain. A huge coefficient on a zero adds nothing."""
        return ROUNDING / 10 * (self._terms(expression, [plan]) + constants * expression.written * self._weight)

    def feasibility(self, expression, plan):
        terms = self._terms(self._plain.get(expression, expression), [plan], continuous_only=True)
        return FEASIBILITY * terms + self.noise(expression, plan)

    def varying(self, objective, *plans):
        return self._terms(self._plain[objective], plans)

    def objectives(self, share, *plans):
        """For each objective, a share of its varying part, plus rounding. Zero if it has only integers."""
        return np.array([
            share * self.varying(o, *plans) + self.rounding(o, *plans) if self._model.continuous(o) else mpq(0)
            for o in self._model.objectives
        ])  # fmt: skip

    def gap(self, expression, plan=None):
        plans = [plan or self._reach]
        terms = self._terms(self._plain.get(expression, expression), plans, continuous_only=True)
        return max(GAP, LEAST_GAP * terms) + self.noise(expression, *plans)

    def least_positive(self, name):
        return max(GAP, LEAST_GAP * self._reach[name][-1])

    def broken(self, plan):
        """What the plan breaks by more than is forgiven, or None."""
        model = self._model
        for name, variable in model.variables.items():
            value = plan[name]
            room = FEASIBILITY * max(abs(value)) + ROUNDING if variable.continuous else 0
            if variable.of:
                if list(value) != [int(v > 0) for v in plan[variable.of]]:
                    return f"the indicator {name}"
            elif (np.diff(value) < -room).any() or (variable.kind != "fuzzy" and value[0] != value[-1]):
                return f"the shape of {name}"
            elif not variable.continuous and value[0].denominator != 1:
                return f"the integrality of {name}"
            elif variable.lower is not None and value[0] < variable.lower - room:
                return f"the lower bound of {name}"
            elif variable.upper is not None and value[-1] > variable.upper + room:
                return f"the upper bound of {name}"
        for row in model.rows:
            value, room = row.value(plan), self.feasibility(row, plan)
            if row.kind == "lexicographic":  # The published margin is strict, however large the constants.
                excess = lexicographic_excess(model.ranking @ value, room, min(self.noise(row, plan), GAP / 2))
            else:
                excess = max(abs(value) if row.kind == "=" else value)
            if excess > room:
                return f"{row.name} by {float(excess):.3g}"
        return None


def lexicographic_excess(differences, room, noise):
    """The first difference above `room`, unless one before it is negative beyond `noise`. Otherwise zero."""
    return max(0, next((d for d in differences if d > room or d < -noise), 0))
