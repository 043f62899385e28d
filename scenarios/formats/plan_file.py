"""Reading plans: from a mapping, a plan file, a result file or a table."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats, widest
from lexfront.exact.errors import InputError, InputWarning, counted, located, shown, unknown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.bulk import parse_regular
from lexfront.exact.numbers.fuzzy import parameters_of
from lexfront.exact.settings import require_count
from lexfront.exact.solving.plans import Plan, Plans
from lexfront.scenarios.files.listings import Listing, read_listing
from lexfront.scenarios.files.progress import paced
from lexfront.scenarios.networks.cases import CAUTIOUS
from lexfront.scenarios.networks.implied import completed
from lexfront.scenarios.networks.recognition import declared_network
from lexfront.scenarios.networks.variants import SHORTAGE
from lexfront.scenarios.tables.books import BOOK_SUFFIXES
from lexfront.scenarios.tables.plan_tables import read_plan_table
from lexfront.scenarios.tables.shelf import TABLE_SUFFIXES


def plan_from(problem: Problem, values: Any) -> Plan:
    """The plan with these values. A variable that is left out is zero."""
    if not isinstance(values, Mapping):
        raise InputError(f"'variables' should be an object of names and numbers, not {shown(values)}")
    position, names, faults = problem.variables.position, list(values), list[str]()
    variables = np.array([position.get(name, -1) for name in names], dtype=np.int64)
    table = parse_regular(list(values.values()), problem.shape)
    for place in paced("reading a plan", np.flatnonzero((variables < 0) | np.isnan(table[:, 0])).tolist()):
        try:
            if (name := names[place]) not in position:
                raise InputError(unknown("variable", name, position if len(faults) < 5 else ()))
            with located(f"variable {shown(name)}"):
                table[place] = parameters_of(values[name], problem.shape)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return Plan.sparse(variables, table)


def regular_plans(problem: Problem, mappings: Sequence[Mapping[str, Any]]) -> Plans | None:
    """The plans with these values, all at once. None if any of them needs `plan_from`."""
    names, values = chain.from_iterable(mappings), list(chain.from_iterable(own.values() for own in mappings))
    variables = np.fromiter(map(problem.variables.position.get, names, repeat(-1)), np.int64, len(values))
    table, sizes = parse_regular(values, problem.shape), list(map(len, mappings))
    rising = np.diff(variables + np.repeat(np.arange(len(sizes)), sizes) * len(problem.variables.names)) > 0
    regular = rising.all() and (variables >= 0).all() and (widest(np.abs(table)) > 0).all()
    return Plans(np.cumsum([0, *sizes]), variables, table + 0.0) if regular else None


def read_plans(problem: Problem, path: Path, encoding: str | None = None, point: int | None = None) -> list[Plan]:
    """The plans in a file of any of these kinds, or only the one with the number `point`."""
    if path.suffix.lower() in (*TABLE_SUFFIXES, *BOOK_SUFFIXES):
        plans = read_plan_table(problem, path, encoding)
        with located(str(path)):
            return [plans[place] for place in _places(len(plans), point)]
    document = read_listing(path, "points")
    with located(str(path)):
        if isinstance(document, dict) and isinstance(points := document.get("points"), list | Listing):
            if not points:
                raise InputError("the result holds no plan")
            differing: list[str] = []
            if "problem" in document:
                from lexfront.scenarios.formats.problem_file import problem_from

                differing = _other_options(problem, problem_from(document["problem"]), _is_cautious(document))
            plans = [
                _from_entry(problem, points[place], f"point {place + 1}")
                for place in paced("reading plans", _places(len(points), point), 1)
            ]
            if differing:  # Only now: options are beside the point if the plans are of another problem.
                message = f"{path} was computed with another {' and '.join(differing)} than it is now checked with"
                warnings.warn(message, InputWarning, stacklevel=2)
            return plans
        return [_from_entry(problem, document, "the plan") for _ in _places(1, point)]


def _places(count: int, point: int | None) -> range:
    """The places of all of `count` plans, or of the one with the number `point`."""
    if point is None:
        return range(count)
    if (number := require_count("point", point)) > count:
        raise InputError(f"there is no point {number:,}: it holds {counted(count, 'plan')}")
    return range(number - 1, number)


def _is_cautious(document: Mapping[str, Any]) -> bool:
    reading = document.get("reading")
    return isinstance(reading, dict) and isinstance(switches := reading.get("switches"), list) and CAUTIOUS in switches


def _other_options(problem: Problem, stored: Problem, cautious: bool) -> list[str]:
    """A result that was computed under other options would look dominated or infeasible for no visible reason."""
    if stored.shape is not problem.shape:
        raise InputError(f"its plans are of the shape {stored.shape.name}; give tables that --shape")
    if SHORTAGE in stored.objectives.names and SHORTAGE not in problem.objectives.names:
        raise InputError("its plans may leave demand unmet; give --shortage here too")
    objectives = _shared(stored.objectives.names, problem.objectives.names)
    rows = _shared(stored.constraints.names, problem.constraints.names)
    pairs: dict[str, tuple[Any, Any]] = {
        "--shortage": (SHORTAGE in stored.objectives.names, SHORTAGE in problem.objectives.names),
        "--exact-demand": ((stored.constraints.relation < 0).any(), (problem.constraints.relation < 0).any()),
        "--whole-units": (_whole_flows(stored), _whole_flows(problem)),
        "--max-open": tuple(_counts(own, "max open") for own in (stored, problem)),
        "--single-source": tuple(_counts(own, "single source") for own in (stored, problem)),
        "--maximize": (stored.objectives.sign[objectives[0]], problem.objectives.sign[objectives[1]]),
        "--objectives": tuple(sorted(set(own.objectives.names) - {SHORTAGE}) for own in (stored, problem)),
        "--ranking": (stored.ranking.matrix, problem.ranking.matrix),
        "--order": (stored.constraints.lexicographic[rows[0]], problem.constraints.lexicographic[rows[1]]),
    }
    if cautious:  # It sets the order itself.
        del pairs["--order"]
    return [option for option, pair in pairs.items() if not np.array_equal(*pair)]


def _shared(first: Sequence[str], second: Sequence[str]) -> tuple[list[int], list[int]]:
    """The places, in each list, of the names that both have."""
    place = {name: k for k, name in enumerate(second)}
    common = [k for k, name in enumerate(first) if name in place]
    return common, [place[first[k]] for k in common]


def _whole_flows(problem: Problem) -> bool:
    flows = slice(None) if problem.routing is None else problem.routing.variables
    return bool((problem.variables.integer & (problem.variables.of < 0))[flows].any())


def _counts(problem: Problem, role: str) -> Floats:
    network = declared_network(problem)
    return problem.constraints.right.constant[network.rows_of(role) if network else [], 0]


def _from_entry(problem: Problem, entry: Any, place: str) -> Plan:
    with located(place):
        if not isinstance(entry, dict) or "variables" not in entry:
            raise InputError("the key 'variables' is missing")
        return completed(problem, plan_from(problem, entry["variables"]))
