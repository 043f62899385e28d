"""Self-contained HTML pages. Users' text reaches a page only as JSON data, and its scripts insert it only as text."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.errors import InputError
from lexfront.exact.fronts.thinning import covering
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.curves import Curve
from lexfront.outputs.deciding_sheets import balanced_place
from lexfront.outputs.layouts import Layout, layout_of
from lexfront.outputs.maps import map_data
from lexfront.outputs.page_model import Numbers, model_data, variable_data
from lexfront.results.comparison import FORMAT, VERSION, comparison_lines, table_for_people
from lexfront.results.geometry import rays_of, segments_of, surface_of
from lexfront.results.keeping import covering_places, only
from lexfront.results.result import Entry, Result, used_variables
from lexfront.results.summary import summary_of
from lexfront.results.wording import DIGITS
from lexfront.scenarios.files.documents import require_format
from lexfront.scenarios.files.writing import replacing

_FRONT_SCRIPTS = (
    *("model", "design", "point", "flows", "plan", "map", "sites", "periods", "usage", "changes", "others"),
    *("download", "memory", "geometry", "front"),
)
_MOST_POINTS, _LEAST_POINTS, _MOST_VALUES = 10_000, 2000, 1_000_000
"""Between these numbers of points, a page has as many as have so many values in their plans."""
_OVERLAID = 2000
"""The points of each front that a comparison draws."""


def write_front_page(
    result: Result, path: Path, marks: Sequence[Entry] = (), others: Sequence[tuple[str, Result]] = ()
) -> None:
    """`others` are further fronts to draw, each with its name. They must have the result's objectives."""
    result, places = _for_a_page(result)
    problem, count = result.problem, len(result.points)
    if any(_outline(mark.problem) != _outline(problem) for mark in marks):
        raise InputError("a marked point belongs to another problem than the front")
    everything = replace(result, points=(*result.points, *marks))
    used, numbers = used_variables(everything), Numbers()
    layout, *layouts = (layout_of(front.problem) for front in (result, *(other for _, other in others)))
    data = {
        **heading_data(problem, summary_of(result), result.notes),
        "settings": {"ranking": problem.ranking.name or "a custom matrix", **result.settings, **result.versions},
        "shape": {
            "notation": problem.shape.notation,
            "membership": problem.shape.membership,
            "nonMembership": problem.shape.curves[-1].corners,
            "inSpreads": problem.shape.in_spreads,
            "curves": [curve_data(curve, problem.shape.size) for curve in problem.shape.curves],
            "levelOfOne": problem.ranking.matrix[0].sum(),
            "levelWeights": problem.ranking.matrix[0].tolist(),
        },
        "name": problem.name or "this front",
        **variable_data(problem, layout, used),
        **model_data(problem, layout, used, numbers),
        "others": [
            {"name": name, **_other_front(other, own, problem.objectives.names, numbers)}
            for (name, other), own in zip(others, layouts, strict=True)
        ],
        "map": map_data([each.network.design.coordinates if each else {} for each in (layout, *layouts)]),
        "balanced": balanced_place(result),
        "points": [_point(problem, entry, used, numbers, k >= count) for k, entry in enumerate(everything.points)],
        "places": places,
        "numbers": numbers.listed(),
        **_geometry(result),
    }
    write_page(path, problem.name or "Pareto front", "front", _FRONT_SCRIPTS, data)


def write_comparison_page(document: Mapping[str, Any], path: Path) -> None:
    require_format(document, FORMAT, VERSION)
    try:
        signs = [1 if sense == "min" else -1 for sense in document["objectives"].values()]
        lines = comparison_lines(*(document[part] for part in ("status", "methods", "settings", "reference")))
        data = {
            "summary": " ".join(lines),
            "notes": document["notes"],
            "settings": {**document["settings"], **document["versions"]},
            "objectives": [{"name": n, "sign": s} for n, s in zip(document["objectives"], signs, strict=True)],
            "table": table_for_people(document["methods"]),
            "whole": document["reference"]["hypervolume"],
            "methods": [
                {
                    "name": name,
                    "curve": figures["curve"],
                    "errors": figures.get("errors"),
                    "levels": _overlaid(figures["runs"][0]["levels"], signs),
                }
                for name, figures in document["methods"].items()
            ],
        }
        if any(len(figures["runs"][0]["levels"]) > _OVERLAID for figures in document["methods"].values()):
            data["notes"] = [*data["notes"], f"Of each front, at most {_OVERLAID:,} points are drawn; all are scored."]
        title = f"{document['name'] or 'Pareto front'}: methods compared"
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError("the comparison is damaged: an entry is missing or malformed") from None
    write_page(path, title, "comparison", ("comparison",), data)


def _for_a_page(result: Result) -> tuple[Result, list[int] | None]:
    """The result with as many points as a browser copes with, and if that is not all, their places among all."""
    count, values = len(result.points), sum(entry.solved.plan.variables.size for entry in result.points)
    if count <= (most := int(np.clip(count * _MOST_VALUES // max(values, 1), _LEAST_POINTS, _MOST_POINTS))):
        return result, None
    places = np.union1d(covering_places(result, most - 1), [balanced_place(result) or 0])
    shown = only(result, places)
    note = f"this page would be too large with all {count:,} points; its plans keep their numbers in the result"
    return replace(shown, notes=(*shown.notes, note), segments=result.segments), places.tolist()


def _other_front(result: Result, layout: Layout | None, names: Sequence[str], numbers: Numbers) -> dict[str, Any]:
    """The points of a further front, with their levels in the order of `names`."""
    shown, places = _for_a_page(result)
    problem, used = shown.problem, used_variables(shown)
    order = [problem.objectives.names.index(name) for name in names]
    points = [
        _point(problem, entry, used, numbers, False) | {"levels": own, "objectives": None, "normal": None}
        for entry, own in zip(shown.points, shown.levels[:, order].tolist(), strict=True)
    ]
    return {
        "summary": summary_of(result),
        "points": points,
        "places": places,
        "segments": [ends[:, order].tolist() for ends in segments_of(shown)[0]],
        **variable_data(problem, layout, used),
    }


def _overlaid(levels: list[list[float]], signs: list[int]) -> list[list[float]]:
    if len(levels) <= _OVERLAID:
        return levels
    return [levels[place] for place in covering((np.array(levels, dtype=float) * signs)[:, :, None], _OVERLAID)]


def _geometry(result: Result) -> dict[str, Any]:
    surface, segments = surface_of(result), zip(*segments_of(result), strict=True)
    return {
        "segments": [{"ends": ends.tolist(), "open": hollow.tolist()} for ends, hollow in segments],
        "rays": rays_of(result).tolist(),
        "surface": surface and {"faces": surface.faces.tolist(), "exact": surface.exact},
    }


def heading_data(problem: Problem, summary: str, notes: Sequence[str]) -> dict[str, Any]:
    """What any page on one problem begins with."""
    objectives = zip(problem.objectives.names, problem.objectives.sign, strict=True)
    return {
        "summary": summary,
        "notes": [*notes, *(f"Warning: {warning}" for warning in problem.transcript.warnings)],
        "reading": problem.transcript.lines,
        "objectives": [{"name": name, "sign": sign} for name, sign in objectives],
    }


def curve_data(curve: Curve, size: int) -> dict[str, Any]:
    weights, degrees = curve.outline(size)
    return {"label": curve.label, "inverted": curve.inverted, "weights": weights.tolist(), "degrees": degrees.tolist()}


def _outline(problem: Problem) -> tuple[object, ...]:
    return problem.shape, problem.objectives.names, problem.variables.names


def _point(problem: Problem, entry: Entry, used: Ints, numbers: Numbers, marked: bool) -> dict[str, Any]:
    solved = entry.solved
    return {
        "levels": problem.ranking.level(solved.objectives).tolist(),
        "objectives": _short(solved.objectives),
        "proven": solved.proven,
        "gap": solved.gap,
        "note": solved.note,
        "label": entry.label or ("marked" if marked else None),
        "verdict": entry.audited and entry.audited.word,
        "variables": np.searchsorted(used, solved.plan.variables).tolist(),
        "values": numbers.places(solved.plan.values),
        "normal": None if solved.normal is None else _short(solved.normal),
    }


def _short(values: Floats) -> list[float]:
    """The values in one list, with no more digits than a page shows."""
    return [float(f"{value:.{DIGITS}g}") if value % 1 else int(value) for value in values.ravel().tolist()]


def write_page(path: Path, title: str, body: str, scripts: Sequence[str], data: Mapping[str, Any]) -> None:
    from plotly.offline import get_plotlyjs

    def asset(name: str) -> str:
        return resources.files("lexfront.outputs.assets").joinpath(name).read_text("utf-8")

    page = Template(asset("page.html")).substitute(
        title=escape(title),
        style=asset("style.css"),
        body=asset(f"{body}.html"),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        script="\n".join(asset(f"{name}.js") for name in ("common", *scripts)),
    )
    with replacing(path) as draft:
        draft.write_text(page, "utf-8", errors="replace")
