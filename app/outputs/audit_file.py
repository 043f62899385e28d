"""The file that `check` writes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.tasks import Verdict
from lexfront.outputs.point_document import objectives_document, verdict_document
from lexfront.scenarios.files.writing import write_json

FORMAT, VERSION = "lexfront-check", 1


def write_audits(problem: Problem, verdicts: Sequence[Verdict], path: Path) -> None:
    """One audit at the top level; several under `plans`, with `feasible` for all of them and `dominated` for any."""
    entries, dominated = [_entry(problem, verdict) for verdict in verdicts], {verdict.dominated for verdict in verdicts}
    whole = {
        "feasible": not any(verdict.violations for verdict in verdicts),
        "dominated": True if True in dominated else None if None in dominated else False,
        "plans": entries,
    }
    write_json(path, {"format": FORMAT, "version": VERSION, **(entries[0] if len(entries) == 1 else whole)})


def _entry(problem: Problem, verdict: Verdict) -> dict[str, Any]:
    return {
        "feasible": not verdict.violations,
        "violations": [vars(violation) for violation in verdict.violations],
        **objectives_document(problem, verdict.objectives),
        **verdict_document(problem, verdict),
        "note": verdict.note,
    }
