"""A run's `Checkpoint` as a file: a header, a line for each solve, the local search's plans, and a checksum."""

import hashlib
import json
import time
import warnings
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, InputWarning, located, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.solving.plans import Plans
from lexfront.exact.solving.tasks import Outcome, Scalarisation, Status
from lexfront.outputs.checkpoint_entries import line_of, line_of_plans, plans_from, solve_from
from lexfront.scenarios.files.documents import require_format
from lexfront.scenarios.files.reading import read_bytes
from lexfront.scenarios.files.writing import Locked, replacing, require_writable, write_or_beside

FORMAT = "lexfront-checkpoint"
_WITH_OFFSETS, _CENTRED, _WITH_PLANS = 1, 2, 3
"""The versions: levels are the user's; or those of the centred problem; and the local search's plans follow the solves.
A file has the lowest version that describes it."""

_INTERVAL = 1.0
"""Seconds between saves, unless saving would then take more than a tenth of the time."""


def fingerprint(problem: Problem) -> str:
    """A digest of everything that the solves depend on, but not of the problem's name."""
    variables, objectives, constraints = problem.variables, problem.objectives, problem.constraints
    digest = hashlib.sha256(json.dumps([problem.shape.name, variables.names, objectives.names]).encode())
    arrays: list[Any] = [problem.ranking.matrix, variables.kind, variables.lower, variables.upper, variables.of]
    arrays += [objectives.sign, constraints.relation, constraints.lexicographic]
    for forms in (objectives.forms, constraints.left, constraints.right):
        arrays += [forms.row, forms.variable, forms.coefficient, forms.constant]
    if variables.whole is not None and variables.whole.any():
        arrays.append(variables.whole)
    for array in arrays:
        digest.update(str(array.shape).encode() + (array + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()


class CheckpointFile:
    """The log in memory, and its file. `identity` holds the settings that must not change between runs."""

    def __init__(self, path: Path, problem: Problem, centred: Problem, identity: Mapping[str, Any]) -> None:
        self._path, self._centred = path, centred
        self._version = _CENTRED if centred.objectives.offset.any() else _WITH_OFFSETS
        self._fingerprint, self._identity = fingerprint(problem), identity
        self._lines: dict[Scalarisation, bytes] = {}
        self.outcomes: dict[Scalarisation, Outcome] = {}
        self.cut_short: set[Scalarisation] = set()
        self.stored_plans: Plans | None = None
        self.plans: Callable[[], Plans | None] = lambda: self.stored_plans
        self._failing = False
        self.milestones: list[int] = []
        self.seconds = 0.0
        require_writable(path)
        if path.exists():
            data = read_bytes(path)
            with located(f"{path} is left as it is, and cannot be resumed"):
                self._read(data)
        self._unsaved, self._due = not path.exists(), 0.0

    def add(self, scalarisation: Scalarisation, outcome: Outcome, cut_short: bool = False) -> None:
        entry = {**line_of(scalarisation, outcome), "cut_short": cut_short}
        self._lines[scalarisation] = json.dumps(entry, separators=(",", ":")).encode()
        self._unsaved = True

    def note_news(self) -> None:
        self._unsaved = True

    def save(self, seconds: float, force: bool = False) -> None:
        """Write the file whole, if there is news and a save is due. A failure costs the run nothing but a warning."""
        started = time.monotonic()
        if not self._unsaved or (started < self._due and not force):
            return
        plans = [json.dumps(line_of_plans(own)).encode()] if (own := self.plans()) else []
        header = {
            "format": FORMAT,
            "version": _WITH_PLANS if plans else self._version,
            "problem": self._fingerprint,
            "settings": self._identity,
            "milestones": self.milestones,
            "seconds": seconds,
        }
        body = b"\n".join([json.dumps(header).encode(), *self._lines.values(), *plans, b""])

        def write(path: Path) -> None:
            with replacing(path) as draft:
                draft.write_bytes(body + _seal(body))
            self._unsaved = self._failing = False

        try:
            write_or_beside(self._path, write) if force else write(self._path)
        except Locked:
            pass  # A backup program may hold the file for a moment. The next save tries again.
        except InputError as error:
            if not self._failing:
                cause = f"{error}. The run goes on, but the checkpoint lacks its latest solves"
                warnings.warn(cause, InputWarning, stacklevel=2)
            self._failing = True
        self._due = started + max(_INTERVAL, 10 * (time.monotonic() - started))

    def _read(self, data: bytes) -> None:
        body = data[: data.rfind(b"\n", 0, -1) + 1]
        try:
            header = json.loads(data.split(b"\n", 1)[0])
        except (ValueError, RecursionError):
            raise InputError("it is damaged, or is not a checkpoint") from None
        outdated = isinstance(header, dict) and header.get("version") == _WITH_OFFSETS < self._version
        with_plans = isinstance(header, dict) and header.get("version") == _WITH_PLANS
        require_format(header, FORMAT, _WITH_OFFSETS if outdated else _WITH_PLANS if with_plans else self._version)
        if data[len(body) :] != _seal(body):
            raise InputError("it is damaged: its content does not match its checksum")
        if header.get("problem") != self._fingerprint:
            raise InputError("it belongs to another problem")
        try:
            for name, value in self._identity.items():
                if (stored := header["settings"].get(name)) != value:
                    raise InputError(f"it was made with {name} {shown(stored)}, not {shown(value)}")
            self.milestones, self.seconds = [int(m) for m in header["milestones"]], float(header["seconds"])
            lines = body.splitlines()[1:]
            if with_plans:
                self.stored_plans = plans_from(json.loads(lines.pop()), self._centred)
            for line in lines:
                scalarisation, outcome = solve_from(entry := json.loads(line), self._centred, outdated)
                self.outcomes[scalarisation], self._lines[scalarisation] = outcome, line
                if cut_short := entry.get("cut_short", self._looks_cut_short(scalarisation, outcome)):
                    self.cut_short.add(scalarisation)
                if outdated:
                    self.add(scalarisation, outcome, cut_short)
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, zlib.error):
            raise InputError("it is damaged: an entry is malformed") from None
        # Solves that came to nothing at the end of a sitting may be why it ended: an outage, or too little time.
        while self.outcomes and next(reversed(self.outcomes.values())).empty:
            del self._lines[self.outcomes.popitem()[0]]
        self.cut_short &= self.outcomes.keys()

    def _looks_cut_short(self, scalarisation: Scalarisation, outcome: Outcome) -> bool:
        """For an entry that does not say: a limit that the user did not set, or an infeasible ε without its cut."""
        if outcome.status is Status.LIMIT:
            return self._identity.get("solve_time_limit") is None
        bounded = any(bound is not None for bound in scalarisation.bounds)
        gives_cuts = self._centred.continuous and self._identity.get("formulation") == "fast"
        return outcome.status is Status.INFEASIBLE and outcome.plane is None and bounded and gives_cuts


def _seal(body: bytes) -> bytes:
    return json.dumps({"sha256": hashlib.sha256(body).hexdigest()}).encode() + b"\n"
