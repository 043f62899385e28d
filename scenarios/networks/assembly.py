"""A network's problem while it is being put together: variables, sums of them, and what they cost."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.modelling.constraints import RELATIONS, Constraints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.network_labels import Design, Part, Routing
from lexfront.exact.modelling.objectives import Objectives
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind, Variables
from lexfront.exact.numbers.ranking import ranking_for
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.scenarios.networks.contents import ROLES, subject_name
from lexfront.scenarios.networks.labels import Keys, Subject
from lexfront.scenarios.networks.recognition import PLACED, Network, routing_of


@dataclass(eq=False)
class Terms:
    """The terms of some forms, in batches. A batch without coefficients is a plain sum."""

    size: int
    batches: list[tuple[Ints, Ints, Floats | None]] = field(default_factory=list)

    def add(self, rows: Ints, variables: Ints, coefficients: Floats | None = None) -> None:
        """Each variable joins its row, unless that is −1."""
        if not (kept := rows >= 0).all():
            rows, variables = rows[kept], variables[kept]
            coefficients = None if coefficients is None else coefficients[kept]
        self.batches.append((rows, variables, coefficients))

    def entries(self) -> tuple[Ints, Ints]:
        """Each term's row and variable."""
        nothing = np.zeros(0, np.int64)
        rows, variables = (np.concatenate([nothing, *(batch[k] for batch in self.batches)]) for k in (0, 1))
        return rows, variables

    def forms(self, constant: Floats) -> Forms:
        """Coefficients are most of a large network's memory, so they are copied no more often than need be."""
        rows, variables = self.entries()
        order = np.argsort(rows, kind="stable")
        if all(given is None for *_, given in self.batches):
            return Forms(rows[order], variables[order], np.ones((rows.size, self.size)), constant)
        parts = [np.ones((own.size, self.size)) if given is None else given for own, _, given in self.batches]
        coefficients = np.concatenate(parts)
        if (np.diff(rows) < 0).any():
            rows, variables, coefficients = rows[order], variables[order], coefficients[order]
        return Forms(rows, variables, coefficients, constant)


class Assembly:
    """It starts empty, or from a problem that is to grow. What is added comes after what is there."""

    def __init__(self, shape: Shape, objectives: Sequence[str], labels: Keys, certain: bool) -> None:
        size = shape.size
        self.shape, self.labels, self.design = shape, labels, Design()
        self.flows: Ints = np.arange(labels["source"].codes.size)
        """The variable of each row of `labels`."""
        self.amount_kind, self._certain = Kind.FUZZY, certain
        self.names: list[str] = []
        self._variables: list[Variables] = []
        self.objectives = Objectives(
            tuple(objectives), np.ones(len(objectives)), Forms.constants(np.zeros((len(objectives), size)))
        )
        self.costs, self.left, self.right = Terms(size), Terms(size), Terms(size)
        self.roles: list[str] = []
        self.subjects: list[Subject] = []
        self._row_names: list[str] = []
        self.relation: Ints = np.zeros(0, np.int64)
        self._lexicographic: Bools = np.zeros(0, dtype=bool)
        self.openings: Floats = np.zeros((0, size))
        self.amounts: Floats = np.zeros((0, size))
        """With `openings`, the constants on the right and on the left."""
        self.plain = True
        """Whether the network has no periods, sites, stock, vehicles, choices or shortage rates."""
        self._start: Problem | None = None

    @classmethod
    def of(cls, problem: Problem, network: Network) -> "Assembly":
        variables, constraints = problem.variables, problem.constraints
        declared = bool((variables.kind[network.variables] == Kind.FUZZY).any())
        own = cls(problem.shape, (), network.labels, declared and not variables.fuzzy[network.variables].any())
        own.flows, own.design, own.plain = network.variables, network.design, not network.design.subjects
        own.amount_kind = Kind.FUZZY if declared else Kind.CONTINUOUS
        own.names, own._variables, own.objectives = list(variables.names), [variables], problem.objectives
        sides = (own.costs, problem.objectives.forms), (own.left, constraints.left), (own.right, constraints.right)
        for terms, forms in sides:
            terms.add(forms.row, forms.variable, forms.coefficient)
        own.roles, own._row_names = list(network.roles), list(constraints.names)
        own.subjects = [network.about(problem, row) for row in range(len(network.roles))]
        own.relation, own._lexicographic = constraints.relation, constraints.lexicographic
        own.openings, own.amounts, own._start = constraints.left.constant, constraints.right.constant.copy(), problem
        return own

    def add_variables(
        self,
        names: Sequence[str],
        kind: Kind | None = None,
        lower: Floats | None = None,
        upper: Floats | None = None,
        of: Ints | None = None,
        whole: bool = False,
    ) -> Ints:
        """Non-negative variables; without a kind, amounts as fuzzy as the flows. A bound of NaN is none."""
        kind, count, first = self.amount_kind if kind is None else kind, len(names), len(self.names)
        within_limit("variables", first + count)
        top, extent = 1.0 if kind >= Kind.BINARY else np.inf, (count, self.shape.size)
        self.names += names
        self._variables.append(
            Variables(
                (),
                np.full(count, kind),
                np.zeros(extent) if lower is None else np.where(np.isnan(lower), 0, lower),
                np.full(extent, top) if upper is None else np.where(np.isnan(upper), top, upper),
                np.full(count, -1) if of is None else of,
                np.full(count, whole),
                np.full(count, self._certain and kind is Kind.FUZZY),
            )
        )
        return first + np.arange(count)

    def add_rows(self, role: str, relation: str, subjects: Sequence[Subject], amounts: Floats | None = None) -> Ints:
        """A constraint for each subject, and its number. Where the amount is NaN there is none, and the number is −1.

        The numbers end in one more −1, so that they can be indexed by −1.
        """
        amounts = np.zeros((len(subjects), self.shape.size)) if amounts is None else amounts
        limited = ~np.isnan(amounts[:, 0])
        numbers = np.append(np.where(limited, len(self.roles) + np.cumsum(limited) - 1, -1), -1)
        self.subjects += [subject for subject, kept in zip(subjects, limited.tolist(), strict=True) if kept]
        self.roles += [role] * (count := int(limited.sum()))
        self.relation = np.append(self.relation, np.full(count, RELATIONS[relation]))
        self._lexicographic = np.append(self._lexicographic, np.zeros(count, dtype=bool))
        self.amounts = np.vstack([self.amounts, amounts[limited]])
        self.openings = np.vstack([self.openings, np.zeros((count, self.shape.size))])
        return numbers

    def describe(self, sort: str, variables: Ints, labels: Iterable[tuple[str, ...]]) -> None:
        """Add variables to the design's "sites", "stock", "vehicles" or "choices", with what each stands for."""
        old: Part = getattr(self.design, sort)
        parts: dict[str, Any] = {sort: Part(np.append(old.variables, variables), (*old.labels, *labels))}
        self.design, self.plain = replace(self.design, **parts), False

    def add_objective(self, name: str) -> None:
        """One more to minimise."""
        old = self.objectives
        forms = Forms.constants(np.pad(old.forms.constant, ((0, 1), (0, 0))))
        self.objectives = replace(old, names=(*old.names, name), sign=np.append(old.sign, 1.0), forms=forms)

    def charge(self, objective: str, variables: Ints, rates: Floats) -> None:
        """Add each variable to the objective at its rate, unless that is 0."""
        self.costs.add(np.where(rates.any(axis=1), self.objectives.names.index(objective), -1), variables, rates)

    def rows_of(self, *roles: str) -> list[int]:
        return [row for row, role in enumerate(self.roles) if role in roles]

    def problem(self, name: str | None = None) -> Problem:
        names, start = self._constraint_names(), self._start
        sides = self.left.forms(self.openings), self.right.forms(self.amounts)
        constraints = Constraints(names, *sides, self.relation, self._lexicographic)
        objectives = replace(self.objectives, forms=self.costs.forms(self.objectives.forms.constant))
        variables, routing = self._all_variables(), self._routing(names)
        if start is not None:
            return replace(start, variables=variables, objectives=objectives, constraints=constraints, routing=routing)
        ranking, needed = ranking_for("accuracy", self.shape), None if self._shows_itself(constraints) else routing
        return Problem(name, self.shape, ranking, variables, objectives, constraints, needed)

    def _constraint_names(self) -> tuple[str, ...]:
        """Supplies, demands and capacities are named after their subject alone, unless that names two of them."""
        named = len(self._row_names)
        rows = [(subject_name(*own), role) for own, role in zip(self.subjects[named:], self.roles[named:], strict=True)]
        uses = Counter(name for name, role in rows if role in ROLES)
        added = (name if role in ROLES and uses[name] == 1 else f"{name} ({role})" for name, role in rows)
        return (*self._row_names, *added)

    def _all_variables(self) -> Variables:
        parts = [part for part in self._variables if part.kind.size]

        def joined(bounds: list[Floats]) -> Floats:
            return bounds[0] if len(bounds) == 1 else np.concatenate(bounds)

        def marks(given: Sequence[Bools | None]) -> Bools | None:
            filled = [np.zeros(p.kind.size, bool) if own is None else own for p, own in zip(parts, given, strict=True)]
            return np.concatenate(filled) if any(own.any() for own in filled) else None

        kind, of = np.concatenate([part.kind for part in parts]), np.concatenate([part.of for part in parts])
        whole, certain = marks([part.whole for part in parts]), marks([part.certain for part in parts])
        lower, upper = joined([part.lower for part in parts]), joined([part.upper for part in parts])
        return Variables(tuple(self.names), kind, lower, upper, of, whole, certain)

    def _routing(self, names: tuple[str, ...]) -> Routing:
        rows = [] if self.plain else self.rows_of(*PLACED)
        design = replace(self.design, subjects={names[row]: self.subjects[row] for row in rows})
        return routing_of(self.flows, self.labels, self.roles, design)

    def _shows_itself(self, constraints: Constraints) -> bool:
        """Whether the constraints alone show the network: each flow is in a supply, a demand, and any capacities."""
        roles = list(dict.fromkeys(self.roles))
        layered = roles in (list(ROLES), list(ROLES)[:2]) and constraints.left.row.size == len(roles) * self.flows.size
        return layered and self.plain and "product" not in self.labels and not self.design.coordinates
