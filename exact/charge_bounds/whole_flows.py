"""A binary for each route and each amount that it could carry (Angulo and Van Vyve, 2017).

Its linear relaxation is no better than the usual one, but the cuts that HiGHS derives from it are far stronger. It is
exact where some optimal plan is whole. That holds at every stage for a plain network with whole amounts, since fixing
the indicators leaves a network. With side rows, or under a bound on a level, it holds only if flows must be whole.
"""

from dataclasses import dataclass, replace

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints, spans
from lexfront.exact.back_ends.highs.compiled import Compiled
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.lp.simplex import Simplex
from lexfront.exact.crisp.matrices import Csr, Program, Rows, assemble
from lexfront.exact.crisp.mip.branch_and_bound import solve_mip
from lexfront.exact.crisp.mip.delegation import Effort
from lexfront.exact.crisp.mip.polish import polish
from lexfront.exact.crisp.network_simplex.graph import UNLIMITED
from lexfront.exact.crisp.solution import UNDECIDED, Solution
from lexfront.exact.crisp.stages import Costs, Stages
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Status

_MOST_AMOUNTS, _MOST_BINARIES = 25, 30_000
"""For the mean route, and in all. Beyond these the usual formulation is quicker."""


@dataclass(frozen=True, eq=False)
class WholeFlows:
    """The compiled program's flows and indicators, as sums of the binaries."""

    compiled: Compiled
    flows: Ints
    """The column of each binary's flow."""
    amounts: Floats
    """That column's value if the binary is set."""
    step: float
    always: bool
    """Whether the flows must be whole, so that no further row can spoil the formulation."""
    sums: Csr
    choices: Rows
    """A route carries one amount at most."""

    @classmethod
    def of(cls, instance: Instance, compiled: Compiled) -> "WholeFlows | None":
        """None unless the network is crisp, and plain or whole, with a charge on every route and small amounts."""
        layers, variables, program = instance.layers, instance.problem.variables, compiled.program
        if layers is None or layers.count > 1 or layers.least.size or layers.graph.rounded:
            return None
        if layers.side.upper.size and not layers.whole:
            return None
        graph, first = layers.graph, compiled.columns.starts
        flows, switches = first[variables.of[variables.indicators]], first[variables.indicators]
        every = np.sort(np.append(flows, switches))
        plain = np.array_equal(every, np.arange(len(program.lower))) and compiled.link_rows.size == flows.size
        if not plain or program.lower.any() or (program.upper[switches] < 1).any():
            return None
        divisor = np.gcd.reduce(np.append(graph.supply, graph.capacity[graph.capacity < UNLIMITED])) or 1
        step = 1.0 if layers.whole else float(divisor / graph.steps / compiled.columns.scale[flows[0]])
        links = program.matrix[compiled.link_rows]
        reach = -links[:, switches].sum(axis=0) / links[:, flows].sum(axis=0)
        most = np.minimum(reach, program.upper[flows]) / step
        most = np.floor(most + tolerances.RESOLUTION) if layers.whole else np.rint(most)
        if not 0 < most.sum() <= min(_MOST_BINARIES, _MOST_AMOUNTS * flows.size):
            return None
        counts = most.astype(np.int64)
        route, amounts = np.repeat(np.arange(flows.size), counts), np.asarray(step * spans(0 * counts + 1, counts + 1))
        binaries, ones = np.arange(route.size), np.ones(route.size)
        places = np.append(flows[route], switches[route]), np.tile(binaries, 2)
        sums = assemble(*places, np.append(amounts, ones), (every.size, route.size))
        choices = Rows.at_most(assemble(route, binaries, ones, (flows.size, route.size)), np.ones(flows.size))
        return cls(compiled, flows[route], amounts, step, layers.whole, sums, choices)

    def is_exact_for(self, program: Program) -> bool:
        """Whether nothing was done to the compiled program that could call for other amounts. Routes may be closed."""
        own = self.compiled.program
        parts = ("lower",) if self.always else ("lower", "row_lower", "row_upper")
        same = all(np.array_equal(getattr(program, part), getattr(own, part)) for part in parts)
        return same and bool(((program.upper == own.upper) | (program.upper == 0)).all())

    def solve(
        self, simplex: Simplex, program: Program, stages: Stages, effort: Effort, clock: Clock, start: Floats | None
    ) -> Solution:
        """As `solve_mip`, on a program for which this formulation is exact."""
        count = len(self.flows)
        limiting = np.isfinite(program.row_lower) | np.isfinite(program.row_upper)
        limiting[self.compiled.link_rows] = False
        rows = program.rows().take(limiting)
        rows = Rows.stack([replace(rows, matrix=rows.matrix @ self.sums), self.choices])
        closed = (program.upper == 0) @ self.sums > 0
        binary = Program.of(rows, np.zeros(count), 1.0 - closed, np.ones(count, dtype=bool))
        costs, sizes = (
            [np.asarray(part(stage, slice(None)) @ self.sums) for stage in range(len(stages))]
            for part in (stages.cost, stages.sizes)
        )
        chosen = None if start is None else (np.abs(start[self.flows] - self.amounts) < self.step / 2).astype(float)
        chosen = chosen if chosen is not None and binary.admits(chosen) else None
        found = solve_mip(simplex, binary, Costs(costs, sizes), effort, clock, chosen)
        if found.columns is None:
            return found
        plan = polish(simplex, program, stages, np.asarray(self.sums @ found.dense(count)), clock)
        if plan.columns is None:
            return Solution(Status.FAILED, bound=found.bound, note=plan.note or UNDECIDED)
        return replace(plan, status=found.status, note=found.note, bound=min(found.bound, plan.costs[0]))
