"""The variables of plans as JSON text."""

import numpy as np

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.files.json_text import Encoded, quoted
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.bulk import format_lists
from lexfront.exact.solving.plans import Plan


class PlanText:
    """Neighbouring plans share most of their values, so each variable's entry is kept until its value changes."""

    def __init__(self, problem: Problem) -> None:
        self._variables, count = problem.variables, len(problem.variables.names)
        self._values = np.zeros((count, problem.shape.size))
        self._entries = np.empty(count, dtype=object)
        self._known = np.zeros(count, dtype=bool)

    def of(self, plan: Plan) -> Encoded:
        changed = ~self._known[plan.variables] | (self._values[plan.variables] != plan.values).any(axis=1)
        variables, values = plan.variables[changed], plan.values[changed]
        self._known[variables], self._values[variables] = True, values
        self._entries[variables] = self._written(variables, values)
        return Encoded("{}", [self._entries[plan.variables].tolist()] if plan.variables.size else [])

    def _written(self, variables: Ints, values: Floats) -> list[str]:
        fuzzy, whole = self._variables.declared_fuzzy[variables], self._variables.integer[variables]
        names, texts = self._variables.names, format_lists(values)
        for place in np.flatnonzero(whole).tolist():
            texts[place] = ",".join(str(round(value)) for value in values[place].tolist())
        return [
            f"{quoted(names[v])}: [{text}]" if is_fuzzy else f"{quoted(names[v])}: {text.partition(',')[0]}"
            for v, text, is_fuzzy in zip(variables.tolist(), texts, fuzzy.tolist(), strict=True)
        ]
