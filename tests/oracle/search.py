"""Exact answers about a model, by searching every cell and every place where an inequality can be strict."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from .cells import cells_of
from .margins import GAP, HAIR, OPTIMALITY, Margins
from .simplex import shifted

GREY = 3
"""A gain of up to this many tolerances may or may not be counted."""


class Limit(NamedTuple):
    """The weighted sum of the signed objectives is lexicographically at most `values`; one value bounds its level."""

    weights: tuple
    values: tuple
    gap: object = GAP


class Optimum(NamedTuple):
    values: tuple
    plan: dict

    @property
    def unbounded(self):
        return self.values[-1] == -np.inf


class Oracle:
    """With `gapped`, strict inequalities hold by the widest gap that lexfront may use; otherwise by a hair."""

    def __init__(self, model, margins=None):
        self.model, self.margins, self.cells = model, margins or Margins(model), cells_of(model)
        self._gaps = {row: self.margins.gap(row) for row in model.rows}
        self._regions = {gapped: list(self._open(gapped)) for gapped in (False, True)}

    def _open(self, gapped):
        for cell in self.cells:
            region = cell.region
            for name, form in cell.positive:
                region = region and region.where(shifted(-form, self.margins.least_positive(name) if gapped else HAIR))
            if region:
                yield cell, region, [(forms, self._gaps[row] if gapped else HAIR) for row, forms in cell.strict]

    def only(self, r):
        """The weights of one objective."""
        return tuple(int(r == other) for other in range(len(self.model.objectives)))

    def minimise(self, goals, limits=(), gapped=True, indices=None):
        """The least of each weighted sum in `goals` in turn, each in all its ranking indices. None if infeasible."""
        best = None
        ordered = sorted(((_floor(entry[0], goals[0]), entry) for entry in self._regions[gapped]), key=lambda e: e[0])
        for floor, (cell, region, strict) in ordered:
            if best and floor > best.values[0]:
                break
            if any(_floor(cell, limit.weights) > limit.values[0] for limit in limits):
                continue
            for limit in limits:
                forms = shifted(_weighted(cell, limit.weights, len(limit.values)), -np.array(limit.values))
                region = region and region.where(forms[0])
                if len(forms) > 1:
                    strict = [*strict, (forms, limit.gap if gapped else HAIR)]
            costs = [form for weights in goals for form in _weighted(cell, weights, indices)]
            if found := _branch(region, strict, costs, best and best.values):
                best = Optimum(found[0], cell.plan(found[1]))
        return best

    def _no_worse(self, plan):
        pairs = enumerate(zip(self.model.objectives, self.model.keys(plan), strict=True))
        return [Limit(self.only(r), tuple(key), self.margins.gap(objective, plan)) for r, (objective, key) in pairs]

    def dominated(self, plan):
        """Definition 9 to the letter, however small the gain."""
        best = self.minimise([(1,) * len(self.model.objectives)], self._no_worse(plan), gapped=False)
        return best is not None and best.values < tuple(self.model.keys(plan).sum(axis=0))

    def clearly_better(self, plan):
        """A plan that dominates this one with a gain that has to be noticed, or None."""
        keys, limits = self.model.keys(plan), self._no_worse(plan)
        best = self.minimise([(1,) * len(keys)], limits)
        if best is None or best.values >= tuple(keys.sum(axis=0)):
            return None
        for r, key in enumerate(keys):
            best = self.minimise([self.only(r)], limits)
            gain = next((mine - its for mine, its in zip(key, best.values, strict=False) if mine != its), 0)
            if gain > GREY * self.margins.objectives(OPTIMALITY, plan, best.plan)[r]:
                return best.plan
        return None

    def uncovered(self, levels, resolution):
        """A plan that beats each of these level vectors, in some objective by more than its resolution, or None."""
        reaches = [np.array(level) - resolution for level in levels]
        for cell, region, strict in self._regions[True]:
            if any((reach <= cell.floors).all() for reach in reaches):
                continue
            boxes, seen = [(region, (np.inf,) * len(resolution))], set()
            while boxes:
                part, box = boxes.pop()
                if not (found := _branch(part, strict, [cell.keys[:, 0].sum(axis=0)], None)):
                    continue
                level = cell.keys[:, 0] @ found[1]
                if (reach := next((reach for reach in reaches if (reach <= level).all()), None)) is None:
                    return cell.plan(found[1])
                for r, ceiling in enumerate(reach):
                    if (smaller := (*box[:r], ceiling, *box[r + 1 :])) not in seen:
                        seen.add(smaller)
                        boxes.append((part.where(shifted(cell.keys[r, 0], HAIR - ceiling)), smaller))
        return None


def _weighted(cell, weights, indices):
    return sum(weight * key[:indices] for weight, key in zip(weights, cell.keys, strict=True) if weight)


def _floor(cell, weights):
    pairs = [(weight, floor) for weight, floor in zip(weights, cell.floors, strict=True) if weight]
    if any(weight < 0 or isinstance(floor, float) for weight, floor in pairs):
        return -np.inf
    return sum((weight * floor for weight, floor in pairs), mpq(0))


def _branch(region, strict, costs, to_beat):
    """The least values below `to_beat` and their vertex, or None. The region holds each inequality's first form."""
    if region is None:
        return None
    values, vertex = region.lexmin(costs)
    if to_beat and values >= to_beat:
        return None
    for i, (forms, gap) in enumerate(strict):
        if values[-1] == -np.inf or next((v for form in forms if (v := form @ vertex)), -gap) > -gap:
            others = strict[:i] + strict[i + 1 :]
            found = _branch(region.where(shifted(forms[0], gap)), others, costs, to_beat)
            equal = region.where_zero(forms[0])
            if len(forms) > 1:
                equal, others = equal and equal.where(forms[1]), [(forms[1:], gap), *others]
            return _branch(equal, others, costs, found[0] if found else to_beat) or found
    return values, vertex
