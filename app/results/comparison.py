"""A comparison's document, and its figures in words. A report can be made from the file alone."""

from collections.abc import Mapping
from typing import Any

from lexfront.exact.errors import counted, listed
from lexfront.results.summary import MISHAPS, REMEDIES, Spelling, as_flag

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


def comparison_lines(
    status: str,
    methods: Mapping[str, Mapping[str, Any]],
    settings: Mapping[str, Any],
    reference: Mapping[str, Any],
    spell: Spelling = as_flag,
) -> list[str]:
    """In plain sentences: how the methods did, what was compared and against what, and what to try next."""
    mishap = " ".join(words[status] for words in (MISHAPS, REMEDIES) if status in words)
    if not methods:
        return [f"There is nothing to compare. {mishap}".strip()]
    lines = [_ranking(methods), _conditions(settings, reference)]
    if status != "complete":
        lines.append(f"The comparison was cut short, and counts only the runs that were made. {mishap}".strip())
    elif not reference["complete"]:
        longer = spell("reference_time", None)
        lines.append(
            f"Without the exact front, no true error is known. If it can be listed, {longer} gives that longer."
        )
    return lines


def _ranking(methods: Mapping[str, Mapping[str, Any]]) -> str:
    order = sorted(methods, key=lambda name: methods[name]["missing"])
    shares = listed([f"{methods[name]['missing']:.2%} for {name}" for name in order], len(order))
    return f"The share of the reference front's hypervolume that is missed (less is better) is {shares}."


def _conditions(settings: Mapping[str, Any], reference: Mapping[str, Any]) -> str:
    limits = [counted(settings["solves"], "solve")] if settings["solves"] else []
    limits += [f"{settings['time_limit']:g} s"] if settings["time_limit"] else []
    bounds = ", ".join(f"{name} {level:g}" for name, level in settings.get("level_bounds", {}).items())
    seeds = f"medians over up to {settings['seeds']:,} seeds" if settings["seeds"] > 1 else "from one seed"
    return (
        f"Each run was allowed {' and '.join(limits)}. The figures are {seeds}; the grid needs none. "
        f"The reference has {counted(reference['points'], 'point')} and is {reference['description']}."
        + (f" All runs keep within the level bounds: {bounds}." if bounds else "")
    )
