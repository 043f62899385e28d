"""Choosing among the objectives that a model states, with --objectives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lexfront.exact.errors import InputError, listed, located, shown, unknown
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.objectives import Objectives
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.size_limits import LIMITS
from lexfront.scenarios.formats.draft import Draft


def keep_objectives(draft: Draft, wanted: Sequence[str], *, free_rows: bool) -> None:
    """Leave no more objectives in the draft than a problem can have.

    With `free_rows`, those after the first may be mere tallies, as they are to other solvers, unless they have weights.
    """
    names, most = list(draft.objectives), LIMITS["objectives"]
    tallies = free_rows and len(names) > 1 and not any(row.attributes for row in draft.objectives.values())
    if wanted and len(names) > most:
        asked = {name.casefold(): name for name in names_in(wanted, names)}
        known = {name.casefold() for name in (*names, *draft.constraints)}
        if missing := [name for folded, name in asked.items() if folded not in known]:
            raise InputError(f"--objectives: {unknown('objective', missing[0], names)}")
        names = [name for name in names if name.casefold() in asked] or names[:1]
    elif tallies and not wanted:
        first, others = shown(names[0]), listed([shown(name) for name in names[1:]], 3)
        if len(names) > most:
            cause = f"of {len(names):,} N rows, only the first, {first}, is taken as an objective"
            names = names[:1]
        else:
            cause = f"every N row is taken as an objective, so besides {first} also {others}, which other solvers drop"
        draft.assumptions.append(f"{cause}; choose with --objectives")
    if len(names) > most:
        raise InputError(f"{len(names):,} objectives is above the limit of {most}; choose some with --objectives")
    draft.objectives = {name: draft.objectives[name] for name in names}


def with_chosen_objectives(problem: Problem, wanted: Sequence[str]) -> Problem:
    """The problem with these objectives alone, in this order; with all of them if none is named."""
    if not wanted:
        return problem
    old = problem.objectives
    with located("--objectives"):
        chosen = [old.position(name) for name in names_in(wanted, old.names)]
        if not chosen or len(set(chosen)) < len(chosen):
            raise InputError("name each objective once")
    names, terms = tuple(old.names[r] for r in chosen), [np.flatnonzero(old.forms.row == r) for r in chosen]
    kept = np.concatenate(terms)
    owners = np.repeat(np.arange(len(chosen)), [own.size for own in terms])
    forms = Forms(owners, old.forms.variable[kept], old.forms.coefficient[kept], old.forms.constant[chosen])
    preferences = {name: old.preferences[name] for name in names if name in old.preferences}
    removed = None if old.removed is None else old.removed[chosen]
    return replace(problem, objectives=Objectives(names, old.sign[chosen], forms, removed, preferences))


def names_in(given: str | Sequence[str], known: Sequence[str]) -> list[str]:
    """Names from a list, or from text with commas between them. A known name may have commas of its own."""
    names: list[str] = []
    folded = {"".join(name.casefold().split()) for name in known}
    for entry in [given] if isinstance(given, str) else given:
        parts = str(entry).split(",")
        while parts:
            whole = (n for n in range(len(parts), 1, -1) if "".join(",".join(parts[:n]).casefold().split()) in folded)
            taken = next(whole, 1)
            name, parts = ",".join(parts[:taken]), parts[taken:]
            names += [name if name in known else name.strip()] * bool(name.strip())
    return names
