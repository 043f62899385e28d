"""Writing a scalarised problem as an LP or MPS file."""

import re
from pathlib import Path

import highspy

from lexfront.exact.crisp.highs import load, new_highs
from lexfront.exact.errors import InputError
from lexfront.exact.files.writing import replacing
from lexfront.exact.links import linearise
from lexfront.exact.paper.constants import Constants
from lexfront.exact.paper.formulation import Builder
from lexfront.exact.problem import Problem
from lexfront.exact.settings import Settings
from lexfront.exact.tasks import Scalarisation


def write_first_stage(problem: Problem, scalarisation: Scalarisation, settings: Settings, path: Path) -> bool:
    """Write problem (9), whose optimum is the weighted level. Returns whether its L and m are sure to be enough."""
    linear = linearise(problem, settings.strict_gap)
    built = Builder(linear, Constants(linear, settings)).build(scalarisation)
    program, sign, highs = built.program(), problem.objectives.sign[scalarisation.main], new_highs()
    if not load(highs, program, sign * built.vector(built.stages[0])):
        raise InputError("the model's numbers are too large for a solver file; rescale the largest ones")
    highs.changeObjectiveOffset(sign * built.offset)
    highs.changeObjectiveSense(highspy.ObjSense.kMinimize if sign > 0 else highspy.ObjSense.kMaximize)
    names = [variable.name for variable in built.variables]
    for name, columns, fuzzy in zip(
        problem.variables.names, linear.column.tolist(), problem.variables.fuzzy, strict=True
    ):
        # Only letters and digits of a user's name get in, so no name can read as a keyword or an operator.
        label = re.sub(r"[^A-Za-z0-9]+", "_", name)[:60]
        for k, column in enumerate(columns):
            names[column] = f"x{column}_{label}" + f"_{k + 1}" * bool(fuzzy)
    for column, name in enumerate(names):
        highs.passColName(column, name)
    with replacing(path) as draft:
        if highs.writeModel(str(draft)) == highspy.HighsStatus.kError:
            raise InputError(f"{path}: cannot be written")
    return built.safe
