"""How a run ends: its status, and what to say of the solves that went wrong."""

from collections import Counter

from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.solving.tasks import Status

_MOST_FAILURES_IN_A_ROW = 12
_MOST_REASONS = 5


def dead_end(ledger: Ledger, fresh: int) -> str | None:
    """The status, if the last `fresh` solves show that no search can go on."""
    latest = {record.outcome.status for record in ledger.records[len(ledger.records) - fresh :]}
    if Status.UNBOUNDED in latest:
        return "unbounded"
    if Status.INFEASIBLE in latest and not len(ledger.archive):
        return "infeasible"
    failures = sum(record.outcome.status is Status.FAILED for record in ledger.records[-_MOST_FAILURES_IN_A_ROW:])
    return "failed" if failures == _MOST_FAILURES_IN_A_ROW else None


def incomplete(ledger: Ledger) -> str:
    """The status of a run that has no more to try, and cannot call its front complete."""
    statuses = {record.outcome.status for record in ledger.records}
    return "failed" if Status.FAILED in statuses else "time_limit" if Status.LIMIT in statuses else "budget"


def mishaps(ledger: Ledger) -> list[str]:
    """One line for each reason that solves failed, or ended with no plan."""
    reasons: Counter[str] = Counter()
    for outcome in (record.outcome for record in ledger.records):
        if outcome.status is Status.FAILED or outcome.empty:
            what = "failed" if outcome.status is Status.FAILED else "ended with no plan"
            reasons[f"{what}: {outcome.message or 'a limit was reached'}"] += 1
    return [f"{count} solve{'s' * (count > 1)} {reason}" for reason, count in reasons.most_common(_MOST_REASONS)]
