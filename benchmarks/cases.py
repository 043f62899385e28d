"""The problems that releases.py times. They use only files and flags that every release knows."""

import csv
import gzip
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import lexfront

SEED = 701
"""Not used for tuning."""
NETWORKS = (
    (12, 2, False, 200), (12, 3, True, 300), (12, 3, False, 1000), (24, 2, True, 300), (24, 3, False, 300),
    (30, 3, False, 1000), (50, 2, False, 1000), (50, 3, True, 300), (100, 2, True, 300), (100, 3, False, 200),
    (200, 2, False, 200), (200, 3, True, 200),
)  # fmt: skip
"""Sources and as many destinations; objectives; whether it is geographic; solves."""
PUBLIC = {
    "netlib": ("25fv47", "80bau3b", "bnl1", "d6cube", "degen2", "fit2d", "pilot4", "ship08l"),
    "miplib": ("bell5", "khb05250", "lseu", "misc06"),
}


@dataclass(frozen=True)
class Case:
    name: str
    write: Callable[[Path], Path]
    """Writes the model into a folder, and returns its path."""
    command: str
    options: tuple[object, ...] = ()
    sign: int = 1
    """−1 if the objectives are maximised."""

    @property
    def timed(self) -> bool:
        """Whether it runs to a time limit, so that only the answers can be compared."""
        return "--time-limit" in self.options


def knapsack(items: int, objectives: int, seed: int) -> lexfront.Model:
    random, model = np.random.default_rng(seed), lexfront.Model()
    chosen = [model.binary(f"x{i}") for i in range(items)]
    weights, *profits = random.integers(10, 101, (objectives + 1, items)).tolist()
    for r, row in enumerate(profits):
        model.maximize(f"f{r}", sum(p * x for p, x in zip(row, chosen, strict=True)))
    model.constrain(sum(w * x for w, x in zip(weights, chosen, strict=True)) <= sum(weights) // 2)
    return model


def network(*size: int, file: str = "model.json", **options: object) -> Callable[[Path], Path]:
    def write(folder: Path) -> Path:
        lexfront.generate(*size, seed=SEED, out=folder / file, **options)
        return folder / file

    return write


def with_maximums(side: int, maximum: float, every: int, folder: Path) -> Path:
    """A network in which one route in so many has a maximum."""
    tables, model = network(side, side, file="tables")(folder), folder / "model.json"
    heading, *rows = csv.reader((tables / "routes.csv").read_text("utf-8-sig").splitlines())
    with (tables / "routes.csv").open("w", encoding="utf-8", newline="") as file:
        limited = ([*row, "" if place % every else maximum] for place, row in enumerate(rows))
        csv.writer(file).writerows([[*heading, "maximum"], *limited])
    lexfront.save(lexfront.load(tables), model)
    return model


def packed(items: int, objectives: int, folder: Path) -> Path:
    lexfront.save(knapsack(items, objectives, SEED), folder / "model.json")
    return folder / "model.json"


def generated_cases() -> Iterator[Case]:
    def front(name: str, write: Callable[[Path], Path], solves: int, *options: object, sign: int = 1) -> Case:
        return Case(name, write, "front", ("--solves", solves, *options), sign)

    for side, objectives, geographic, solves in NETWORKS:
        name = f"network-{side}-p{objectives}-{solves}{'-map' * geographic}"
        yield front(name, network(side, side, objectives=objectives, geographic=geographic), solves)
    yield front("network-20x1000-p3-map", network(20, 1000, objectives=3, geographic=True), 100)
    yield front("grid-30-p3", network(30, 30, objectives=3), 300, "--method", "grid")
    yield front("conveyances-30", network(30, 30, conveyances=3), 100)
    yield front("conveyances-20x400-map", network(20, 400, conveyances=3, geographic=True), 30)
    yield front("depots-20x200", network(20, 200, depots=8), 100)
    yield front("maximums-52", partial(with_maximums, 52, 40, 7), 60)
    yield front("maximums-52-none", partial(with_maximums, 52, 1e12, 1), 100)
    yield front("lexicographic-5", network(5, 5), 30, "--order", "lexicographic")
    yield front("lexicographic-50", network(50, 50), 50, "--order", "lexicographic")
    yield front("knapsack-50-p3", partial(packed, 50, 3), 100, sign=-1)
    yield Case("knapsack-50-p2-complete", partial(packed, 50, 2), "front", ("--method", "complete"), -1)
    yield front("knapsack-400-p2", partial(packed, 400, 2), 20, sign=-1)
    yield front("charges-4", network(4, 4, fixed_charge=True), 20)
    yield Case("charges-30", network(30, 30, fixed_charge=True), "front", ("--time-limit", 10))
    yield Case("reading-demo", network(3, 4), "solve")
    yield Case("reading-csv-300", network(300, 300, file="tables"), "solve")
    yield Case("reading-json-200", network(200, 200), "solve")
    yield Case("reading-xlsx-100", network(100, 100, file="model.xlsx"), "solve")


def unpacked(path: Path, folder: Path) -> Path:
    content = path.read_bytes()
    (folder / "model.mps").write_bytes(gzip.decompress(content) if path.suffix == ".gz" else content)
    return folder / "model.mps"


def public_cases(folder: Path) -> Iterator[Case]:
    """A sample of the collections, as far as the folder has it. netlib.py times every file."""
    for collection, names in PUBLIC.items():
        for name in names:
            for path in sorted((folder / collection).glob(f"{name}.mps*"))[:1]:
                yield Case(f"{collection}-{name}", partial(unpacked, path), "solve")
