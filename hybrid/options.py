"""How a front is searched for. Options are validated once, here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lexfront.exact.errors import InputError, located, shown, unknown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.notation import real
from lexfront.exact.settings import require_count, require_positive
from lexfront.hybrid.methods import METHODS

DEFAULT_SOLVES = 200


@dataclass(frozen=True)
class Options:
    """The method, its limits, and where it runs."""

    method: str = "hybrid"
    solves: int | None = None
    seed: int = 0
    jobs: int | None = None
    time_limit: float | None = None
    checkpoint: Path | None = None
    scheduler: str | None = None
    level_bounds: Mapping[str, float] = field(default_factory=dict)
    """The worst level of interest, by the objective's name."""
    max_error: float | None = None
    """The error bound at which to stop, as a share of each objective's range."""
    local_search: bool | None = None
    """Whether to search among the plans too. By default the hybrid does under a time limit."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(unknown("method", self.method, METHODS))
        object.__setattr__(self, "seed", require_count("seed", self.seed, 0))
        for name in ("solves", "jobs"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, require_count(name, getattr(self, name)))
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", require_positive("time_limit", self.time_limit))
        if self.local_search not in (None, True, False):
            raise InputError(f"local_search must be True or False, not {shown(self.local_search)}")
        if self.max_error is not None:
            object.__setattr__(self, "max_error", require_positive("max_error", self.max_error))
            if self.max_error >= 1:
                raise InputError(
                    f"max_error is a share of each range, below 1: for {self.max_error:g}%, add the % sign"
                )
            if self.method != "hybrid":
                raise InputError(f"max_error needs the hybrid method, not {self.method}")

    @property
    def ceiling(self) -> int | None:
        """The most solves to make. There is a default only if nothing else would end the run."""
        if self.solves is None and self.method != "complete" and self.time_limit is None and self.max_error is None:
            return DEFAULT_SOLVES
        return self.solves

    def searches_locally(self, problem: Problem) -> bool:
        usually = self.method == "hybrid" and self.time_limit is not None
        return bool(problem.variables.integer.any()) and (usually if self.local_search is None else self.local_search)

    def bounds_on(self, problem: Problem) -> tuple[float | None, ...]:
        """Each objective's level bound, if it has one."""
        bounds: list[float | None] = [None] * len(problem.objectives.names)
        for name, level in self.level_bounds.items():
            r = problem.objectives.position(name)
            with located(f"the bound on {shown(name)}"):
                if bounds[r] is not None:
                    raise InputError("it is given twice")
                bounds[r] = real(level)
        return tuple(bounds)
