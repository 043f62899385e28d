"""What a problem allows or requires, as one list: its constraints, then the bounds of its variables."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.solving.plans import Plan
from lexfront.scenarios.networks.recognition import Network

_RELATIONS = {1: "at most", 0: "exactly", -1: "at least"}
_BOOKKEEPING = ("balance", "total", "if open", "if chosen", "single source")
"""The roles of constraints that only tie variables together, and state no limit of the user's."""


@dataclass(frozen=True, eq=False)
class Allowances:
    """Row i compares the form `used` with the form `limit`."""

    kinds: list[str]
    names: list[str]
    relation: Ints
    used: Forms
    limit: Forms

    def at(self, plan: Plan) -> tuple[Floats, Floats, Floats]:
        """The parameters of each row's use and limit, and the room between them in each parameter."""
        used, limit = (forms.evaluate(plan.variables, plan.values)[0] for forms in (self.used, self.limit))
        spare = (limit - used) * np.where(self.relation < 0, -1, 1)[:, None]
        spare[np.abs(spare) <= tolerances.FEASIBILITY * (np.abs(used) + np.abs(limit))] = 0
        return used, limit, spare


def allowances_of(problem: Problem, network: Network | None, variables: Ints) -> Allowances:
    """Every constraint but a network's bookkeeping, and the bounds of `variables` that say more than their type."""
    constraints, declared, size = problem.constraints, problem.variables, problem.shape.size
    if network is None:
        kinds, names = [_RELATIONS[relation] for relation in constraints.relation.tolist()], list(constraints.names)
    else:
        loaded = constraints.right.row[np.isin(constraints.right.variable, variables)]
        idle = np.union1d(network.rows_of(*_BOOKKEEPING), np.setdiff1d(network.rows_of("load"), loaded))
        rows = np.setdiff1d(np.arange(len(network.roles)), idle)
        kinds, names = [network.roles[row] for row in rows], [network.subject(problem, row) for row in rows]
        constraints = constraints.rows(rows)
        variables = np.intersect1d(variables, np.append(network.variables, network.design.stock.variables))
    free = variables[declared.kind[variables] < Kind.BINARY]
    capped = free[np.isfinite(declared.upper[free]).all(axis=1)]
    floored = free[np.isfinite(declared.lower[free]).all(axis=1) & declared.lower[free].any(axis=1)]
    bounded, left, right = np.concatenate([capped, floored]), constraints.left, constraints.right
    # A shortage makes up a demand in the model, but is not delivered.
    real = ~np.isin(left.variable, network.unmet(problem)[1]) if network else slice(None)
    used = Forms(
        np.concatenate([left.row[real], len(names) + np.arange(bounded.size)]),
        np.concatenate([left.variable[real], bounded]),
        np.vstack([left.coefficient[real], np.ones((bounded.size, size))]),
        np.vstack([left.constant, np.zeros((bounded.size, size))]),
    )
    limits = np.vstack([right.constant, declared.upper[capped], declared.lower[floored]])
    return Allowances(
        kinds + ["maximum"] * capped.size + ["minimum"] * floored.size,
        names + [declared.names[v] for v in bounded.tolist()],
        np.concatenate([constraints.relation, np.repeat([1, -1], [capped.size, floored.size])]),
        used,
        Forms(right.row, right.variable, right.coefficient, limits),
    )
