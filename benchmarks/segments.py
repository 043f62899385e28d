"""Complete mixed-integer fronts against those published for Boland, Charkhgard and Savelsbergh's instances.

Usage: python benchmarks/segments.py FOLDER. The folder holds NAME.lp, whose last row is the second objective, and
NAME.front.txt, with a line for each corner: z1, z2, and 1 if it is joined to the next.
"""

import sys
import time
from pathlib import Path

import numpy as np

import lexfront


def shortfall(these, those):
    """By how much, at most, these segments are worse in both objectives than the ends and middles of those."""
    starts = these[:, 0] - np.vstack([those[:, 0], those[:, 1], those.mean(axis=1)])[:, None]
    along = these[:, 1] - these[:, 0]
    shares = ((starts[..., 1] - starts[..., 0]) / (along[:, 0] - along[:, 1]).clip(min=1e-30)).clip(0, 1)
    return (starts + shares[..., None] * along).max(axis=2).min(axis=1).max()


def main(folder):
    for path in sorted(Path(folder).glob("*.front.txt")):
        source = path.with_name(path.name.replace(".front.txt", ".lp"))
        model = lexfront.load(source, objective_row=lexfront.load(source).constraints.names[-1])
        started = time.process_time()
        front = lexfront.front(model, method="complete", jobs=1)
        seconds, table = time.process_time() - started, np.loadtxt(path)
        published = np.stack([table[:, :2], table[np.arange(len(table)) + table[:, 2].astype(int), :2]], axis=1)
        pairs = [segment.ends for segment in front.segments] + [(point, point) for point in front]
        ours = np.array([[list(end.levels.values()) for end in ends] for ends in pairs])
        print(
            f"{model.name}: {front.status}, {len(front)} points, {len(front.segments)} segments, "
            f"{front.stats['solves']} solves, {seconds:.1f} s; ours is at most {shortfall(ours, published):.2g} "
            f"behind the published front, and that at most {shortfall(published, ours):.2g} behind ours",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1])
