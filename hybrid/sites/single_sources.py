"""One route for each customer, among the open sites: a generalised assignment problem.

Pairs of moves are tried, of which one may be none. Overloads have a price, which rises while they last and falls when
there are none, so the search goes to and fro across the edge of what fits.
"""

from dataclasses import dataclass

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, smallest, totals, typical
from lexfront.exact.clock import Clock
from lexfront.exact.crisp.matrices import assemble
from lexfront.exact.modelling.variables import Kind
from lexfront.exact.site_bounds.knapsacks import Knapsacks
from lexfront.exact.site_bounds.siting import Siting

_MOVES, _NOISE = 80, 0.8
"""So many moves are paired in a step: those with the least regret, which is blurred by this much on a log scale."""
_DEARER, _CHEAPER = 1.3, 0.6
_PATIENCE = 1500
"""Steps without a better assignment that fits."""


@dataclass(frozen=True, eq=False)
class Rivals:
    """Binaries of which at most one in each group is 1, and the flows that each of them allows."""

    binaries: Ints
    group: Ints
    flows: Ints
    """Places among the siting's flows."""
    owner: Ints
    """For each of those, a place among `binaries`."""

    @classmethod
    def of(cls, siting: Siting, choice: Bools) -> "Rivals | None":
        """Those that need no closed site. None if the problem has none."""
        terms, variables = siting.terms, siting.problem.variables
        binary = np.isin(terms.variable, siting.other_integers) & (variables.kind[terms.variable] == Kind.BINARY)
        at_most_one = terms.rows_of_only(binary & (terms.value == 1).all(axis=1)) & (terms.limits == 1).all(axis=1)
        group, switch = np.full(len(variables.names), -1), np.full(len(terms.limits), -1)
        group[terms.variable[at_most_one[terms.row]]] = terms.row[at_most_one[terms.row]]
        switching = (group[terms.variable] >= 0) & (terms.value[:, -1] < 0)
        switch[terms.row[switching]] = terms.variable[switching]
        tied = (switch[terms.row] >= 0) & (terms.unit > 0) & ~siting.blocked(choice)[terms.variable]
        binaries, owner = np.unique(switch[terms.row[tied]], return_inverse=True)
        groups = np.unique(group[binaries], return_inverse=True)[1]
        return cls(binaries, groups, np.searchsorted(siting.flows, terms.variable[tied]), owner) if tied.any() else None


def assigned(
    rivals: Rivals, knapsacks: Knapsacks, rates: Floats, regrets: Floats, carried: float, clocks: tuple[Clock, Clock]
) -> Ints:
    """A binary of each group: the best assignment that fits, or else the last. The second clock holds until one fits.

    `rates` are the priced costs of the knapsacks' columns, and `regrets` those of the flows. A chosen route is taken
    to carry all that it can, scaled down to what the rivals have `carried` together.
    """
    columns, count = knapsacks.column[knapsacks.siting.flows[rivals.flows]], rivals.binaries.size
    amounts = knapsacks.upper[columns] * (np.diff(columns, axis=1, prepend=-1) > 0)
    most = np.zeros(rivals.group.max() + 1)
    np.maximum.at(most, rivals.group, totals(rivals.owner, amounts.sum(axis=1), count))
    amounts *= min(1.0, carried / (most.sum() or 1.0))
    costs = totals(rivals.owner, (amounts * rates[columns]).sum(axis=1), count)
    loads, room = _loads(rivals, knapsacks, knapsacks.knapsack[columns[:, 0]], amounts.cumsum(axis=1))
    regret = totals(rivals.owner, regrets[rivals.flows].clip(min=0), count)
    search = _Search(rivals.group, costs, regret, loads, room, typical(regret))
    return np.asarray(rivals.binaries[search.best(clocks)])


def _loads(rivals: Rivals, knapsacks: Knapsacks, knapsack: Ints, amounts: Floats) -> tuple[Floats, Floats]:
    """What each binary adds to each parameter of each knapsack, and the room there. Crisp flows need one parameter."""
    held, size = knapsack < knapsacks.site.size, amounts.shape[1]
    size = size if np.ptp(amounts, axis=1).any() else 1
    used, place = np.unique(knapsack[held], return_inverse=True)
    rows, columns = np.repeat(rivals.owner[held], size), place[:, None] * size + np.arange(size)
    loads = assemble(rows, columns, amounts[held, :size], (rivals.binaries.size, used.size * size))
    return loads.toarray(), knapsacks.room[used, :size].ravel()


@dataclass(frozen=True, eq=False)
class _Search:
    group: Ints
    costs: Floats
    regret: Floats
    loads: Floats
    room: Floats
    first_price: float

    def best(self, clocks: tuple[Clock, Clock]) -> Ints:
        order = np.lexsort((self.costs, self.regret, self.group))
        chosen = order[np.unique(self.group[order], return_index=True)[1]]
        prices, random = np.full(self.room.size, self.first_price / _MOVES), np.random.default_rng(0)
        best, least, idle = chosen, np.inf, 0
        while idle < _PATIENCE and not clocks[bool(least == np.inf)].expired:
            over, cost, idle = self.loads[chosen].sum(axis=0) - self.room, self.costs[chosen].sum(), idle + 1
            if (fits := (over <= 0).all()) and cost < least:
                best, least, idle = chosen.copy(), cost, 0
            if (moves := self._best_pair(chosen, over, prices, random)).size:
                chosen[self.group[moves]] = moves
            else:
                prices *= _CHEAPER if fits else np.where(over > 0, _DEARER, 1)
        return best

    def _best_pair(self, chosen: Ints, over: Floats, prices: Floats, random: np.random.Generator) -> Ints:
        """None if no pair gains."""
        now = chosen[self.group]
        rank = (self.regret - self.regret[now] + self.first_price / _MOVES) * random.lognormal(0, _NOISE, now.size)
        rank[chosen] = np.inf
        moves = np.append(smallest(rank, _MOVES), chosen[0])
        change, cost = self.loads[moves] - self.loads[now[moves]], self.costs[moves] - self.costs[now[moves]]
        near = over + 2 * change.max(axis=0) > 0
        after = (over[near] + change[:, None, near] + change[:, near]).clip(min=0) - over[near].clip(min=0)
        gains = cost[:, None] + cost + after @ prices[near]
        rivals = self.group[moves, None] == self.group[moves]
        rivals[-1], rivals[:, -1] = False, False
        gains[rivals] = np.inf
        pair = np.array(np.unravel_index(gains.argmin(), gains.shape))
        return np.asarray(moves[pair[pair < moves.size - 1]] if gains.min() < 0 else moves[:0])
