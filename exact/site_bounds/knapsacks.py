"""A bound on any choice of sites. With the demands priced, each site is a continuous knapsack for each of its
capacities, and the best sites are those whose knapsacks gain most over their fixed costs."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, totals, typical
from lexfront.exact.crisp.matrices import Csr, Rows, entry_rows
from lexfront.exact.crisp.propagation import interval
from lexfront.exact.site_bounds.pricing_rows import increments_of, least_in_rows
from lexfront.exact.site_bounds.siting import Siting

_RANGE_OF_A_LEVEL = 0.1
"""A level's price moves as a demand's would, if that were this share of its bound."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """No plan costs less than `base` and the `values` of its open sites. Rounding error is allowed for."""

    base: float
    values: Floats

    def of(self, choice: Bools) -> float:
        return self.base + float(self.values[choice].sum())


class Knapsacks:
    """What all solves of one problem share. The problem's only integers are its sites."""

    def __init__(self, siting: Siting) -> None:
        self.siting, parts, terms = siting, increments_of(siting), siting.terms
        self.levels, self.upper, self.sites = parts.levels, parts.upper, parts.column[siting.sites, 0]
        self.column = parts.column
        rows, held = siting.holdings
        self.site, self.room = siting.site_of(rows), -terms.value[siting.site_terms[rows]]
        """Of each knapsack. Its room in each parameter is for the increments up to that one."""
        owner = _owners(held)
        self.knapsack, self._layer = np.zeros((2, self.upper.size), dtype=np.int64)
        """Of each column; one past the last if it is in none."""
        self.knapsack[parts.column], self._layer[parts.column] = owner[:, None], parts.column - parts.column[:, :1]
        lengths, priced = np.diff(held.indptr), ~siting.capacities
        shared = (np.bincount(owner, minlength=rows.size)[: rows.size] < lengths) & (lengths > 1)
        priced[rows[shared]] = True  # Those that have lost a flow to another knapsack.
        self.rows = parts.rows.take(priced[parts.constraint])
        rules = parts.rows.take(terms.rows_of_only(np.isin(terms.variable, siting.sites))[parts.constraint])
        self._rules = Rows(sparse.csr_array(rules.matrix[:, self.sites]), rules.lower, rules.upper)
        self._need, self._capacity = self._demand_on_sites(parts.demands, owner)
        most = np.sort(self._capacity, axis=0)[::-1].cumsum(axis=0)
        self.fewest = int((most < self._need).any(axis=1).sum()) + bool(self._need.any())
        """No plan has fewer open sites."""

    def _demand_on_sites(self, demands: Bools, owner: Ints) -> tuple[Floats, Floats]:
        """The total of the demands that only sites can meet and that share no flow, and each site's room for them."""
        terms = self.siting.terms
        chosen = demands & terms.rows_of_only(owner[terms.variable] < self.site.size)
        uses = np.bincount(terms.variable[chosen[terms.row]], minlength=owner.size)
        chosen &= terms.rows_of_only(uses[terms.variable] == 1)
        serving = np.unique(owner[terms.variable[chosen[terms.row]]])
        rooms = [totals(self.site[serving], room, self.sites.size) for room in self.room[serving].T]
        return np.abs(terms.limits[chosen]).sum(axis=0) * (1 - 2 * tolerances.CONFLICT), np.column_stack(rooms)

    @property
    def is_bounded(self) -> bool:
        return bool(np.isfinite(self.upper).all())

    def may_hold(self, choice: Bools) -> bool:
        """False if these sites are surely too small."""
        return bool((self._capacity[choice].sum(axis=0) >= self._need).all())

    def excess(self, choice: Bools) -> float:
        """How far the choice breaks the constraints on sites alone, such as on their number."""
        activity = np.asarray(self._rules.matrix @ (1.0 * choice))
        off = np.maximum(activity - self._rules.upper, self._rules.lower - activity)
        return float(off[off > tolerances.CLEAR * (1 + np.abs(activity))].sum())

    def rules_out(self, opened: Bools, allowed: Bools) -> bool:
        """Whether there is surely no plan with all the `opened` sites, and only `allowed` ones."""
        least = interval(self._rules.matrix, opened.astype(float), allowed.astype(float))[0]
        broken = least > self._rules.upper + tolerances.CLEAR * (1 + np.abs(least))
        return bool(broken.any() or allowed.sum() < self.fewest or not self.may_hold(allowed))

    def filled(self, columns: Ints, reduced: Floats) -> Floats:
        """How much of each of these columns, which all gain, is taken. Nested limits let the greediest go first."""
        amounts, knapsack, layer = self.upper[columns], self.knapsack[columns], self._layer[columns]
        count, size = self.room.shape
        loads = totals(knapsack * size + layer, amounts, (count + 1) * size).reshape(-1, size)[:-1].cumsum(axis=1)
        over = loads > self.room
        full = np.flatnonzero(np.append(over.any(axis=1), False)[knapsack])
        full = full[np.argsort(reduced[full], kind="stable")]
        full = full[np.argsort(knapsack[full].astype(np.min_scalar_type(count)), kind="stable")]
        for k in np.flatnonzero(over[:, : layer.max(initial=0) + 1].any(axis=0)):
            own = full[layer[full] <= k]
            before, group = amounts[own].cumsum() - amounts[own], knapsack[own]
            starts = np.flatnonzero(np.diff(group, prepend=-1))
            before -= np.repeat(before[starts], np.diff(starts, append=own.size))
            amounts[own] = np.minimum((self.room[group, k] - before).clip(min=0), amounts[own])
        return amounts


class Dual:
    """The bound on one weighted level, under ceilings on levels, as a function of the prices.

    The last prices are those of the ceilings that are finite.
    """

    def __init__(self, knapsacks: Knapsacks, weights: Floats, ceilings: Floats) -> None:
        self.knapsacks, self._weights, self._bounded = knapsacks, weights, np.flatnonzero(np.isfinite(ceilings))
        levels, self._ceilings = knapsacks.levels, ceilings[self._bounded]
        rows = Rows.stack([knapsacks.rows, Rows.at_most(sparse.csr_array(levels[self._bounded]), self._ceilings)])
        self._cost, self._sizes = ((weights[:, None] * own).sum(axis=0) for own in (levels, np.abs(levels)))
        self._matrix, self._limits = rows.matrix, rows.upper
        self._magnitudes = abs(self._matrix)
        self.floor = np.where(rows.lower == rows.upper, -np.inf, 0.0)
        """Of each price."""
        self.metric = self._metric()
        """How far each price moves for a unit by which its row is broken."""

    def _metric(self) -> Floats:
        """A row that is off by its own size moves by the cost of its usual column."""
        magnitudes, upper = self._magnitudes, self.knapsacks.upper
        usual = np.where(self._sizes > 0, self._sizes, typical(self._sizes))
        parity = np.asarray(magnitudes.sign() @ (usual * upper)) / np.asarray(magnitudes @ upper).clip(min=1e-300)
        largest = np.zeros(len(parity))
        np.maximum.at(largest, entry_rows(magnitudes), magnitudes.data * upper[magnitudes.indices])
        sizes = np.maximum(np.abs(self._limits), largest)
        sizes[len(sizes) - self._bounded.size :] *= _RANGE_OF_A_LEVEL
        return np.asarray(np.divide(parity, sizes, out=np.zeros(len(sizes)), where=sizes > 0))

    def first_prices(self) -> Floats:
        """Each demand at its cheapest flow, with the fixed costs spread over the capacities."""
        knapsacks, matrix = self.knapsacks, self._matrix
        held = totals(knapsacks.site, knapsacks.room[:, -1], knapsacks.sites.size)
        spread = np.append((self._cost[knapsacks.sites] / np.where(held > 0, held, np.inf))[knapsacks.site], 0)
        cheapest = least_in_rows(matrix, self._cost + spread[knapsacks.knapsack])
        plain = (np.abs(matrix.sum(axis=1)) == np.diff(matrix.indptr)) & np.isfinite(cheapest)
        return np.asarray(np.maximum(-np.sign(self._limits) * np.where(plain, cheapest, 0).clip(min=0), self.floor))

    def weights_at(self, prices: Floats) -> tuple[Floats, float]:
        """The weights with the ceilings' prices, and by how much the sum at those exceeds the bound's."""
        own = prices[len(prices) - self._bounded.size :]
        return self._weights + totals(self._bounded, own, len(self._weights)), float((own * self._ceilings).sum())

    def at(self, prices: Floats, opened: Bools, allowed: Bools) -> tuple[float, Bools, Floats]:
        """The bound but for rounding, the sites that give it, and how far their flows break each row."""
        knapsacks = self.knapsacks
        columns, amounts, site, worth = self._packed(prices)
        choice = best_choice(worth[:-1], opened, allowed, knapsacks.fewest)
        values, taken = np.zeros(self._cost.size), np.append(choice, True)
        values[columns], values[knapsacks.sites] = amounts * taken[site], choice
        value = float(worth[taken].sum() - (prices * self._limits).sum())
        return value, choice, np.asarray(self._matrix @ values) - self._limits

    @property
    def least(self) -> float:
        """A bound that needs no prices, and so has no rounding error."""
        return 0.0 if (self._cost >= 0).all() else -np.inf

    def rates(self, prices: Floats) -> Floats:
        """What each column costs with the prices of its rows."""
        return np.asarray(self._cost + self._matrix.T @ prices)

    def estimate(self, prices: Floats) -> Estimate:
        worth, sizes = self._packed(prices)[3], self._sizes + self._magnitudes.T @ np.abs(prices)
        error = tolerances.CLEAR * float((sizes * self.knapsacks.upper).sum() + np.abs(prices * self._limits).sum())
        return Estimate(float(worth[-1] - (prices * self._limits).sum()) - error, worth[:-1])

    def _packed(self, prices: Floats) -> tuple[Ints, Floats, Ints, Floats]:
        """The columns that gain, their amounts and sites, and what each site is worth. The last stands for none."""
        knapsacks, reduced = self.knapsacks, self.rates(prices)
        fixed, reduced[knapsacks.sites] = np.append(reduced[knapsacks.sites], 0), 0
        columns = np.flatnonzero(reduced < 0)
        amounts = knapsacks.filled(columns, reduced[columns])
        site = np.append(knapsacks.site, knapsacks.sites.size)[knapsacks.knapsack[columns]]
        return columns, amounts, site, fixed + totals(site, amounts * reduced[columns], fixed.size)


def _owners(held: Csr) -> Ints:
    """For each variable, the first of the longest rows that have it; one past the last row if none has."""
    row, owner = entry_rows(held), np.full(held.shape[1], held.shape[0])
    order = np.argsort(-np.diff(held.indptr)[row], kind="stable")
    variables, first = np.unique(held.indices[order], return_index=True)
    owner[variables] = row[order[first]]
    return owner


def best_choice(values: Floats, opened: Bools, allowed: Bools, fewest: int) -> Bools:
    """The choice with the least sum of values, among those with so many sites at least."""
    choice = opened | (allowed & (values < 0))
    others = np.flatnonzero(allowed & ~choice)
    choice[others[np.argsort(values[others], kind="stable")[: max(fewest - int(choice.sum()), 0)]]] = True
    return choice
