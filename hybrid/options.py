"""How a front is searched for. Options are validated once, here."""

from dataclasses import dataclass
from pathlib import Path

from lexfront.exact.errors import InputError, unknown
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

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(unknown("method", self.method, METHODS))
        object.__setattr__(self, "seed", require_count("seed", self.seed, 0))
        for name in ("solves", "jobs"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, require_count(name, getattr(self, name)))
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", require_positive("time_limit", self.time_limit))

    @property
    def ceiling(self) -> int | None:
        """The most solves to make. The complete method, and a run with a time limit, have no default."""
        if self.solves is None and self.method != "complete" and self.time_limit is None:
            return DEFAULT_SOLVES
        return self.solves
