"""Fronts, points and audits in the terminal. Results go to standard output, and notes to standard error."""

import sys
from collections.abc import Iterable, Sequence
from itertools import zip_longest

import numpy as np

from lexfront.api.front_class import Front
from lexfront.api.points import Audit, Point
from lexfront.cli.wrapping import say, table_lines, tell, width_of
from lexfront.exact.errors import counted
from lexfront.exact.solving.plans import Plan
from lexfront.outputs.layouts import Layout, layout_of
from lexfront.results.summary import summary_lines
from lexfront.results.wording import for_people, level_text

_MOST_POINTS, _MOST_ROWS, _MOST_NAMES = 25, 60, 20
_WIDEST_SITES = 50
"""Where a front's open sites take more characters than this, they are counted and not named."""


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]], right: Iterable[int] = ()) -> None:
    columns = list(zip_longest(header, *(map(for_people, row) for row in rows[:_MOST_ROWS]), fillvalue=""))
    print("\n".join(table_lines(columns, set(right), width_of(sys.stdout))))
    if len(rows) > _MOST_ROWS:
        tell(f"... and {len(rows) - _MOST_ROWS:,} more; --out writes them all.\n")


def print_front(front: Front) -> None:
    """The points, or an even sample of them with the balanced compromise."""
    if front.points:
        _print_points(front)
    if front.segments and not front.problem.continuous:
        _print_segments(front)
    if front.rays:
        rows = [[i, *(f"{step:+.7g}" for step in ray.values())] for i, ray in enumerate(front.rays, 1)]
        print_table(["ray", *front.rays[0]], rows, range(len(rows[0])))
    print_ending(front)


def _print_points(front: Front) -> None:
    """The fuzzy values come first, so that the levels stay in view beside the summary."""
    objectives, balanced = front.problem.objectives, front.index(front.choose())
    sample = sorted({*np.linspace(0, len(front) - 1, _MOST_POINTS).round().astype(int).tolist(), balanced})
    names, sites, crisp = objectives.names, _open_sites(front, sample), front.problem.crisp_objectives
    if not crisp and not sites:
        print_table(["point", *names], [[i + 1, *front[i].objectives.values()] for i in sample], [0])
    rows = []
    for i in sample:
        remarks = ["balanced"] * (i == balanced and len(front) > 2) + ["not proven"] * (not front[i].proven)
        levels = map(level_text, front[i].levels.values(), objectives.sign)
        rows.append([i + 1, *levels, *([sites[i]] if sites else []), ", ".join(remarks)])
    titles = names if crisp else [f"{name} level" for name in names]
    print_table(["point", *titles, *["open"] * bool(sites), ""], rows, range(len(names) + 1))
    if len(sample) < len(front):
        tell(f"Showing {len(sample)} of {len(front):,} points; --out and --report hold them all, with their plans.")


def _open_sites(front: Front, places: Sequence[int]) -> dict[int, str]:
    """For each of these points, its open sites in brief. Nothing if no site may be closed."""
    routing = front.problem.routing
    if routing is None or not routing.design.sites.labels or (layout := layout_of(front.problem)) is None:
        return {}
    opened = {place: layout.open_and_closed(front[place].solved.plan)[0] for place in places}
    named = max(len(", ".join(names)) for names in opened.values()) <= _WIDEST_SITES
    return {i: ", ".join(names) if named and names else counted(len(names), "site") for i, names in opened.items()}


def _print_segments(front: Front) -> None:
    """Unlike those of a continuous front, these segments do not simply join each point to the next."""
    objectives, rows = front.problem.objectives, []
    for place, segment in enumerate(front.segments, 1):
        ends = (
            ", ".join(map(level_text, end.levels.values(), objectives.sign)) + " (open)" * is_open
            for end, is_open in zip(segment.ends, segment.open, strict=True)
        )
        rows.append([place, *ends])
    print_table(["segment", f"from {', '.join(objectives.names)}", "to"], rows, [0])


def print_ending(front: Front) -> None:
    tell(f"{front.problem.name}: " * bool(front.problem.name) + "\n".join(summary_lines(front)))
    sys.stdout.flush()
    say(*(note if note.endswith(".") else f"Note: {note}." for note in front.notes))


def print_objectives(point: Point | Audit) -> None:
    levels = map(level_text, point.levels.values(), point.problem.objectives.sign)
    rows = list(zip(point.objectives, levels, point.objectives.values(), strict=True))
    print_table(["objective", "level", "value"], rows, [1])


def print_point(point: Point) -> None:
    print_objectives(point)
    layout, names = layout_of(point.problem), point.problem.variables.names
    binaries: set[str] = set()
    if layout is not None:
        _print_design(layout, point.solved.plan)
        design = layout.network.design
        binaries = {names[v] for part in (design.sites, design.choices) for v in part.variables.tolist()}
    print_table(["variable", "value"], [row for row in point.variables.items() if row[0] not in binaries])


def _print_design(layout: Layout, plan: Plan) -> None:
    """The open sites and the totals of each period, in the likely case."""
    if layout.network.design.sites.labels:
        present, sent = set(plan.variables.tolist()), layout.sent(plan)
        rows = [[name, kind, sent[name]] for name, kind, binary in layout.sites if binary in present]
        if rows:
            print_table(["open site", "kind", "sends"], rows, [2])
        if closed := layout.open_and_closed(plan)[1]:
            more = f" and {len(closed) - _MOST_NAMES:,} more" * (len(closed) > _MOST_NAMES)
            tell(f"Closed: {', '.join(closed[:_MOST_NAMES])}{more}.\n")
    if periods := layout.network.design.periods:
        totals = layout.by_period(plan)
        print_table(["period", *totals], list(zip(periods, *totals.values(), strict=True)), range(1, len(totals) + 1))


def print_audit(audit: Audit) -> None:
    print_objectives(audit)
    tell(audit.summary)
    if rows := [[broken.constraint, broken.amount, broken.where] for broken in audit.violations]:
        print()
        print_table(["constraint", "broken by", "in"], rows, [1])
        tell("If the plan's numbers were rounded, say by how much with --tolerance.")
    if audit.better is not None:
        tell("This plan dominates it:\n")
        print_point(audit.better)


def print_audits(audits: Sequence[Audit]) -> None:
    """A single audit in full. Of several, the plans that did not pass, and a count."""
    if len(audits) == 1:
        print_audit(audits[0])
        return
    rows = [
        [place, audit.verdict, ", ".join(v.constraint for v in audit.violations[:5]) or audit.note]
        for place, audit in enumerate(audits, 1)
        if audit.dominated is not False
    ]
    if rows:
        print_table(["point", "verdict", ""], rows, [0])
    tell(f"{len(audits) - len(rows):,} of {len(audits):,} plans are feasible and Pareto optimal.")
    if rows:
        tell(f"To see one of the others in full, try --point {rows[0][0]}.")
