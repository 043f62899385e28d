"""Handing a scalarised problem to another solver."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Unpack

from lexfront.api.problems import PathLike, ProblemLike, load
from lexfront.api.requests import scalarise
from lexfront.exact.errors import InputError, InputWarning
from lexfront.exact.numbers.fuzzy import NumberLike
from lexfront.exact.settings import Settings, SettingsKeywords
from lexfront.scenarios.formats.solver_export import write_first_stage


def export(
    problem: ProblemLike,
    path: PathLike,
    objective: str | None = None,
    bounds: Mapping[str, NumberLike] | None = None,
    weights: Mapping[str, float] | None = None,
    *,
    level_bounds: Mapping[str, float] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> None:
    """Write the first stage of the problem that `solve` would solve, in the paper's formulation, as .lp or .mps.

    An .mps file always minimises, so a maximised objective is negated in it.
    """
    if Path(path).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"{path}: a solver file must end in .lp or .mps")
    loaded = load(problem)
    scalarisation = scalarise(loaded, objective, bounds, weights, level_bounds)
    for caveat in write_first_stage(loaded, scalarisation, Settings(**settings), Path(path)):
        warnings.warn(caveat, InputWarning, stacklevel=2)
