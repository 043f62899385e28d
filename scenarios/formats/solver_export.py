"""Writing a scalarised problem as an LP or MPS file."""

import re
from pathlib import Path

import numpy as np

from lexfront.exact.arrays import Ints
from lexfront.exact.back_ends.paper.constants import Constants
from lexfront.exact.back_ends.paper.formulation import Builder
from lexfront.exact.crisp.matrices import Extension, Program, Rows
from lexfront.exact.errors import InputError
from lexfront.exact.linear.big_m import linearise
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.solving.tasks import Scalarisation
from lexfront.scenarios.files.writing import replacing
from lexfront.scenarios.formats.solver_lines import Listing, lp_lines, mps_lines

_LARGEST_COEFFICIENT, _LARGEST_LIMIT = 1e15, 1e20
"""HiGHS refuses a coefficient from the first on, and reads a cost or a limit from the second on as infinite."""
_BIG_COEFFICIENT = 1e3
"""GLPK takes a binary that is off by 1e-5 for whole. From this coefficient on, that moves a row by a hundredth."""
_MAGNIFICATION = 1e4
"""Times that tolerance, this must stay well below 1."""


def write_first_stage(problem: Problem, scalarisation: Scalarisation, settings: Settings, path: Path) -> list[str]:
    """Write problem (9), whose optimum is the weighted level. Returns what the user should know about the file."""
    linear = linearise(problem, settings.strict_gap)
    built = Builder(linear, Constants(linear, settings)).build(scalarisation)
    names = [variable.name for variable in built.variables]
    for name, columns, fuzzy in zip(
        problem.variables.names, linear.column.tolist(), problem.variables.fuzzy, strict=True
    ):
        # Only letters and digits of a user's name get in, so no name can read as a keyword or an operator.
        label = re.sub(r"[^A-Za-z0-9]+", "_", name)[:60]
        for k, column in enumerate(columns):
            names[column] = f"x{column}_{label}" + f"_{k + 1}" * bool(fuzzy)
    program = built.program()
    fragile = _fragile_binaries(program, every=bool(linear.least_positive))
    names += [f"whole{column}" for column in fragile]
    cost = np.pad(built.vector(built.stages[0]), (0, fragile.size))
    listing = Listing.of(_magnified(program, fragile), names, cost, built.offset)
    _require_moderate(listing)
    caveats = [] if built.safe else [f"the model's bounds do not show that L and m in {path} are large enough"]
    maximise, meaning = problem.objectives.sign[scalarisation.main] < 0, "The optimum is the weighted level."
    if path.suffix.lower() == ".lp":
        lines = lp_lines(listing.negated() if maximise else listing, maximise, meaning)
    elif maximise:
        lines = mps_lines(listing, "The objective is negated: the optimum is minus the weighted level.")
        caveats.append(f"not every solver can maximise an MPS file, so {path} minimises the objective's negative")
    else:
        lines = mps_lines(listing, meaning)
    with replacing(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)
    return caveats


def _fragile_binaries(program: Program, every: bool) -> Ints:
    """The binaries with a big coefficient; or `every` one, in a model that tells tiny amounts from none."""
    largest = abs(program.matrix).max(axis=0).toarray().ravel()
    binary = program.integer & (program.lower == 0) & (program.upper == 1)
    return np.flatnonzero(binary & (every | (largest >= _BIG_COEFFICIENT)))


def _magnified(program: Program, binaries: Ints) -> Program:
    """The same program with a large multiple of each binary required to be whole too.

    A file cannot set a solver's integrality tolerance, but this divides it by the multiple.
    """
    width, count = len(program.lower), binaries.size
    links = Extension(width + count)
    for k, column in enumerate(binaries.tolist()):
        links.row({column: _MAGNIFICATION, width + k: -1.0}, 0.0, 0.0)
    return Program.of(
        Rows.stack([program.rows(), links.rows()]),
        np.pad(program.lower, (0, count)),
        np.pad(program.upper, (0, count), constant_values=_MAGNIFICATION),
        np.pad(program.integer, (0, count), constant_values=True),
    )


def _require_moderate(listing: Listing) -> None:
    others = np.abs(np.concatenate([listing.cost, listing.limits, listing.lower, listing.upper]))
    if (np.abs(listing.matrix.data) >= _LARGEST_COEFFICIENT).any() or (others[others < np.inf] >= _LARGEST_LIMIT).any():
        raise InputError("the model's numbers are too large for a solver file; rescale the largest ones")
