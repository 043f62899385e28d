"""A crisp network that stands in for a fuzzy one while its routes are chosen.

It has the amounts of the first parameter, which carries most of the flow, and pays for them what all the parameters
would cost. Its moves are several times quicker, and each closes a route whole. The later parameters then need only a
few routes more.
"""

from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Floats
from lexfront.exact.linear.layers import Layers, layers_of
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.solving.plans import Plan


def sketch_of(layers: Layers) -> Layers | None:
    """None if the network is crisp already, or its first parameter has too little to tell."""
    problem, variables, constraints = layers.problem, layers.problem.variables, layers.problem.constraints
    amounts = layers.graph.supply[:-1].reshape(-1, layers.count).cumsum(axis=1)
    carried = np.minimum(amounts.clip(min=0).sum(axis=0), -amounts.clip(max=0).sum(axis=0))
    if layers.count == 1 or not carried[0]:
        return None
    forms, level = problem.objectives.forms, problem.ranking.matrix[0]
    growth = np.where(variables.kind[forms.variable, None] == Kind.INDICATOR, 1.0, carried / carried[0])
    paid = np.repeat((forms.coefficient * growth) @ level[:, None], layers.count, axis=1)
    kind = np.where(variables.kind == Kind.INDICATOR, Kind.INDICATOR, Kind.INTEGER if layers.whole else Kind.CONTINUOUS)
    lower, upper = _first(variables.lower), _first(variables.upper)
    crisp = replace(
        problem,
        variables=replace(variables, kind=kind, lower=lower, upper=upper, whole=None, certain=None),
        objectives=replace(problem.objectives, forms=replace(forms, coefficient=paid)),
        constraints=replace(constraints, left=_crisp(constraints.left), right=_crisp(constraints.right)),
    )
    return layers_of(crisp)


def sketched(plan: Plan) -> Plan:
    """The plan of the sketch that a plan of the fuzzy network begins with."""
    return Plan.sparse(plan.variables, _first(plan.values))


def _crisp(forms: Forms) -> Forms:
    return replace(forms, coefficient=_first(forms.coefficient), constant=_first(forms.constant))


def _first(parameters: Floats) -> Floats:
    return np.repeat(parameters[:, :1], parameters.shape[1], axis=1)
