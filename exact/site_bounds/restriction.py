"""A problem with some of its variables fixed at 0 or 1, as a smaller problem that any back end can solve."""

from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.modelling.constraints import Constraints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Variables
from lexfront.exact.solving.plans import Plan
from lexfront.exact.solving.tasks import Scalarisation


@dataclass(frozen=True, eq=False)
class Restriction:
    """The smaller problem's objectives leave out what the fixed variables cost."""

    problem: Problem
    kept: Ints
    ones: Ints
    paid: Floats
    """The level of that cost in each objective."""

    @classmethod
    def of(cls, whole: Problem, kept: Ints, ones: Ints, rows: Bools | None = None) -> "Restriction | None":
        """All variables but `kept` and `ones` are zero. None if that breaks one of `rows`, which are the constraints
        that stay."""
        place, constraints = np.full(len(whole.variables.names), -1), whole.constraints
        place[kept] = np.arange(kept.size)
        left, right, forms = (
            _fixed(part, place, ones) for part in (constraints.left, constraints.right, whole.objectives.forms)
        )
        rows = np.ones(len(constraints.names), dtype=bool) if rows is None else rows
        live = np.bincount(np.append(left.row, right.row), minlength=rows.size) > 0
        excess, relation = left.constant - right.constant, constraints.relation[:, None]
        excess = np.where(relation == 0, np.abs(excess), relation * excess)
        if (excess > tolerances.ROUNDING * np.abs(right.constant))[rows & ~live].any():
            return None
        smaller = Constraints(constraints.names, left, right, constraints.relation, constraints.lexicographic)
        problem = replace(
            whole,
            variables=_some(whole.variables, kept, place),
            objectives=replace(whole.objectives, forms=replace(forms, constant=whole.objectives.forms.constant)),
            constraints=smaller.rows(np.flatnonzero(rows & live)),
            routing=None,
        )
        return cls(problem, kept, ones, whole.ranking.indices(forms.constant - whole.objectives.forms.constant)[:, 0])

    def asked(self, scalarisation: Scalarisation) -> Scalarisation:
        """The same request of the smaller problem. Only levels may be bounded."""
        pairs = zip(scalarisation.bounds, self.paid.tolist(), strict=True)
        return replace(scalarisation, bounds=tuple(b - paid if isinstance(b, float) else b for b, paid in pairs))

    def widened(self, plan: Plan) -> Plan:
        """A plan of the smaller problem as one of the whole."""
        ones = np.ones((self.ones.size, self.problem.shape.size))
        return Plan.sparse(np.append(self.kept[plan.variables], self.ones), np.vstack([plan.values, ones]))

    def narrowed(self, plan: Plan) -> Plan:
        """What a plan of the whole problem gives the variables that are kept."""
        return Plan.sparse(np.arange(self.kept.size), plan.at(self.kept))


def _fixed(forms: Forms, place: Ints, ones: Ints) -> Forms:
    constant, (terms, _), free = forms.constant.copy(), forms.terms_in(ones), place[forms.variable] >= 0
    np.add.at(constant, forms.row[terms], forms.coefficient[terms])
    return Forms(forms.row[free], place[forms.variable[free]], forms.coefficient[free], constant)


def _some(variables: Variables, kept: Ints, place: Ints) -> Variables:
    of = variables.of[kept]
    return Variables(
        tuple(map(variables.names.__getitem__, kept.tolist())),
        variables.kind[kept],
        variables.lower[kept],
        variables.upper[kept],
        np.where(of >= 0, place[of], -1),
        *(None if flags is None else flags[kept] for flags in (variables.whole, variables.certain)),
    )
