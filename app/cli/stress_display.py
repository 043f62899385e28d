"""What `stress` prints."""

import sys

from lexfront.cli.display import print_table, say, tell
from lexfront.exact.errors import counted
from lexfront.outputs.stress_files import level_of
from lexfront.results.reliability import Findings, Reliability, percent, rounded

_MOST_PLACES, _FEW_PLANS = 10, 4


def print_findings(findings: Findings) -> None:
    """One plan in full. Of several, a row each, and the places that fail most."""
    answered = [plan for plan in findings.plans if plan.draws]
    if len(findings.plans) > 1 and answered:
        header, *rows = findings.table()
        print_table(header, rows, range(1, len(header)))
    elif answered:
        _print_plan(findings, answered[0])
    _print_fails(answered)
    tell(f"{findings.problem.name or 'Result'}: {findings.summary}.")
    tell(" ".join(findings.assumptions))
    sys.stdout.flush()
    say(*(f"Note: {note}." for note in findings.notes))


def _print_plan(findings: Findings, plan: Reliability) -> None:
    low, high = map(percent, plan.served_interval or ())
    tell(f"Served in full in {percent(plan.served)} of {counted(plan.draws, 'draw')} (95% interval: {low} to {high}).")
    if plan.shortage:
        tell(f"The mean shortage is {rounded(plan.shortage)}.")
    if plan.off_plan and plan.on_plan is not None:
        share, amount = percent(1 - plan.on_plan), rounded(plan.off_plan)
        tell(f"{share} of draws use routes outside the plan, which carry {amount} on average over all draws.")
    print()
    rows = [
        [name, *map(rounded, (level_of(findings.problem, plan, name), own.mean, own.p5, own.p50, own.p95))]
        for name, own in plan.objectives.items()
    ]
    print_table(["objective", "promised level", "mean", "5%", "median", "95%"], rows, range(1, 6))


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
