"""Complete mixed-integer fronts against those published for Boland, Charkhgard and Savelsbergh's instances.

Usage: python benchmarks/segments.py FOLDER. The folder holds NAME.lp, whose last row is the second objective, and
NAME.front.txt, with a line for each corner: z1, z2, and 1 if it is joined to the next.
"""

import sys
import time
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

import lexfront


def read(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    lp, model = highs.getLp(), lexfront.Model(path.stem)
    entries = lp.a_matrix_
    rows = sparse.csc_array((entries.value_, entries.index_, entries.start_), (lp.num_row_, lp.num_col_)).toarray()
    variables = [
        (model.integer if kind == highspy.HighsVarType.kInteger else model.continuous)(
            f"x{j}", lower=lower, upper=upper if np.isfinite(upper) else None
        )
        for j, (kind, lower, upper) in enumerate(zip(lp.integrality_, lp.col_lower_, lp.col_upper_, strict=True))
    ]

    def form(row):
        return sum(float(factor) * variable for factor, variable in zip(row, variables, strict=True) if factor)

    model.minimize("z1", form(lp.col_cost_))
    model.minimize("z2", form(rows[-1]))
    for row, upper in zip(rows[:-1], lp.row_upper_[:-1], strict=True):
        model.constrain(form(row) <= upper)
    return model


def shortfall(these, those):
    """By how much, at most, these segments are worse in both objectives than the ends and middles of those."""
    starts = these[:, 0] - np.vstack([those[:, 0], those[:, 1], those.mean(axis=1)])[:, None]
    along = these[:, 1] - these[:, 0]
    shares = ((starts[..., 1] - starts[..., 0]) / (along[:, 0] - along[:, 1]).clip(min=1e-30)).clip(0, 1)
    return (starts + shares[..., None] * along).max(axis=2).min(axis=1).max()


def main(folder):
    for path in sorted(Path(folder).glob("*.front.txt")):
        model, started = read(path.with_name(path.name.replace(".front.txt", ".lp"))), time.process_time()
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
