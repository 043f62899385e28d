"""What a front has besides its points, in the user's levels, for pages and figures to draw."""

from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.fronts.hull import facets_of
from lexfront.results.result import FILTERED, Result

_RAY_LENGTH = 0.4
"""How far a ray is drawn, as a share of the points' range."""


@dataclass(frozen=True, eq=False)
class Surface:
    faces: Ints
    """Triangles, each as the places of three points."""
    exact: bool
    """Whether it is the front itself, and not an interpolation of some of its points."""


def segments_of(result: Result) -> tuple[Floats, Bools]:
    """The levels by (segment, end, objective), and which ends are open."""
    problem, pieces = result.problem, result.segments
    ends = np.array([[problem.ranking.level(end.solved.objectives) for end in piece.ends] for piece in pieces])
    hollow = np.array([piece.open for piece in pieces], dtype=bool)
    return ends.reshape(-1, 2, len(problem.objectives.names)), hollow.reshape(-1, 2)


def rays_of(result: Result) -> Floats:
    """A first stretch of each ray, by (ray, end, objective). It leaves a point from which it stays on the front."""
    objectives, levels = result.problem.objectives, result.levels
    if not result.rays or not len(levels):
        return np.zeros((0, 2, len(objectives.names)))
    directions = np.array([[ray[name] for name in objectives.names] for ray in result.rays])
    spread = np.ptp(levels, axis=0)
    spread = np.where(spread > 0, spread, np.maximum(np.abs(levels[0]), 1))
    directions /= np.abs(directions / spread).max(axis=1, keepdims=True)
    points, rays = levels * objectives.sign / spread, directions * objectives.sign / spread
    starts = levels[[np.argmin(points @ _weights_along(ray, rays)) for ray in rays]]
    return np.stack([starts, starts + _RAY_LENGTH * directions], axis=1)


def surface_of(result: Result) -> Surface | None:
    """The surface of a bounded three-objective front, if blends of its plans are plans too."""
    problem, levels = result.problem, result.levels * result.problem.objectives.sign
    compromises = any(point.label for point in result.points)
    if not problem.continuous or levels.shape[1] != 3 or len(levels) < 3 or result.rays or compromises:
        return None
    listed = result.status == "complete" and result.settings.get("method") == "complete"
    exact, faces = listed and not any(note.startswith(FILTERED) for note in result.notes), facets_of(levels).faces
    return Surface(faces, exact) if len(faces) else None


def _weights_along(ray: Floats, rays: Floats) -> Floats:
    """Weights, as far from zero as can be, under which `ray` costs nothing and none of `rays` gains."""
    from scipy.optimize import linprog

    count = len(ray)
    least = np.block([[-rays, np.zeros((len(rays), 1))], [-np.eye(count), np.ones((count, 1))]])
    equal = [[*ray, 0], [*np.ones(count), 0]]
    found = linprog(-np.eye(count + 1)[-1], least, np.zeros(len(least)), equal, [0, 1])
    return np.asarray(-ray if found.x is None else found.x[:-1])
