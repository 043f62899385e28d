"""What share of a 10,000-solve run at 30×30 with three objectives goes to the archive."""

import time

import lexfront
from lexfront.api.points import entry_of
from lexfront.exact.solving.archive import Archive

front = lexfront.front(lexfront.generate(30, 30, objectives=3, seed=101), solves=10_000, jobs=2)
archive, started = Archive(front.problem), time.perf_counter()
for point in front:
    archive.add(entry_of(point).solved)
seconds = time.perf_counter() - started
total = front.stats["seconds"]
print(f"{len(archive):,} points in {total:.0f} s; the archive takes {seconds / total:.1%}")
