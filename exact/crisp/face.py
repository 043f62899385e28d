"""The optimal face: the plans that are as good as the optimum in every stage so far.

By complementary slackness they leave each column with a nonzero reduced cost where it is, and each row with a nonzero
dual at its bound. Keeping only that face makes later stages tiny, and needs no row with a tolerance.
"""

import highspy
import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools
from lexfront.exact.crisp.sifting import Sifting, Vertex
from lexfront.exact.crisp.stages import Stages


class Face:
    """The face at an optimum. `wider` is the face on which that optimum was sought, after the first stage."""

    def __init__(self, sifting: Sifting, vertex: Vertex, wider: "Face | None" = None) -> None:
        program, columns = sifting.program, vertex.columns
        self._sifting, self.vertex = sifting, vertex
        fixed, held = program.lower[columns] == program.upper[columns], program.row_lower == program.row_upper
        if wider is not None:
            fixed, held = np.isin(columns, wider.vertex.columns[wider.fixed]), wider.held
        self._costly = ~fixed & (np.abs(vertex.reduced) > tolerances.FACE)
        self._binding = ~held & (np.abs(vertex.duals) > tolerances.FACE)
        self.fixed: Bools = fixed | self._costly
        self.held: Bools = held | self._binding
        self._waiting = np.flatnonzero(sifting.waiting & (vertex.priced <= tolerances.FACE))
        self._edges = np.flatnonzero(~self.fixed & ~vertex.basic)
        self._loose_rows = ~self.held & ~vertex.basic_rows

    @property
    def single(self) -> bool:
        """Whether the vertex is known to be the face's only plan."""
        return not (self._waiting.size or self._edges.size or self._loose_rows.any())

    def vertex_is_best(self, stages: Stages, first: int) -> bool:
        """Whether the vertex's own basis shows it optimal in stage `first` and all later ones.

        It usually does, and pricing a stage on the factors that HiGHS has is far cheaper than solving it.
        """
        sifting, vertex = self._sifting, self.vertex
        if not sifting.highs.getNumNz():
            return False
        columns = np.concatenate([vertex.columns[self._edges], sifting.pooled(self._waiting)])
        can_fall = np.pad(vertex.values[self._edges], (0, self._waiting.size)) > sifting.program.lower[columns]
        pricing, tied = sifting.program.matrix[:, columns].T, np.ones(columns.size, dtype=bool)
        structural, basic_costs = vertex.members >= 0, np.zeros(vertex.members.size)
        for stage in range(first, len(stages)):
            basic_costs[structural] = stages.cost(stage, vertex.columns[vertex.members[structural]])
            status, duals = sifting.highs.getBasisTransposeSolve(basic_costs)
            if status != highspy.HighsStatus.kOk or (np.abs(duals[self._loose_rows]) > tolerances.SIMPLEX).any():
                return False
            reduced = stages.cost(stage, columns) - pricing @ duals
            if (tied & (np.where(can_fall, np.abs(reduced), -reduced) > tolerances.SIMPLEX)).any():
                return False
            tied &= reduced <= tolerances.FACE
        return True

    def impose(self) -> None:
        """Restrict the model in HiGHS to the face."""
        sifting, vertex = self._sifting, self.vertex
        idle = ~vertex.basic & (vertex.values == 0)
        columns, rows = np.flatnonzero(self._costly & ~idle), np.flatnonzero(self._binding)
        sides = np.where(vertex.duals > 0, sifting.program.row_lower, sifting.program.row_upper)[rows]
        sifting.highs.changeColsBounds(columns.size, columns, vertex.values[columns], vertex.values[columns])
        sifting.keep(~(self.fixed & idle), self._waiting)  # Fixed at zero, a column only slows every later step.
        sifting.highs.changeRowsBounds(rows.size, rows, sides, sides)
