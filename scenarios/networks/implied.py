"""The variables of a network that follow from its flows, and so need no row in a table of them."""

import numpy as np

from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.decimals import settled
from lexfront.exact.solving.plans import Plan
from lexfront.scenarios.networks.recognition import Network

UNMET = "(unmet)"
"""In a table of flows, the source of what does not arrive."""


def with_implied(problem: Problem, network: Network, plan: Plan) -> Plan:
    """The plan with each shared route's total and, where it gives none, the least shortage that covers a demand."""
    constraints, (demands, unmet) = problem.constraints, network.unmet(problem)
    totals = np.isin(constraints.right.row, network.rows_of("total"))
    if not totals.any() and not demands.size:
        return plan
    sums, sizes = constraints.left.evaluate(plan.variables, plan.values)
    lack = settled(constraints.right.constant - sums, np.broadcast_to(sizes[:, None], sums.shape))[demands]
    levels = settled(problem.ranking.level(lack), sizes[demands])
    short = ~np.isin(unmet, plan.variables) & (~constraints.lexicographic[demands] | (levels > 0))
    least = np.maximum.accumulate(lack[short].clip(min=0), axis=1)
    return Plan.sparse(
        np.concatenate([plan.variables, constraints.right.variable[totals], unmet[short]]),
        np.vstack([plan.values, sums[constraints.right.row[totals]], least]),
    )


def unmet_rows(problem: Problem, network: Network) -> dict[int, tuple[str, ...]]:
    """The shortages that a table must list, each with its cells: flows do not settle those of lexicographic demands."""
    demands, unmet = network.unmet(problem)
    ranked, blanks = problem.constraints.lexicographic[demands], ("",) * (len(network.columns) - 2)
    pairs = zip(demands[ranked].tolist(), unmet[ranked].tolist(), strict=True)
    return {variable: (UNMET, network.subject(problem, row), *blanks) for row, variable in pairs}
