"""Sampling ε from a scrambled Sobol sequence, skipping what is known. It is the second baseline."""

import numpy as np
from scipy.stats import qmc

from lexfront.exact.fronts.lattice import lattice_of
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.payoff import payoff_table
from lexfront.exact.fronts.searches import Batch, Ending, Search

_BLOCK = 256
_PATIENCE = 2**15
"""Known samples in a row after which the sequence is given up."""


def sobol(ledger: Ledger, seed: int) -> Search:
    """Optimise the first objective under bounds drawn from the range that the others have shown so far."""
    if ending := (yield from payoff_table(ledger)):
        return ending
    weights, engine = ledger.sweep_weights(0), qmc.Sobol(ledger.count - 1, rng=seed)
    samples, skipped = np.zeros((0, ledger.count - 1)), 0
    lattice = None if ledger.problem.continuous else lattice_of(ledger)
    while skipped < _PATIENCE:
        if len(samples) < _BLOCK:
            samples = np.vstack([samples, engine.random(_BLOCK)])
        ideal, spread = ledger.scale()
        ceilings = np.column_stack([np.full(_BLOCK, np.inf), ideal[1:] + samples[:_BLOCK] * spread[1:]])
        ceilings = ceilings if lattice is None else lattice.snap(ceilings, ideal)
        chosen = np.flatnonzero(~ledger.known(tuple(weights.tolist()), ceilings))[: ledger.batch_size]
        used = chosen[-1] + 1 if chosen.size else _BLOCK
        problems = [p for i in chosen if (p := ledger.scalarise(0, weights, ceilings[i])) not in ledger]
        samples, skipped = samples[used:], 0 if problems else skipped + used
        if problems:
            yield Batch(problems)
    return Ending(False, "no more samples fall where the answer is unknown, but points may remain")
