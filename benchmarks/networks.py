"""Large geographic networks, as a whole process with two workers, from CSV files to the result file.

Name the parts to run: front, million, periods.
"""

import argparse
import tempfile
import time
from pathlib import Path

import moocore
import numpy as np
import pylmcf
from common import time_command

import lexfront

SOLVES, SEED = 300, 311


class Lemon:
    """The layered network in LEMON's network simplex. It owes nothing to lexfront's solver."""

    def __init__(self, problem, sources):
        size, amounts = problem.shape.size, problem.constraints.right.constant
        places, left = len(amounts), problem.constraints.left
        ends = left.row[np.argsort(left.variable, kind="stable")].reshape(-1, 2)
        node = np.arange(places * size).reshape(places, size)
        onward = np.column_stack([node[:, 1:], np.full(places, node.size)])
        tail, head = np.append(node[ends[:, 0]], node), np.append(node[ends[:, 1]], onward)
        rates = (problem.objectives.forms.coefficient * problem.ranking.matrix[0])[:, ::-1].cumsum(axis=1)[:, ::-1]
        order = np.lexsort((head, tail))
        self.levels = np.pad(rates.reshape(len(problem.objectives.names), -1), ((0, 0), (0, node.size)))[:, order]
        supply = np.rint(np.diff(amounts, prepend=0) * np.where(np.arange(places) < sources, 100, -100)[:, None])
        supply = np.append(supply, -supply.sum()).astype(np.int64)
        self._graph = pylmcf.Graph(node.size + 1, tail[order].astype(np.int32), head[order].astype(np.int32))
        self._graph.set_node_supply(supply)
        self._graph.set_edge_capacities(np.full(self.levels.shape[1], np.abs(supply).sum()))

    def solve(self, weights):
        """The seconds taken to set the costs, solve and fetch the flows; and the levels."""
        started, cost = time.perf_counter(), weights @ self.levels
        self._graph.set_edge_costs(np.rint(cost * (1e6 / cost.max())).astype(np.int64))
        self._graph.solve()
        flows = self._graph.result()
        return time.perf_counter() - started, self.levels @ flows / 100


def neighbouring_weights():
    """An even lattice of 300 weight vectors, row by row, to and fro."""
    rows = [[(i, j, 23 - i - j) for j in range(24 - i)][:: (-1) ** i] for i in range(24)]
    return (np.array([weights for row in rows for weights in row]) + 0.023) / 23


def generated(folder, *size, **options):
    return lexfront.generate(*size, geographic=True, seed=SEED, out=folder, **options)


def front(folder):
    for sources, destinations in ((20, 2000), (200, 200)):
        lemon = Lemon(generated(folder / str(sources), sources, destinations, objectives=3), sources)
        ours = time_command(["front", folder / str(sources), "--solves", SOLVES, "--jobs", 2])
        ideal, spread = ours.levels.min(axis=0), np.ptp(ours.levels, axis=0)
        seconds, levels = zip(*(lemon.solve(weights / spread) for weights in neighbouring_weights()), strict=True)
        mine, theirs = (
            moocore.hypervolume((points - ideal) / spread, ref=[1.1] * 3) for points in (ours.levels, levels)
        )
        print(
            f"{sources}×{destinations}: {ours.seconds:.1f} s against {sum(seconds):.1f} s: "
            f"{ours.seconds / sum(seconds):.2f} times as long; hypervolume {mine / theirs:.3f} of theirs"
        )


def million(folder):
    for side in (316, 1000):
        generated(folder / str(side), side, side)
        ours = time_command(["front", folder / str(side), "--solves", 100, "--jobs", 2])
        print(f"{side}×{side}: {len(ours.levels)} points in {ours.seconds:.1f} s and {ours.gigabytes:.2f} GB")


def periods(_):
    """Processor time in this process, with one worker: the networks are built before the clock starts."""
    for geographic in (True, False):
        seconds = []
        for size, count in (((20, 500), 12), ((20, 6000), 0), ((240, 500), 0)):
            problem = lexfront.generate(*size, periods=count, geographic=geographic, seed=SEED)
            started = time.process_time()
            points = len(lexfront.front(problem, solves=40, jobs=1))
            seconds.append((time.process_time() - started) / points)
        print(
            f"{'geographic' if geographic else 'random'}: 12 periods of 20×500 take {seconds[0]:.3f} s a point: "
            f"{seconds[0] / seconds[1]:.2f} times as long as 20×6,000, and {seconds[0] / seconds[2]:.2f} as 240×500"
        )


PARTS = {part.__name__: part for part in (front, million, periods)}
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=list(PARTS))
arguments = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    lexfront.solve("demo", weights={"time": 1, "emissions": 1}, back_end="flow")  # Compiling happens once only.
    for name in arguments.parts:
        PARTS[name](Path(scratch))
