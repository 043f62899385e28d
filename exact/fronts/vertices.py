"""Every vertex of a continuous front with three or more objectives, by the dual form of Benson's algorithm.

The weights normal to a facet of the known points' hull either find a vertex beyond it, or prove it to be a facet of the
front. A round tries every open facet, so the vertices come roughly in the order of how much they add.
"""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.clock import heed
from lexfront.exact.errors import InputWarning
from lexfront.exact.fronts.hull import Facets, facets_of
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.searches import Batch, Ending, Search
from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Scalarisation

if TYPE_CHECKING:
    from lexfront.exact.fronts.probes import Probe

_AT_ONCE = 2048
_BITS = 34
"""Weights are rounded to so many, so that a facet has the same ones in each round."""
_FEW_POINTS, _MANY_ARCS = 100, 10_000
"""Probes pay for loading compiled code only beyond the first. Beyond the second they would keep the workers waiting."""
_MANY_POINTS, _STILL_GROWING = 20_000, 1.9
"""A count that still grows by this factor in a round, at this size, has many doublings to go."""


def accepts(instance: Instance) -> bool:
    return instance.problem.continuous and len(instance.problem.objectives.names) > 2


def search(ledger: Ledger) -> Search:
    """Try the facets of the hull until it has none that is new."""
    scale, tried, probe, warned = ledger.scale()[1], set[bytes](), None, False
    while True:
        levels = _without_noise(ledger) if ledger.convex else _without_shavings(ledger)
        facets = facets_of(levels)
        weights = np.concatenate([_rounded(facets.normals[part], scale) for part in _parts(len(facets.normals))])
        order = _largest_first(facets, levels)
        rows = order[[_is_new(row, tried) for part in _parts(len(order)) for row in weights[order[part]]]]
        if not rows.size:
            return _ending(ledger)
        if probe is None and len(levels) > _FEW_POINTS:
            probe = _probe_for(ledger)
        seen = set[bytes]()
        for part in np.split(rows, range(_AT_ONCE, rows.size, _AT_ONCE)):
            if probe is None:
                yield Batch([_weighted(row) for row in weights[part]])
            else:
                batch, left_open = _probed(probe, weights[part], facets, part, _cell(levels, scale), seen)
                tried.difference_update(left_open)
                yield batch
        if not warned and (warned := len(ledger.archive) > max(_MANY_POINTS, _STILL_GROWING * len(levels))):
            _warn_of_millions(len(ledger.archive))


def _parts(count: int) -> Iterator[slice]:
    """Facets can be millions, so the clock is heeded between parts of them."""
    for start in range(0, max(count, 1), _AT_ONCE):
        heed()
        yield slice(start, start + _AT_ONCE)


def _weighted(weights: Floats) -> Scalarisation:
    """Breaking ties by each objective in turn gives a vertex of the optimal face, never its middle."""
    row = weights.tolist()
    main = row.index(1.0)
    return Scalarisation(main, tuple(row), (None,) * len(row), tuple(r for r in range(len(row)) if r != main))


def _probed(
    probe: "Probe", weights: Floats, facets: Facets, rows: Ints, cell: Floats, seen: set[bytes]
) -> tuple[Batch, list[bytes]]:
    """One solve for each new point beyond these facets, deepest first; and the other facets that a point
    lies beyond."""
    normals, offsets = facets.normals[rows], facets.offsets[rows].tolist()
    gains: dict[Scalarisation, float] = {}
    answers, left_open = {}, []
    for i, found in probe.optima(weights):
        heed()
        if found is None:
            gains[_weighted(weights[i])] = 0.0
        elif (gain := offsets[i] - normals[i] @ found) > tolerances.EQUAL:
            if not _is_new(np.rint(found / cell) + 0.0, seen):
                left_open.append(weights[i].tobytes())
                continue
            gains[scalarisation := _weighted(weights[i])] = gain
            if outcome := probe.outcome(scalarisation, found):
                answers[scalarisation] = outcome
    return Batch(sorted(gains, key=gains.__getitem__, reverse=True), answers=answers), left_open


def _cell(levels: Floats, scale: Floats) -> Floats:
    return np.asarray(tolerances.EQUAL * (np.ptp(levels, axis=0) + scale))


def _is_new(row: Floats, seen: set[bytes]) -> bool:
    before = len(seen)
    seen.add(row.tobytes())
    return len(seen) > before


def _rounded(normals: Floats, scale: Floats) -> Floats:
    """With a weight of 1 on the objective that counts most."""
    mains = normals[np.arange(len(normals)), (normals * scale).argmax(axis=1)]
    fractions, exponents = np.frexp(normals / mains[:, None])
    return np.asarray(np.ldexp(np.round(np.ldexp(fractions, _BITS)), exponents - _BITS))


def _largest_first(facets: Facets, levels: Floats) -> Ints:
    sizes = np.empty(len(facets.normals))
    for part in _parts(len(sizes)):
        places = facets.corners[part]
        corners = levels[np.where(places >= 0, places, places.max(axis=1, keepdims=True))]
        sizes[part] = (np.ptp(corners, axis=1) * facets.normals[part]).sum(axis=1)
    return np.argsort(-sizes, kind="stable")


def _without_noise(ledger: Ledger) -> Floats:
    """The archive's levels. An objective that has varied by rounding alone is made constant."""
    levels = ledger.archive.levels
    return np.where(np.ptp(levels, axis=0) > 10 * ledger.noise, levels, levels[0])


def _without_shavings(ledger: Ledger) -> Floats:
    """The margin of a strict inequality shaves corners. One point in each cell of a grid that coarse stands for all."""
    levels = _without_noise(ledger)
    cells = np.round(levels / (tolerances.MARGIN_EFFECT * (np.abs(levels).max(axis=0) + ledger.scale()[1])))
    return np.asarray(levels[np.sort(np.unique(cells, axis=0, return_index=True)[1])])


def _probe_for(ledger: Ledger) -> "Probe | None":
    settings = ledger.instance.settings
    layers = ledger.instance.layers if settings.back_end != "highs" and settings.formulation == "fast" else None
    if layers is None or len(layers.side.upper) or layers.width > _MANY_ARCS or np.isfinite(ledger.box).any():
        return None
    from lexfront.exact.fronts.probes import Probe

    return Probe(layers)


def _warn_of_millions(count: int) -> None:
    warnings.warn(
        f"{count:,} vertices so far, and each round still doubles them, so the front may have millions. "
        "Ctrl-C keeps those that matter most; --max-error gives a small front with a guarantee",
        InputWarning,
        stacklevel=2,
    )


def _ending(ledger: Ledger) -> Ending:
    if not all(record.settled for record in ledger.records):
        return Ending(False, "some solves ended without proof, so vertices may be missing")
    ranges = np.ptp(_without_noise(ledger), axis=0)
    if ((ranges > 0) & (ledger.noise > tolerances.RESOLUTION * ranges)).any():
        return Ending(False, "the levels are so large beside their differences that vertices may be missing")
    within = f"{tolerances.EQUAL:g} of its range" if ledger.convex else "the margin of a strict inequality"
    return Ending(True, f"these are the vertices of the front in levels, to within {within}")
