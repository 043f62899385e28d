"""Finding the sites of a problem: binaries without which some flows must be zero."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.crisp.matrices import Csr, assemble, entry_rows
from lexfront.exact.linear.parameters import constraint_signs
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.site_bounds.restriction import Restriction
from lexfront.exact.solving.plans import Plan


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms of all constraints, each as part of "left minus right is at most, or equal to, the limit"."""

    row: Ints
    variable: Ints
    value: Floats
    unit: Ints
    """1 or −1 for a continuous variable that is added or taken away, parameter by parameter; otherwise 0."""
    limits: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Terms":
        left, right, signs = problem.constraints.left, problem.constraints.right, constraint_signs(problem)
        row, variable = np.append(left.row, right.row), np.append(left.variable, right.variable)
        stated = np.vstack([left.coefficient, right.coefficient])
        value = stated * np.append(signs[left.row], -signs[right.row])[:, None]
        # A fuzzy variable times −1 is mirrored.
        plain = (stated[:, 0] == 1) | ((stated[:, 0] == -1) & ~problem.variables.fuzzy[variable])
        plain &= (stated[:, 0] == stated[:, -1]) & ~problem.variables.integer[variable]
        limits = (right.constant - left.constant) * signs[:, None]
        return cls(row, variable, value, np.where(plain, value[:, 0], 0).astype(np.int64), limits)

    def in_each_row(self, chosen: Bools) -> Ints:
        """How many of these terms each constraint has."""
        return np.bincount(self.row[chosen], minlength=len(self.limits))

    def rows_of_only(self, chosen: Bools) -> Bools:
        return np.asarray(self.in_each_row(~chosen) == 0)


@dataclass(frozen=True, eq=False)
class Siting:
    """A *choice* has a flag for each site, which is set if it is open."""

    problem: Problem
    terms: Terms
    sites: Ints
    capacities: Bools
    """The constraints "sum of flows ≤ capacity × site"."""
    minimums: Bools
    """The constraints "sum of flows ≥ minimum × site"."""

    @cached_property
    def flows(self) -> Ints:
        return np.flatnonzero(~self.problem.variables.integer)

    @cached_property
    def other_integers(self) -> Ints:
        """Such as single sources, vehicles and indicators."""
        return np.setdiff1d(np.flatnonzero(self.problem.variables.integer), self.sites)

    @cached_property
    def site_terms(self) -> Ints:
        """For each constraint, its last term in a site; −1 if it has none."""
        own, last = np.flatnonzero(np.isin(self.terms.variable, self.sites)), np.full(self.capacities.size, -1)
        last[self.terms.row[own]] = own
        return last

    def site_of(self, rows: Ints) -> Ints:
        """The place among the sites of each of these constraints' own."""
        return np.searchsorted(self.sites, self.terms.variable[self.site_terms[rows]])

    @cached_property
    def holdings(self) -> tuple[Ints, Csr]:
        """Sums of flows that a capacity limits: its constraint, and a row over the variables.

        First comes each capacity's own sum. Then comes what leaves the depots whose whole intake a capacity holds.
        """
        terms, rows, variables = self.terms, np.flatnonzero(self.capacities), self.problem.variables
        balances = (self.problem.constraints.relation == 0) & ~terms.limits.any(axis=1)
        balances &= terms.rows_of_only(terms.unit != 0)
        entering = np.bincount(terms.variable[balances[terms.row] & (terms.unit > 0)], minlength=len(variables.names))
        balances &= terms.rows_of_only((terms.unit < 0) | (entering[terms.variable] == 1))

        def sums(chosen: Bools, unit: int) -> Csr:
            own = chosen[terms.row] & (terms.unit == unit)
            return assemble(terms.row[own], terms.variable[own], np.ones(own.sum()), (chosen.size, entering.size))

        held, intake = sums(self.capacities, 1)[rows], sums(balances, 1)
        within = sparse.csr_array(held.sign() @ intake.T)
        within.data = 1.0 * (within.data == intake.sum(axis=1)[within.indices])
        leaving = sparse.csr_array(within @ sums(balances, -1))
        leaving.eliminate_zeros()
        depots = np.flatnonzero(np.diff(leaving.indptr))
        return np.append(rows, rows[depots]), sparse.csr_array(sparse.vstack([held, leaving[depots]], format="csr"))

    @cached_property
    def _needs(self) -> Csr:
        rows, held = self.holdings
        shape = held.shape[1], self.sites.size
        return assemble(held.indices.astype(np.int64), self.site_of(rows)[entry_rows(held)], held.data, shape)

    def blocked(self, choice: Bools) -> Bools:
        """For each variable, whether it is a flow of a closed site."""
        return np.asarray(self._needs @ (1.0 * ~choice) > 0)

    def choice_in(self, plan: Plan) -> Bools:
        return np.asarray(plan.at(self.sites)[:, 0] > 0.5)

    def given(self, choice: Bools) -> Restriction | None:
        """The problem of the flows that the choice leaves. None if the choice alone breaks a constraint."""
        flows = self.flows[~self.blocked(choice)[self.flows]]
        return Restriction.of(self.problem, flows if flows.size else self.flows, self.sites[choice])

    def without_other_integers(self) -> Restriction | None:
        """A relaxation: their constraints are left out with them, and they cost nothing."""
        rows = self.terms.rows_of_only(~np.isin(self.terms.variable, self.other_integers))
        return Restriction.of(self.problem, np.union1d(self.flows, self.sites), self.sites[:0], rows)


def siting_of(problem: Problem) -> Siting | None:
    """None if the problem has no sites, or has something that a bound on them could not allow for."""
    variables = problem.variables
    binary = (variables.kind == Kind.BINARY) & (variables.lower[:, 0] == 0) & (variables.upper[:, 0] == 1)
    if not binary.any() or variables.integer.all() or variables.lower.min() < 0:
        return None
    terms = Terms.of(problem)
    certain = problem.crisp_terms & (np.ptp(terms.limits, axis=1) == 0) & (problem.ranking.matrix[0].sum() > 0)
    if (problem.constraints.lexicographic & ~certain).any():
        return None
    switch = binary[terms.variable]
    single = (terms.in_each_row(switch) == 1) & (problem.constraints.relation != 0) & ~terms.limits.any(axis=1)
    capacities = single & terms.rows_of_only((terms.unit > 0) | (switch & (terms.value <= 0).all(axis=1)))
    minimums = single & terms.rows_of_only((terms.unit < 0) | (switch & (terms.value >= 0).all(axis=1))) & ~capacities
    site = np.zeros(binary.size, dtype=bool)
    site[terms.variable[switch & (capacities & (terms.in_each_row(~switch) > 1))[terms.row]]] = True
    site[terms.variable[~(capacities | minimums | terms.rows_of_only(switch))[terms.row]]] = False
    owned = terms.in_each_row(site[terms.variable]) > 0
    siting = Siting(problem, terms, np.flatnonzero(site), capacities & owned, minimums & owned)
    if not site.any() or variables.lower[siting.blocked(~site[site])].any():
        return None
    return siting if only_cost(problem, siting.other_integers) else None


def only_cost(problem: Problem, variables: Ints) -> bool:
    """Whether no objective's level gains by more of any parameter of these variables."""
    forms = problem.objectives.forms
    terms = forms.terms_in(variables)[0]
    signs = problem.objectives.sign[forms.row[terms], None]
    return bool((forms.coefficient[terms] * signs * problem.ranking.matrix[0] >= 0).all())
