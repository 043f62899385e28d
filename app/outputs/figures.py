"""Matplotlib figures, sized for a journal's column and legible in grey."""

from collections.abc import Mapping
from itertools import combinations, cycle
from math import ceil
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from lexfront.exact.numbers.fuzzy import FuzzyNumber
from lexfront.results.choosing import least_regret
from lexfront.results.result import Result

_INK, _ACCENT, _THIRD = "#1f5fa8", "#c2410c", "#2f855a"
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


def front_figure(result: Result, uncertainty: bool) -> Figure:
    """Levels for each pair of objectives. Bars span the membership supports of an even sample of the points."""
    problem, levels = result.problem, result.levels
    pairs = list(combinations(range(levels.shape[1]), 2)) or [(0, 0)]
    figure, panels = _panels(len(pairs))
    foot, *_, end = problem.shape.membership
    supports = result.parameters[..., [foot, end]] * problem.ranking.matrix[0].sum()
    proven = np.array([entry.solved.proven for entry in result.entries], dtype=bool)
    sample = slice(None, None, max(1, len(levels) // _MOST_BARS))
    for axes, (a, b) in zip(panels, pairs, strict=True):
        if uncertainty and not problem.crisp_objectives:
            axes.hlines(levels[sample, b], *supports[sample, a].T, color="0.8", linewidth=0.5, label="support")
            axes.vlines(levels[sample, a], *supports[sample, b].T, color="0.8", linewidth=0.5)
        size = 18 if len(levels) < 60 else 5
        for chosen, face, label in ((proven, _INK, "proven"), (~proven, "white", "not proven")):
            if chosen.any():
                axes.scatter(
                    *levels[chosen][:, [a, b]].T, s=size, c=face, edgecolors=_INK, linewidths=0.6, label=label, zorder=2
                )
        if len(levels) > 2:
            balanced = levels[least_regret(result)]
            axes.scatter(balanced[a], balanced[b], s=70, marker="*", c=_ACCENT, label="balanced", zorder=3)
        _label(axes, *(f"{problem.objectives.names[r]} (level)" for r in (a, b)))
    if len(levels):
        figure.legend(
            *panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False, fontsize=8
        )
    return figure


def point_figure(objectives: Mapping[str, FuzzyNumber]) -> Figure:
    """Figure 1 of the paper, for each objective."""
    figure, panels = _panels(len(objectives))
    for axes, (name, value) in zip(panels, objectives.items(), strict=True):
        parameters, shape = np.array(value.parameters), value.shape
        axes.plot(parameters[list(shape.membership)], [0, 1, 1, 0], color=_INK, label="membership μ")
        axes.plot(parameters[list(shape.non_membership)], [1, 0, 0, 1], "--", color=_ACCENT, label="non-membership ν")
        _label(axes, name, "degree")
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False, fontsize=8
    )
    return figure


def comparison_figure(methods: Mapping[str, Mapping[str, Any]], whole: float) -> Figure:
    """Each method's share of the reference hypervolume against its solves."""
    figure, (axes,) = _panels(1)
    styles = cycle(zip((_INK, _ACCENT, _THIRD), ("-", "--", ":"), strict=True))
    for (method, figures), (colour, dashes) in zip(methods.items(), styles, strict=False):
        shares = np.array(figures["curve"]["hypervolume"]) / whole
        axes.plot(figures["curve"]["solves"], 100 * shares, dashes, color=colour, label=method)
    _label(axes, "solves", "hypervolume (% of reference)")
    if methods:
        axes.legend(frameon=False, fontsize=8)
    return figure
