"""Whether two networks are the same problem."""

from collections import Counter
from collections.abc import Hashable, Iterator

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.networks.recognition import Network


def difference(problem: Problem, network: Network, other: Problem, its_network: Network) -> str | None:
    """A part of the first problem that the second lacks or changes. Order, and the names that routes settle, aside."""
    numbering: dict[Hashable, int] = {}
    own, others = (list(_parts(*pair, numbering)) for pair in ((problem, network), (other, its_network)))
    for parts, rest in ((own, others), (others, own)):
        unmatched = Counter(content for *_, content in parts) - Counter(content for *_, content in rest)
        for what, name, content in parts:
            if content in unmatched:
                return f"the {what} {name!r}"
    return None


def _parts(problem: Problem, network: Network, numbering: dict[Hashable, int]) -> Iterator[tuple[str, str, Hashable]]:
    """Each variable, objective and constraint: what it is, its name, and all that it means."""
    variables, objectives, constraints = problem.variables, problem.objectives, problem.constraints
    keys: list[Hashable] = list(variables.names)
    for variable, route in zip(network.variables.tolist(), network.routes, strict=True):
        keys[variable] = route
    for variable in variables.indicators.tolist():
        keys[variable] = ("used", (keys[variables.of[variable]],))
    number = np.array([numbering.setdefault(key, len(numbering)) for key in keys], dtype=np.int64)
    traits = np.column_stack([number, variables.fuzzy, variables.integer, variables.lower, variables.upper])
    for name, row in zip(variables.names, traits, strict=True):
        yield "variable", name, _exactly(row)
    for r, form in enumerate(_forms(objectives.forms, number)):
        yield "objective", objectives.names[r], (r, objectives.names[r], objectives.sign[r], form)
    for name, preference in objectives.preferences.items():
        yield "priority, weight or tolerance of", name, (name, preference)
    for i, sides in enumerate(zip(_forms(constraints.left, number), _forms(constraints.right, number), strict=True)):
        yield "constraint", constraints.names[i], (constraints.relation[i], constraints.lexicographic[i], sides)


def _forms(forms: Forms, number: Ints) -> Iterator[tuple[bytes, bytes]]:
    kept = np.flatnonzero(forms.coefficient.any(axis=1))
    kept = kept[np.lexsort((number[forms.variable[kept]], forms.row[kept]))]
    terms = np.column_stack([number[forms.variable[kept]], forms.coefficient[kept]])
    starts = np.searchsorted(forms.row[kept], np.arange(len(forms.constant) + 1))
    for row, constant in enumerate(forms.constant):
        yield _exactly(terms[starts[row] : starts[row + 1]]), _exactly(constant)


def _exactly(values: Floats) -> bytes:
    return (values + 0.0).tobytes()  # Adding zero makes −0 plain.
