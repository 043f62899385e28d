"""The optimal face: the plans that are as good as the optimum in every stage so far.

By complementary slackness they leave each column with a nonzero reduced cost where it is, and each row with a nonzero
dual at its bound. Keeping only that face makes later stages tiny, and needs no row with a tolerance.
"""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.crisp.lp.certificates import Block, reduced_costs
from lexfront.exact.crisp.lp.sifting import Sifting, Vertex
from lexfront.exact.crisp.stages import Stages

_NEAR = 1e-6
"""A waiting column priced above this, relative to the duals, is clearly of no use and needs no closer look."""


class Face:
    """The face at an optimum of one stage. `wider` is the face on which that optimum was sought, after the first."""

    def __init__(self, sifting: Sifting, vertex: Vertex, stages: Stages, stage: int, wider: "Face | None") -> None:
        program, columns, duals = sifting.program, vertex.columns, vertex.duals
        self._sifting, self.vertex = sifting, vertex
        lower, upper, largest = program.lower[columns], program.upper[columns], np.abs(duals).max(initial=0)
        fixed, sides = lower == upper, np.where(program.row_lower == program.row_upper, program.row_upper, np.nan)
        if wider is not None:
            fixed, sides = np.isin(columns, wider.vertex.columns[wider.fixed]), wider.sides
        self._binding = np.isnan(sides) & (duals != 0)
        self.sides: Floats = np.where(self._binding, np.where(duals > 0, program.row_lower, program.row_upper), sides)
        """Where each row is held; NaN for one that is not."""

        near = np.flatnonzero(sifting.waiting & (vertex.priced <= _NEAR * (1 + largest)))
        examined = np.concatenate([columns, sifting.pooled(near)])
        basic, idle = np.zeros((2, examined.size), dtype=bool)
        basic[: columns.size], idle[: columns.size] = vertex.basic & ~fixed, fixed
        cost, terms = stages.cost(stage, examined), stages.sizes(stage, examined)
        reduced = reduced_costs(Block.of(program.matrix, examined), cost, terms, duals, basic, idle)
        working, waiting = np.split(np.zeros(examined.size) if reduced is None else reduced, [columns.size])
        self._costly = working != 0
        self.certain = bool(
            reduced is not None
            and (vertex.values == np.where(working > 0, lower, upper))[self._costly].all()
            and (waiting >= 0).all()
            and (np.abs(duals[self._binding]) > max(tolerances.FACE, tolerances.CLEAR * largest)).all()
            and np.isfinite(self.sides[self._binding]).all()
        )
        """Whether the duals prove the vertex optimal, and leave no doubt about which plans tie with it."""
        self.fixed: Bools = fixed | self._costly
        self._waiting = near[waiting == 0]
        free_columns, loose_rows = ~self.fixed & ~vertex.basic, np.isnan(self.sides) & ~vertex.basic_rows
        self.single = not (self._waiting.size or free_columns.any() or loose_rows.any())
        """Whether the vertex is known to be the face's only plan."""

    def impose(self) -> None:
        """Restrict the model in HiGHS to the face."""
        sifting, vertex = self._sifting, self.vertex
        idle = ~vertex.basic & (vertex.values == 0)
        columns, rows = np.flatnonzero(self._costly & ~idle), np.flatnonzero(self._binding)
        sides = self.sides[rows]
        sifting.highs.changeColsBounds(columns.size, columns, vertex.values[columns], vertex.values[columns])
        sifting.keep(~(self.fixed & idle), self._waiting)  # Fixed at zero, a column only slows every later step.
        sifting.highs.changeRowsBounds(rows.size, rows, sides, sides)
