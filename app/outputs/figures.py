"""Matplotlib figures, sized for a journal's column and legible in grey."""

from collections.abc import Mapping
from itertools import combinations, cycle
from math import ceil
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lexfront.exact.arrays import Bools, Floats
from lexfront.exact.numbers.fuzzy import FuzzyNumber
from lexfront.results.choosing import least_regret
from lexfront.results.geometry import Surface, rays_of, segments_of, surface_of
from lexfront.results.result import Result

_INK, _ACCENT, _THIRD = "#1f5fa8", "#c2410c", "#2f855a"
_LEGEND: dict[str, Any] = {"frameon": False, "fontsize": 8}
_MOST_BARS = 40


def _panels(count: int) -> tuple[Figure, list[Any]]:
    columns = min(count, 2 if count == 4 else 3)
    rows, width = ceil(count / columns), 3.5 if count == 1 else 7.2 / columns
    figure, grid = pyplot.subplots(rows, columns, figsize=(width * columns, 0.85 * width * rows), squeeze=False)
    figure.set_layout_engine("constrained")
    for axes in grid.flat[count:]:
        axes.remove()
    for axes in grid.flat[:count]:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)
        axes.locator_params(nbins=4)
    pyplot.close(figure)  # Otherwise a notebook would show it twice, and a loop would keep every one.
    return figure, list(grid.flat[:count])


def _label(axes: Any, x: str, y: str) -> None:
    axes.set_xlabel(x, fontsize=9, parse_math=False)
    axes.set_ylabel(y, fontsize=9, parse_math=False)


def _legend(figure: Figure, axes: Any, columns: int) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns, **_LEGEND)


def front_figure(result: Result, uncertainty: bool, with_surface: bool | None) -> Figure:
    """Levels for each pair of objectives, and any surface. Bars span the supports of an even sample of the points."""
    problem, levels = result.problem, result.levels
    pairs = list(combinations(range(levels.shape[1]), 2)) or [(0, 0)]
    rays, (segments, hollow) = rays_of(result), segments_of(result)
    surface = None if with_surface is False else surface_of(result)
    if surface and not (surface.exact or with_surface):
        surface = None
    figure, panels = _panels(len(pairs) + (surface is not None))
    if surface is not None:
        _draw_surface(figure, panels.pop(), result, surface)
    foot, *_, end = problem.shape.membership
    supports = result.parameters[..., [foot, end]] * problem.ranking.matrix[0].sum()
    proven = np.array([entry.solved.proven for entry in result.points], dtype=bool)
    sample = slice(None, None, max(1, len(levels) // _MOST_BARS))
    for axes, (a, b) in zip(panels, pairs, strict=True):
        if uncertainty and not problem.crisp_objectives:
            axes.hlines(levels[sample, b], *supports[sample, a].T, color="0.8", linewidth=0.5, label="support")
            axes.vlines(levels[sample, a], *supports[sample, b].T, color="0.8", linewidth=0.5)
        size = 18 if len(levels) < 60 else 5 if len(levels) < 2000 else 0.3
        _draw_pieces(axes, segments[..., [a, b]], hollow, rays[..., [a, b]])
        for chosen, face, marker, label in ((proven, _INK, "o", "proven"), (~proven, "white", "D", "not proven")):
            if chosen.any():
                x, y = levels[chosen, a], levels[chosen, b]
                axes.scatter(x, y, size, face, marker=marker, edgecolors=_INK, linewidths=0.6, label=label, zorder=2)
        if len(levels) > 2:
            balanced = levels[least_regret(result)]
            axes.scatter(balanced[a], balanced[b], s=70, marker="*", c=_ACCENT, label="balanced", zorder=3)
        _label(axes, *(f"{problem.objectives.names[r]} (level)" for r in (a, b)))
    if len(levels):
        _legend(figure, panels[0], 3 if len(pairs) == 1 else 6)
    return figure


def _draw_pieces(axes: Any, segments: Floats, hollow: Bools, rays: Floats) -> None:
    if len(segments):
        axes.add_collection(LineCollection(list(segments), colors=_INK, linewidths=1.2, label="segment", zorder=1.5))
    if hollow.any():
        axes.scatter(
            *segments[hollow].T, s=18, c="white", edgecolors=_INK, linewidths=0.9, label="open end", zorder=1.8
        )
    if len(rays):
        axes.add_collection(LineCollection(list(rays), colors=_INK, linewidths=1.2, linestyles=":", label="ray"))
    for start, end in rays:
        head = {"arrowstyle": "-|>", "color": _INK, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", end, end + (start - end) / 100, arrowprops=head)


def _draw_surface(figure: Figure, panel: Any, result: Result, surface: Surface) -> None:
    """Put the surface in the place of `panel`, seen from its dominated side."""
    axes: Any = figure.add_subplot(panel.get_subplotspec(), projection="3d")
    panel.remove()
    objectives, edges = result.problem.objectives, 0.15 * (len(surface.faces) < 2000)
    x, y, z = objectives.sign
    axes.plot_trisurf(
        *result.levels.T,
        triangles=surface.faces,
        cmap="Blues_r" if z > 0 else "Blues",
        edgecolor=_INK,
        linewidth=edges,
        antialiased=bool(edges),
    )
    axes.view_init(25 * z, np.degrees(np.arctan2(0.8 * y, x)))
    axes.set_box_aspect(None, zoom=0.85)
    axes.set_title("exact surface" if surface.exact else "surface interpolating a sample", fontsize=9)
    axes.tick_params(labelsize=7, pad=0)
    axes.locator_params(nbins=3)
    _label(axes, *objectives.names[:2])
    axes.set_zlabel(objectives.names[2], fontsize=9, parse_math=False)


def point_figure(objectives: Mapping[str, FuzzyNumber]) -> Figure:
    """Figure 1 of the paper, for each objective."""
    figure, panels = _panels(len(objectives))
    for axes, (name, value) in zip(panels, objectives.items(), strict=True):
        for curve in value.shape.curves:
            weights, degrees = curve.outline(value.shape.size)
            dashes, colour = ("--", _ACCENT) if curve.inverted else ("-", _INK)
            width = 0.7 if curve.label.startswith("upper") else 1.5
            axes.plot(weights @ value.parameters, degrees, dashes, color=colour, linewidth=width, label=curve.label)
        _label(axes, name, "degree")
    _legend(figure, panels[0], 2)
    return figure


def comparison_figure(methods: Mapping[str, Mapping[str, Any]], whole: float) -> Figure:
    """Each method's share of the reference hypervolume against its solves; then its true error and proven bound."""
    titles = {"true_error": "true error", "error_bound": "proven error bound"}
    known = [name for name in titles if any(v is not None for each in methods.values() for v in each["errors"][name])]
    figure, (axes, *others) = _panels(1 + len(known))
    styles = cycle(zip((_INK, _ACCENT, _THIRD), ("-", "--", ":"), strict=True))
    for (method, figures), (colour, dashes) in zip(methods.items(), styles, strict=False):
        if not figures["curve"]["solves"]:
            axes.axhline(100 * figures["hypervolume"] / whole, color=colour, linestyle="-.", linewidth=1, label=method)
            continue
        shares = np.array(figures["curve"]["hypervolume"]) / whole
        axes.plot(figures["curve"]["solves"], 100 * shares, dashes, color=colour, label=method)
        for name, panel in zip(known, others, strict=True):
            errors = figures["errors"]
            panel.plot(errors["solves"], 100 * np.array(errors[name], float), dashes, color=colour)
    _label(axes, "solves", "hypervolume (% of reference)")
    for name, panel in zip(known, others, strict=True):
        _label(panel, "solves", f"{titles[name]} (% of range)")
        panel.set_ylim(bottom=0)
    if methods:
        axes.legend(**_LEGEND)
    return figure
