"""Crisp models in the files of other solvers, and which reader a file needs.

HiGHS does not read these for us: it keeps one objective, passes over some damaged entries, and names no line.
"""

from collections.abc import Sequence
from pathlib import Path

from lexfront.exact.errors import InputError, located
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.files.reading import read_text
from lexfront.scenarios.formats.draft import Draft
from lexfront.scenarios.formats.lp_file import read_lp
from lexfront.scenarios.formats.mps_file import read_mps
from lexfront.scenarios.formats.source import Source
from lexfront.scenarios.formats.stated_objectives import keep_objectives
from lexfront.scenarios.formats.vlp_file import read_vlp

_READERS = {".mop": read_mps, ".mps": read_mps, ".lp": read_lp, ".vlp": read_vlp}


def is_solver_model(path: Path) -> bool:
    return _unzipped(path).suffix.lower() in _READERS


def read_solver_model(path: Path, shape: Shape, encoding: str | None, objectives: Sequence[str] = ()) -> Problem:
    """The problem in a .mop, .mps, .lp or .vlp file, with its plain numbers in this shape.

    If `objectives` are named, the file may have more than a problem can.
    """
    text, plain = read_text(path, encoding, code_pages=True), _unzipped(path)
    with located(str(path)):
        if not text or text.isspace():
            raise InputError("the file is empty")
        draft, suffix = Draft(Source(text, f"reading {path.name}")), plain.suffix.lower()
        try:
            _READERS[suffix](draft)
        except InputError as error:
            raise InputError(f"line {draft.source.line}: {error}") from None
        keep_objectives(draft, objectives, free_rows=suffix == ".mps")
        return draft.problem("".join(filter(str.isprintable, plain.stem)).strip() or "model", shape)


def _unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path
