"""One solve as plain data, for a line of the checkpoint. It reads back exactly."""

import base64
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.offsets import centred_bounds
from lexfront.exact.solving.plans import Plan, Plans, with_noise
from lexfront.exact.solving.tasks import Basis, Hyperplane, Outcome, Scalarisation, Solved, Status


def line_of(scalarisation: Scalarisation, outcome: Outcome) -> dict[str, Any]:
    point, plane, basis = outcome.point, outcome.plane, outcome.basis
    basis = basis and replace(basis, basic=np.sort(basis.basic))  # In order, it packs far smaller.
    others = [_entry_of(other) | _own_weights(other, scalarisation) for other in outcome.others]
    return {
        **{name: getattr(scalarisation, name) for name in ("main", "weights", "bounds", "ties")},
        "status": outcome.status,
        "message": outcome.message,
        "unique": outcome.unique,
        "point": point and _entry_of(point),
        **({"others": others} if others else {}),
        **({"strained": True} if outcome.strained else {}),
        "plane": plane and {"normal": plane.normal.tolist(), "offset": plane.offset},
        "basis": basis and {name: _pack(part) for name, part in vars(basis).items() if part is not None},
    }  # fmt: skip


def solve_from(entry: dict[str, Any], problem: Problem, with_offsets: bool) -> tuple[Scalarisation, Outcome]:
    """The inverse of `line_of`, for a centred problem. `with_offsets` says that the entry's levels are the user's."""
    scalarisation = Scalarisation(entry["main"], tuple(entry["weights"]), tuple(entry["bounds"]), tuple(entry["ties"]))
    point, plane, basis = entry["point"], entry["plane"], entry["basis"]
    plane = plane and Hyperplane(np.array(plane["normal"]), plane["offset"])
    if with_offsets:
        scalarisation, levels = centred_bounds(problem, scalarisation), problem.keys(problem.objectives.offset)[:, 0]
        plane = plane and Hyperplane(plane.normal, plane.offset - float(plane.normal @ levels))
    point = point and _point_from(point, problem, scalarisation)
    others = tuple(_point_from(other, problem, scalarisation) for other in entry.get("others", ()))
    basis = basis and Basis(
        **{name: _reals(text) if name == "prices" else _wholes(text, np.int32) for name, text in basis.items()}
    )
    outcome = Outcome(Status(entry["status"]), point, entry["message"], plane, basis, entry["unique"])
    return scalarisation, replace(outcome, others=others, strained=entry.get("strained", False))


def line_of_plans(plans: Plans) -> dict[str, Any]:
    return {"plans": {name: _pack(part) for name, part in vars(plans).items()}}


def plans_from(entry: dict[str, Any], problem: Problem) -> Plans:
    starts, variables = (_wholes(entry["plans"][name], np.int64) for name in ("starts", "variables"))
    return Plans(starts, variables, _reals(entry["plans"]["values"]).reshape(-1, problem.shape.size))


def _entry_of(point: Solved) -> dict[str, Any]:
    return {
        "variables": _pack(point.plan.variables),
        "values": _pack(point.plan.values),
        "objectives": point.objectives.tolist(),
        "proven": point.proven,
        "gap": point.gap,
        "note": point.note,
    }


def _own_weights(other: Solved, asked: Scalarisation) -> dict[str, Any]:
    """A plan that breaks the solve's ε has its gap from a weighted sum with no bounds."""
    own = other.scalarisation
    return {"weights": own.weights} if own.bounds != asked.bounds and set(own.bounds) == {None} else {}


def _point_from(entry: dict[str, Any], problem: Problem, scalarisation: Scalarisation) -> Solved:
    if "weights" in entry:
        scalarisation = Scalarisation(scalarisation.main, tuple(entry["weights"]), (None,) * len(entry["weights"]))
    plan = Plan(_wholes(entry["variables"], np.int64), _reals(entry["values"]).reshape(-1, problem.shape.size))
    objectives, noise = with_noise(problem, plan)
    return Solved(plan, objectives, scalarisation, entry["proven"], entry["gap"], entry["note"], noise)


def _pack(array: Any) -> str:
    """Whole numbers as their differences and reals as they are, little-endian, deflated, in Base64."""
    raw = np.diff(array, prepend=0).astype("<i4") if array.dtype.kind == "i" else array.astype("<f8")
    return base64.b64encode(zlib.compress(raw.tobytes(), 1)).decode()


def _reals(text: str) -> Any:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<f8").astype(np.float64)


def _wholes(text: str, kind: type) -> Any:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<i4").cumsum().astype(kind)
