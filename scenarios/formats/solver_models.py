"""Crisp models in the files of other solvers: which reader a file needs, and its lines.

HiGHS does not read these for us: it keeps one objective, passes over some damaged entries, and names no line.
"""

import io
from collections.abc import Iterator
from pathlib import Path

from lexfront.exact.errors import InputError, located
from lexfront.exact.files.progress import announce
from lexfront.exact.files.reading import read_text
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.shapes import Shape
from lexfront.scenarios.formats.draft import Draft
from lexfront.scenarios.formats.lp_file import read_lp
from lexfront.scenarios.formats.mps_file import read_mps
from lexfront.scenarios.formats.vlp_file import read_vlp

_READERS = {".mop": read_mps, ".mps": read_mps, ".lp": read_lp, ".vlp": read_vlp}
_LINES_PER_ANNOUNCEMENT = 20_000


def is_solver_model(path: Path) -> bool:
    return _unzipped(path).suffix.lower() in _READERS


def read_solver_model(path: Path, shape: Shape, encoding: str | None) -> Problem:
    """The problem in a .mop, .mps, .lp or .vlp file, with its plain numbers in this shape."""
    text, draft, plain = read_text(path, encoding, code_pages=True), Draft(), _unzipped(path)
    with located(str(path)):
        if not text or text.isspace():
            raise InputError("the file is empty")
        try:
            _READERS[plain.suffix.lower()](_lines(text, draft, f"reading {path.name}"), draft)
        except InputError as error:
            raise InputError(f"line {draft.line}: {error}") from None
        return draft.problem("".join(filter(str.isprintable, plain.stem)).strip() or "model", shape)


def _unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _lines(text: str, draft: Draft, step: str) -> Iterator[str]:
    """The lines, whatever ends them. DOS marks the end of a file with Ctrl-Z."""
    stream = io.TextIOWrapper(data := io.BytesIO(text.removesuffix("\x1a").encode()), "utf-8")
    for place, line in enumerate(stream, 1):
        if place % _LINES_PER_ANNOUNCEMENT == 0:
            announce(step, min(data.tell() / len(text), 1.0))
        draft.line = place
        yield line
