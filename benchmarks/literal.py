"""A point of a 1,000-solve front against one point of the literal big-M model on HiGHS, at 30×30."""

import time
from statistics import median

from common import time_front

import lexfront

for seed in (101, 102):
    problem = lexfront.generate(30, 30, seed=seed)
    ours, seconds = time_front(problem, "--solves", 1000), []
    best, worst = (lexfront.solve(problem, name).parameters[0, 1] for name in ("time", "cost"))
    for share in (0.25, 0.5, 0.75):
        bounds = {"time": best + share * (worst - best)}
        started = time.perf_counter()
        literal = lexfront.solve(problem, bounds=bounds, formulation="paper")
        seconds.append(time.perf_counter() - started)
        assert abs(literal.levels[0, 0] / lexfront.solve(problem, bounds=bounds).levels[0, 0] - 1) < 1e-6
    print(
        f"seed {seed}: {1000 * ours.per_point:.1f} ms a point against {median(seconds):.2f} s: "
        f"1/{median(seconds) / ours.per_point:.0f}"
    )
