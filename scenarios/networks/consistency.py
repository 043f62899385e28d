"""Whether what a model file says of its network agrees with its constraints, which a hand edit may have undone.

Limits are derived from these labels, and shipments are named by them, so a wrong one would give a wrong answer.
"""

import numpy as np
from numpy.typing import NDArray

from lexfront.exact.arrays import Bools, Ints
from lexfront.exact.errors import InputError, shown
from lexfront.exact.modelling.constraints import RELATIONS
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.scenarios.networks.recognition import PLACED, Network

_RULES = {
    "supply": (">=", ("flows", "stock"), ("stock", "sites")),
    "demand": ("", ("flows", "stock", ""), ("stock",)),
    "balance": ("", ("flows", "stock"), ("flows", "stock")),
    "capacity": (">=", ("flows",), ()),
    "throughput": (">=", ("flows",), ("sites",)),
    "storage": (">=", ("stock",), ()),
    "minimum": ("<=", ("flows",), ()),
    "maximum": (">=", ("flows",), ()),
    "total": ("", ("flows",), ("",)),
    "load": (">=", ("flows",), ("vehicles",)),
    "site minimum": ("<=", ("flows",), ("sites",)),
    "if open": (">=", ("flows",), ("sites",)),
    "if chosen": (">=", ("flows",), ("choices",)),
    "max open": (">=", ("sites",), ()),
    "single source": (">=", ("choices",), ()),
}
"""By role: the relation that it cannot have, and the sorts of variable on its left and on its right. Totals and
shortages are of no sort, ""."""
_ENDS = {
    "source": (("supply", "storage"), ("supply", "balance", "site minimum", "if open")),
    "destination": (("demand", "balance", "throughput"), ("demand", "throughput")),
    "conveyance": (("capacity",), ()),
}
"""The roles in which a flow on the left, and one on the right, has the constraint's place in this column."""


def require_consistent(problem: Problem, network: Network) -> None:
    """Raises the first fault found."""
    check = _Check(problem, network)
    check.variables()
    check.roles()
    check.places()
    check.periods()


class _Check:
    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._network, design = problem, network, network.design
        self._sides = problem.constraints.left, problem.constraints.right
        self._parts = {sort: getattr(design, sort) for sort in ("sites", "stock", "vehicles", "choices")}
        self._sort = np.full(len(problem.variables.names), "", dtype=object)
        self._sort[network.variables] = "flows"

    def variables(self) -> None:
        """Each is of one sort, of a type that suits it, and stands for something of its own."""
        declared = self._problem.variables
        binary, amount = declared.kind == Kind.BINARY, declared.kind != Kind.INDICATOR
        suits = {"stock": (amount, "an amount"), "vehicles": (amount & declared.integer, "a whole number")}
        for sort, part in self._parts.items():
            (suited, what), seen = suits.get(sort, (binary, "binary")), dict[tuple[str, ...], str]()
            for variable, label in zip(part.variables.tolist(), part.labels, strict=True):
                name = shown(declared.names[variable])
                if self._sort[variable]:
                    raise InputError(f"{sort}: {name} is in {shown(self._sort[variable])} too")
                if not suited[variable]:
                    raise InputError(f"{sort}: {name} is not {what}")
                if seen.setdefault(label, name) != name and sort != "vehicles":  # Products may have their own.
                    raise InputError(f"{sort}: {name} stands for the same as {seen[label]}")
                if sort in ("stock", "vehicles") and label[-1] not in self._network.periods:
                    raise InputError(f"{sort}: {name} needs its period")
                self._sort[variable] = sort

    def roles(self) -> None:
        """Each constraint has the relation and the variables of its role."""
        network, relation = self._network, self._problem.constraints.relation
        for role, (barred, *sorts) in _RULES.items():
            turned = network.in_role(role) & (relation == RELATIONS.get(barred))
            self._refuse_rows(turned, f"roles: {{}} has the relation {barred}, so its role is not {shown(role)}")
            for side, allowed in zip(self._sides, sorts, strict=True):
                terms = np.flatnonzero(network.terms_in(side, role))
                strangers = terms[~np.isin(self._sort[side.variable[terms]], allowed)]
                lists = " or ".join(map(shown, filter(None, allowed)))
                cause = f"is not in {lists}" if lists else "has no place on that side"
                self._refuse_terms(side, strangers, f"roles: {{}} has the role {shown(role)}, but its {{}} {cause}")
        left, right = (np.bincount(side.row, minlength=relation.size) for side in self._sides)
        lacking = network.in_role("minimum", "maximum", "total", "load") & (left == 0)
        lacking |= network.in_role("total", "load", "site minimum") & (right != 1)
        self._refuse_rows(lacking, "roles: {} lacks the variables of its role; leave it out here")

    def places(self) -> None:
        """Each constraint is about the place and product of its flows, stock and site."""
        network, design, names = self._network, self._network.design, self._problem.constraints.names
        subjects = np.array([design.subjects.get(name, ("",) * 3) for name in names], dtype=object).reshape(-1, 3)
        for end, roles in _ENDS.items():
            for side, own in zip(self._sides, roles, strict=True):
                terms = np.flatnonzero(network.terms_in(side, *own))
                for k, column in enumerate((end, "product")):
                    stated, said = subjects[side.row[terms], k], self._names(column)[side.variable[terms]]
                    wrong = terms[(stated != said) & (stated != "") & (said != "")]
                    self._refuse_terms(side, wrong, f"subjects: {{}} is about another {column} than its variable {{}}")

    def periods(self) -> None:
        """Flows and stock are of their constraint's period; but stock is of the one before, where it enters."""
        network, design, names = self._network, self._network.design, self._problem.constraints.names
        time = {period: t for t, period in enumerate(network.periods)}
        stated = np.array([time.get(design.subjects[n][2], -1) if n in design.subjects else -1 for n in names], int)
        if design.periods or design.stock.labels:
            lacking = network.in_role(*PLACED) & ~network.in_role("single source") & (stated < 0)
            self._refuse_rows(lacking, "subjects: {} needs its place, product and period")
        said, held = np.array([time.get(period, -1) for period in self._names("period")]), self._sort == "stock"
        for side, entering in zip(self._sides, (("demand", "balance"), ("supply",)), strict=True):
            due = stated[side.row] - (held[side.variable] & network.terms_in(side, *entering))
            wrong = np.flatnonzero((stated[side.row] >= 0) & (said[side.variable] >= 0) & (said[side.variable] != due))
            cause = "subjects: {} is about another period than its variable {}, or 'periods' is out of order"
            self._refuse_terms(side, wrong, cause)

    def _names(self, column: str) -> NDArray[np.object_]:
        """Each variable's name in this column of the flows, or "". Stock and sites have their place at both ends."""
        names, design = np.full(self._sort.size, "", dtype=object), self._network.design
        names[self._network.variables] = self._network.cells(column)
        place = {"product": 1, "period": 2}.get(column, 0)
        for part in (design.stock,) if place else (design.stock, design.sites):
            names[part.variables] = [label[place] for label in part.labels]
        return names

    def _refuse_rows(self, wrong: Bools, cause: str) -> None:
        if wrong.any():
            raise InputError(cause.format(shown(self._problem.constraints.names[wrong.argmax()])))

    def _refuse_terms(self, side: Forms, wrong: Ints, cause: str) -> None:
        if wrong.size:
            row, variable = side.row[wrong[0]], side.variable[wrong[0]]
            names = self._problem.constraints.names[row], self._problem.variables.names[variable]
            raise InputError(cause.format(*map(shown, names)))
