"""The simplex method in exact fractions, with Bland's rule.

A form is an array: a constant, then a coefficient for each non-negative column.
"""

import numpy as np
from gmpy2 import mpq


def zeros(*shape):
    return np.full(shape, mpq(0), dtype=object)


def shifted(form, amount):
    form = form.copy()
    form[..., 0] += amount
    return form


class Polyhedron:
    """A non-empty polyhedron at one of its vertices. Operations return a new one.

    The table's rows are the number 1, the columns and the slacks, each as a form in the nonbasic rows.
    """

    def __init__(self, width, table, nonbasic):
        self._width, self._table, self._nonbasic = width, table, nonbasic

    @classmethod
    def orthant(cls, columns):
        return cls(columns + 1, zeros(columns + 1, columns + 1) + np.eye(columns + 1, dtype=int), [*range(columns + 1)])

    @property
    def vertex(self):
        """1 and then the columns, so that `form @ vertex` is a form's value."""
        return self._table[: self._width, 0]

    def where(self, form):
        """The part where the form is at most zero, or None."""
        slack = -self._restated(form)
        if slack[0] >= 0 and (slack >= 0).all():
            return self
        part, last = Polyhedron(self._width, np.vstack([self._table, slack]), self._nonbasic[:]), len(self._table)
        while (slack := part._table[last])[0] < 0:
            if (column := part._entering(-slack)) is None:
                return None
            step, row = part._leaving(column)
            part._pivot(last if row is None or -slack[0] / slack[column] <= step else row, column)
        return part

    def where_zero(self, form):
        """The part where the form is zero, or None."""
        part = self.where(form)
        part = part and part.where(-form)
        return part and part.least(form)

    def least(self, form):
        """The face on which the form is least, or None if it falls without limit."""
        if len(self._nonbasic) == 1:
            return self
        work = Polyhedron(self._width, np.vstack([self._table, self._restated(form)]), self._nonbasic[:])
        while (column := work._entering(work._table[-1])) is not None:
            _, row = work._leaving(column, len(self._table))
            if row is None:
                return None
            work._pivot(row, column)
        kept = [j for j, cost in enumerate(work._table[-1]) if j == 0 or cost == 0]
        return Polyhedron(self._width, work._table[:-1, kept], [work._nonbasic[j] for j in kept])

    def lexmin(self, forms):
        """The least value of each form in turn, and a vertex that has them. The values end at the first −∞."""
        face, values = self, []
        for form in forms:
            if (smaller := face.least(form)) is None:
                return (*values, -np.inf), face.vertex
            face = smaller
            values.append(form @ face.vertex)
        return tuple(values), face.vertex

    def _restated(self, form):
        used = form.nonzero()[0]
        return form[used] @ self._table[used] if used.size else zeros(len(self._nonbasic))

    def _entering(self, costs):
        return min((j for j in range(1, len(costs)) if costs[j] < 0), key=self._nonbasic.__getitem__, default=None)

    def _leaving(self, column, rows=None):
        pairs = enumerate(self._table[:rows, [0, column]].tolist())
        return min(((value / -rate, i) for i, (value, rate) in pairs if rate < 0), default=(None, None))

    def _pivot(self, row, column):
        table = self._table
        change = -table[row] / table[row, column]
        change[column] = 1 / table[row, column] - 1
        rows, columns = table[:, column].nonzero()[0], change.nonzero()[0]
        table[rows[:, None], columns] += table[rows, column][:, None] * change[columns]
        self._nonbasic[column] = row
