"""A comparison's document, and its figures in words. A report can be made from the file alone."""

from collections.abc import Mapping
from typing import Any

from lexfront.exact.errors import counted

FORMAT, VERSION = "lexfront-comparison", 1

ERRORS = ("true_error", "error_bound")
"""Measures that may be unknown for every method, and that older files lack."""

_SHOWN = {
    "solves": ("solves", "{:,.0f}"),
    "points": ("distinct points", "{:,.0f}"),
    "wasted": ("wasted solves", "{:,.0f}"),
    "hypervolume": ("hypervolume", "{:.4f}"),
    "missing": ("hypervolume missing", "{:.2%}"),
    "igd_plus": ("IGD+", "{:.4f}"),
    "largest_gap": ("largest gap", "{:.4f}"),
    "true_error": ("true error", "{:.2%}"),
    "error_bound": ("proven error bound", "{:.2%}"),
    "seconds": ("seconds", "{:.1f}"),
}


def table_for_people(methods: Mapping[str, Mapping[str, Any]]) -> list[list[str]]:
    """A header, and a row per measure."""
    rows = [["", *methods]]
    for name, (title, form) in _SHOWN.items():
        if name in ERRORS and all(figures.get(name) is None for figures in methods.values()):
            continue
        rows.append(
            [title, *("–" if figures[name] is None else form.format(figures[name]) for figures in methods.values())]
        )
    for other in methods:
        shares = (figures["dominated_by"].get(other) for figures in methods.values())
        rows.append([f"dominated by {other}", *("–" if share is None else f"{share:.1%}" for share in shares)])
    return rows


def caption(settings: Mapping[str, Any], reference: Mapping[str, Any]) -> str:
    """What was compared, and against what."""
    limits = [f"{settings['solves']:,} solves"] if settings["solves"] else []
    limits += [f"{settings['time_limit']:g} s"] if settings["time_limit"] else []
    bounds = ", ".join(f"{name} {level:g}" for name, level in settings.get("level_bounds", {}).items())
    return (
        f"Medians of {counted(settings['seeds'], 'seed')} at {' and '.join(limits)} a run; the grid has no seed. "
        f"The reference has {counted(reference['points'], 'point')} and is {reference['description']}."
        + (f" All runs keep within the level bounds: {bounds}." if bounds else "")
        + (
            ""
            if reference["complete"]
            else " Without the exact front no true error is known; --reference-time gives it longer."
        )
    )
