"""A baseline: pymoo's NSGA-II on a model's own variables, with the encoding and the repair that suit its class."""

import time

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.termination import Termination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from scipy import sparse

import lexfront

POPULATION = 200


def matrices(path):
    problem = lexfront.load(path)
    rows, width = problem.constraints, len(problem.variables.names)
    costs, matrix = (
        sparse.csr_array((forms.coefficient[:, 0], (forms.row, forms.variable)), (len(forms.constant), width))
        for forms in (problem.objectives.forms, rows.left)
    )
    return costs.toarray(), matrix, rows.right.constant[:, 0], rows.relation


class Encoded(Problem):
    """Keeps every level vector that it evaluates and none dominates."""

    def __init__(self, genes, count, levels):
        super().__init__(n_var=genes, n_obj=count, xl=0, xu=1)
        self.levels, self.seen = levels, [np.zeros((0, count))]

    def _evaluate(self, genes, out, *_, **__):
        out["F"] = self.levels(genes)
        self.seen.append(out["F"])
        if len(self.seen) > 50:
            self.seen = [moocore.filter_dominated(np.vstack(self.seen))]


class ProcessorTime(Termination):
    def __init__(self, seconds):
        super().__init__()
        self.seconds, self.started = seconds, time.process_time()

    def _update(self, algorithm):
        return (time.process_time() - self.started) / self.seconds


class Greedy(Repair):
    """Mends each plan under weights of its own."""

    def __init__(self, costs, mend):
        super().__init__()
        self.costs, self.mend, self.random = costs, mend, np.random.default_rng(0)

    def _do(self, problem, plans, **_):
        weights = self.random.dirichlet(np.ones(len(self.costs)), len(plans))
        return np.array(
            [self.mend(plan.astype(bool), own) for plan, own in zip(plans, weights @ self.costs, strict=True)]
        )


def packing(matrix, limits):
    """Keep the most efficient of the chosen items, and fill up with the most efficient others."""
    sizes = (matrix / limits[:, None]).sum(axis=0)

    def mend(plan, cost):
        order = np.lexsort((cost / sizes, ~plan))
        plan[order] = (matrix[:, order].cumsum(axis=1) <= limits[:, None]).all(axis=0)
        return plan

    return mend


def covering(matrix):
    """Chvátal's greedy rule, and then drop what is not needed, the dearest first."""

    def mend(plan, cost):
        while (bare := matrix @ plan == 0).any():
            plan[(matrix[bare].sum(axis=0) / cost).argmax()] = True
        covers = matrix @ plan
        for column in sorted(np.flatnonzero(plan), key=lambda column: -cost[column]):
            if (covers > matrix[:, column]).all():
                plan[column], covers = False, covers - matrix[:, column]
        return plan

    return mend


def location(costs, matrix, relation):
    """A gene for each site, and six for the weight by which each customer picks among the open ones."""
    links, demands = matrix[relation != 0].tocoo(), matrix[relation == 0].tolil().rows
    switch = np.zeros(costs.shape[1], dtype=int)
    switch[links.col[links.data > 0]] = links.col[links.data < 0]
    sites = np.unique(links.col[links.data < 0])
    serving = costs[:, [sorted(row, key=switch.__getitem__) for row in demands]]

    def levels_of(genes):
        opened, share = np.flatnonzero(genes[:-6]) if genes[:-6].any() else [0], genes[-6:] @ 2.0 ** np.arange(6) / 63
        own = serving[:, :, opened]
        chosen = (share * own[0] + (1 - share) * own[1]).argmin(axis=1)
        return own[:, np.arange(len(chosen)), chosen].sum(axis=1) + costs[:, sites[opened]].sum(axis=1)

    return Encoded(len(sites) + 6, 2, lambda genes: np.array([levels_of(own) for own in genes]))


def nsga2_front(path, seconds):
    costs, matrix, limits, relation = matrices(path)
    operators = {"sampling": BinaryRandomSampling(), "crossover": UniformCrossover(), "mutation": BitflipMutation()}
    problem = Encoded(costs.shape[1], len(costs), lambda plans: plans @ costs.T)
    if (relation == 0).all():
        size = len(relation) // 2
        table = costs.reshape(-1, size, size)
        problem = Encoded(size, len(costs), lambda orders: table[:, np.arange(size), orders.astype(int)].sum(axis=2).T)
        operators = {
            "sampling": PermutationRandomSampling(),
            "crossover": OrderCrossover(),
            "mutation": InversionMutation(),
        }
    elif (relation == 0).any():
        problem = location(costs, matrix, relation)
    else:
        mend = packing(matrix.toarray(), limits) if (relation > 0).all() else covering(matrix.toarray())
        operators["repair"] = Greedy(costs, mend)
    minimize(problem, NSGA2(POPULATION, **operators, eliminate_duplicates=False), ProcessorTime(seconds), seed=1)
    return moocore.filter_dominated(np.vstack(problem.seen))
