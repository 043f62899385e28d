"""What `dispatch` and `stress` print. The summary comes last, where it stays in view."""

import sys

from lexfront.cli.display import print_table
from lexfront.cli.wrapping import say, tell
from lexfront.outputs.dispatch_files import dispatch_tables
from lexfront.outputs.stress_files import level_of
from lexfront.results.dispatched import Dispatched
from lexfront.results.reliability import Findings, Reliability, percent, rounded

_MOST_SURPRISES, _MOST_PLACES, _FEW_PLANS = 10, 10, 4


def print_dispatch(dispatched: Dispatched) -> None:
    for title, (header, *rows) in dispatch_tables(dispatched).items():
        if rows and title != "vehicles":
            numbers = [k for k in range(len(header)) if any(isinstance(row[k], int | float) for row in rows)]
            print_table(list(map(str, header)), rows, numbers)
    for line in (*dispatched.assumptions, *dispatched.surprises[:_MOST_SURPRISES]):
        tell(line)
    if (more := len(dispatched.outside) - _MOST_SURPRISES) > 0:
        tell(f"... and {more:,} more outside their range; --out writes them all.")
    tell(dispatched.summary)


def print_findings(findings: Findings) -> None:
    """One plan in full. Of several, a row each, and the places that fail most."""
    answered = [plan for plan in findings.plans if plan.draws]
    if len(findings.plans) > 1 and answered:
        header, *rows = findings.table()
        print_table(header, rows, range(1, len(header)))
    elif answered:
        _print_plan(findings, answered[0])
    _print_fails(answered)
    tell(" ".join(findings.assumptions))
    tell(f"{findings.problem.name}: " * bool(findings.problem.name) + findings.summary)
    sys.stdout.flush()
    say(*(f"Note: {note}." for note in findings.notes))


def _print_plan(findings: Findings, plan: Reliability) -> None:
    rows = [
        [name, *map(rounded, (level_of(findings.problem, plan, name), own.mean, own.p5, own.p50, own.p95))]
        for name, own in plan.objectives.items()
    ]
    print_table(["objective", "promised level", "mean", "5%", "median", "95%"], rows, range(1, 6))
    if plan.shortage:
        tell(f"The mean shortage is {rounded(plan.shortage)}.\n")
    if plan.off_plan and plan.on_plan is not None:
        share, amount = percent(1 - plan.on_plan), rounded(plan.off_plan)
        tell(f"{share} of draws use routes outside the plan, which carry {amount} on average over all draws.\n")


def _print_fails(plans: list[Reliability]) -> None:
    shares = {name: [plan.fails.get(name, 0.0) for plan in plans] for own in plans for name in own.fails}
    if not shares:
        return
    worst = sorted(shares, key=lambda name: -max(shares[name]))[:_MOST_PLACES]
    if len(plans) > _FEW_PLANS:
        header = ["at best", "at worst"]
        rows = [[name, percent(min(shares[name])), percent(max(shares[name]))] for name in worst]
    else:
        header = ["in draws"] if len(plans) == 1 else [plan.name for plan in plans]
        rows = [[name, *map(percent, shares[name])] for name in worst]
    print_table(["short or broken", *header], rows, range(1, len(header) + 1))
    if len(shares) > len(worst):
        tell(f"Showing the {len(worst)} that fail most, of {len(shares):,}; --out writes them all.")
