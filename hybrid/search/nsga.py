"""pymoo's NSGA-II, with survival by lexicographic dominance. It breeds every candidate of the hybrid.

An individual has an ε gene and a λ gene for each objective. Once solved, its ε genes are moved to where its plan
landed, so that its offspring start from the front.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.fronts.ledger import LEAST_LAMBDA, Ledger, Record
from lexfront.exact.solving.dominance import Key, ordinals
from lexfront.hybrid.search.contribution import on_grid

REACH = 1.15
"""How far ε genes go, where 1 is the worst level found so far. The payoff table underestimates the nadir."""
_POPULATION = 100
_HARMLESS = 1 / 4
"""Under this share of the front's normal, λ leaves the plan where ε puts it."""

Config.warnings["not_compiled"] = False  # pymoo would print it among the results.


@dataclass(frozen=True, eq=False)
class Offspring:
    """Candidates, one row each."""

    aims: Floats
    """ε as levels, signed so that less is better."""
    lambdas: Floats
    """From 0, the least λ that is safe, to 1, the most that should leave the plan where ε puts it."""


def harmless_weights(normal: Floats, lambdas: Floats) -> Floats:
    """The λ that these genes stand for: on a log scale, from the least that is safe to a share of the
    front's normal."""
    return LEAST_LAMBDA * (np.maximum(normal * _HARMLESS, LEAST_LAMBDA) / LEAST_LAMBDA) ** lambdas


class LexicographicSurvival(Survival):  # type: ignore[misc]
    """Rank by Definition 9 on each individual's `key`, then by crowding distance in levels."""

    def _do(self, problem: Any, pop: Any, *args: Any, n_survive: int, **kwargs: Any) -> Any:
        keys: list[Key] = pop.get("key", to_numpy=False)
        rank = np.asarray(moocore.pareto_rank(ordinals(keys)))
        levels, crowding = pop.get("F"), np.zeros(len(pop))
        levels = on_grid((levels - levels.min(axis=0)) / np.maximum(np.ptp(levels, axis=0), 1e-300))
        for layer in np.unique(rank):
            crowding[rank == layer] = on_grid(calc_crowding_distance(levels[rank == layer]))
        pop.set("rank", rank - rank.min(), "crowding", crowding)
        return pop[np.lexsort((-crowding, rank))[:n_survive]]


def _tournament(pop: Any, pairs: Ints, **_: Any) -> Ints:
    """The lower rank wins, then the less crowded. pymoo's default would compare `F` by plain dominance."""
    standing = np.argsort(np.lexsort((-pop.get("crowding"), pop.get("rank"))))
    return np.where(standing[pairs[:, 0]] < standing[pairs[:, 1]], pairs[:, 0], pairs[:, 1])


class Breeder:
    """The ask-and-tell loop around NSGA-II. The first population is the payoff table."""

    def __init__(self, ledger: Ledger, seed: int) -> None:
        self._ledger = ledger
        count = ledger.count
        self._algorithm = NSGA2(
            pop_size=_POPULATION,
            selection=TournamentSelection(_tournament),
            crossover=SBX(eta=2, prob=1.0, prob_var=1.0, prob_bin=0.0),
            mutation=PM(eta=8, prob=1.0, prob_var=0.5),
            survival=LexicographicSurvival(filter_infeasible=False),
            eliminate_duplicates=False,
        )
        genes = Problem(n_var=2 * count, n_obj=count, xl=0.0, xu=np.repeat([REACH, 1.0], count))
        self._algorithm.setup(genes, seed=seed, termination=NoTermination())
        self.tell(ledger.records, np.full((len(ledger.records), count), 0.5))

    @property
    def random(self) -> np.random.Generator:
        generator: np.random.Generator = self._algorithm.random_state
        return generator

    def ask(self, count: int) -> Offspring:
        """Breed about `count` offspring."""
        algorithm, objectives = self._algorithm, self._ledger.count
        ideal, spread = self._ledger.scale()
        genes = algorithm.pop.get("X")
        genes[:, :objectives] = on_grid((algorithm.pop.get("F") - ideal) / spread).clip(0, REACH)
        algorithm.pop.set("X", genes)
        algorithm.n_offsprings = count
        offspring = algorithm.ask()
        genes = genes[:0] if offspring is None else offspring.get("X")
        return Offspring(ideal + genes[:, :objectives] * spread, genes[:, objectives:])

    def tell(self, records: Sequence[Record], lambdas: Floats | Sequence[Floats]) -> None:
        """Offer the solved candidates that found a new point to the population."""
        snapper = self._ledger.archive.snapper
        solved = [(r.levels, r.outcome.point, genes) for r, genes in zip(records, lambdas, strict=True) if r.new]
        if solved:
            levels = np.array([entry[0] for entry in solved])
            infills = Population.new(
                "X", np.hstack([np.zeros_like(levels), [entry[2] for entry in solved]]), "F", levels
            )
            for individual, (_, point, _) in zip(infills, solved, strict=True):
                assert point is not None
                individual.set("key", snapper.key(point))
            self._algorithm.tell(infills=infills)
