"""The directions in which the levels can go on for ever: the recession cone, from the homogeneous problem.

The weights under which no direction gains form its dual cone. Pareto optimal plans exist exactly if one of those
weights is positive throughout. With integers the cone is the relaxation's (Meyer, 1974).
"""

from dataclasses import dataclass

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Program, Rows, assemble, blockwise, product
from lexfront.exact.crisp.stages import Costs
from lexfront.exact.fronts.hull import facets_of
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Status

FLAT = 1e-9
"""A product of weights and a direction, both of size 1, that is below this is rounding error."""


class Undecided(Exception):
    """A homogeneous problem was not solved."""


@dataclass(frozen=True, eq=False)
class Cone:
    """Levels are signed so that less is better, and counted in each objective's `units`."""

    rays: Floats
    """With the positive orthant they span the cone, and none can be spared."""
    weights: Floats
    """They span the dual cone."""

    @property
    def has_front(self) -> bool:
        return bool((self.weights.sum(axis=0) > FLAT).all())

    @property
    def has_line(self) -> bool:
        return bool((self.weights @ self.rays.T < FLAT).all(axis=0).any())


class Recession:
    """The homogeneous problem. Where a method takes `bounded`, those objectives may not worsen without limit."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        problem, linear = instance.problem, instance.linear
        scales = problem.objectives.sign / problem.objectives.units
        self._levels = product(blockwise(problem.ranking.matrix[:1], scales), linear.objectives)
        rows = linear.relaxation(np.ones(len(problem.constraints.names), bool))
        self._rows = Rows(rows.matrix, _homogeneous(rows.lower), _homogeneous(rows.upper))
        self._ends = _homogeneous(linear.lower), _homogeneous(linear.upper)
        self._instance, self._clock = instance, clock

    def cone(self, bounded: Bools) -> Cone:
        """Cut the weights down by a direction that gains under one of them, until there is none."""
        count = len(bounded)
        rays, weights = np.zeros((0, count)), np.eye(count)
        while found := [ray for row in weights if (ray := self._gaining(row, bounded)) is not None]:
            rays = _fewest(np.vstack([rays, *found]))
            before, weights = weights, facet_weights(np.zeros((1, count)), rays)
            if np.array_equal(before, weights):
                raise Undecided
        return Cone(rays, weights)

    def to_bound(self, bounded: Bools) -> Bools:
        """Further objectives whose bounds would leave the front finite. None of them can be spared."""
        needed = ~bounded
        for r in np.flatnonzero(needed):
            needed[r] = False
            needed[r] = any(self._gaining(row, bounded | needed) is not None for row in np.eye(len(bounded)))
        return needed

    def is_exact(self, box: Floats) -> bool:
        """Whether the plans within the box are dense in their relaxation, so that the cone is surely theirs.

        They are if the problem is continuous, and one of them meets each lexicographic inequality strictly in level.
        """
        problem, linear = self._instance.problem, self._instance.linear
        if not (problem.continuous and problem.disjunctive):
            return problem.continuous
        strict = linear.index_rows(problem.constraints.lexicographic & ~problem.crisp_terms, 1)
        within = Rows.at_most(self._levels, box / problem.objectives.units)
        rows = Rows.stack([strict, within, linear.relaxation(np.ones(len(problem.constraints.names), bool))])
        places, sizes = np.arange(len(strict.upper)), np.maximum(np.abs(strict.upper), 1.0)
        slack = assemble(places, 0 * places, sizes, (len(rows.upper), 1))
        program = Program.of(rows, linear.lower, linear.upper).with_columns(slack, 0.0, 1.0)
        solution = Simplex().solve(program, Costs([np.pad([-1.0], (len(linear.lower), 0))]), self._clock)
        return solution.status is Status.SOLVED and -solution.bound > tolerances.MARGIN_EFFECT

    def _gaining(self, weights: Floats, bounded: Bools) -> Floats | None:
        """The direction of size 1 that gains most under the weights, if any gains."""
        size = Rows(self._levels, -np.ones(len(bounded)), np.where(bounded, 0.0, 1.0))
        program = Program.of(Rows.stack([self._rows, size]), *self._ends)
        cost = np.pad(np.asarray(weights @ self._levels), (0, len(program.lower) - self._levels.shape[1]))
        solution = Simplex().solve(program, Costs([cost]), self._clock)
        if solution.status is not Status.SOLVED or solution.columns is None or solution.values is None:
            raise Undecided
        ray = np.asarray(program.matrix[:, solution.columns] @ solution.values)[-len(bounded) :]
        return np.where(np.abs(ray) > FLAT**1.5, ray, 0.0) if weights @ ray < -FLAT else None


def facet_weights(levels: Floats, rays: Floats) -> Floats:
    """The normals, each summing to 1, of the facets of conv(levels) + cone(rays) + the positive orthant.

    One step along each ray from each point spans every facet. The other facets of that hull cut across a ray.
    """
    steps = np.vstack([np.zeros(levels.shape[1]), rays * (np.ptp(levels, axis=0).max() or 1.0)])
    normals = facets_of((levels[:, None] + steps).reshape(-1, levels.shape[1])).normals
    normals = normals / normals.sum(axis=1, keepdims=True)
    normals = normals[(normals @ rays.T > -FLAT).all(axis=1)]
    return np.asarray(normals[np.unique(normals.round(12), axis=0, return_index=True)[1]])


def _homogeneous(ends: Floats) -> Floats:
    return np.where(np.isfinite(ends), 0.0, ends)


def _fewest(rays: Floats) -> Floats:
    """The rays, less each that the rest and the positive orthant span."""
    from scipy.optimize import nnls

    for i in reversed(range(len(rays))):
        rest = np.delete(rays, i, axis=0)
        if nnls(np.vstack([rest, np.eye(rays.shape[1])]).T, rays[i])[1] < FLAT / 10:
            rays = rest
    return rays
