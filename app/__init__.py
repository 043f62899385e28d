"""Pareto fronts of multi-objective linear and mixed-integer problems with intuitionistic fuzzy data.

What this module exposes is the public interface. Each name is loaded when first used, so that importing is instant.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from lexfront.auditing import Audit as Audit
    from lexfront.auditing import check as check
    from lexfront.comparison import Comparison as Comparison
    from lexfront.comparison import compare as compare
    from lexfront.exact.dominance import dominates as dominates
    from lexfront.exact.errors import InputError as InputError
    from lexfront.exact.errors import InputWarning as InputWarning
    from lexfront.exact.fuzzy import TIFN as TIFN
    from lexfront.exact.fuzzy import FuzzyNumber as FuzzyNumber
    from lexfront.exact.model import Model as Model
    from lexfront.exact.problem import Problem as Problem
    from lexfront.exporting import export as export
    from lexfront.points import Point as Point
    from lexfront.problems import generate as generate
    from lexfront.problems import load as load
    from lexfront.problems import save as save
    from lexfront.result_file import read_front as read_front
    from lexfront.results import Front as Front
    from lexfront.rivals import compromise as compromise
    from lexfront.scenarios.from_pulp import from_pulp as from_pulp
    from lexfront.scenarios.tables.in_memory import transportation as transportation
    from lexfront.solving import Interrupted as Interrupted
    from lexfront.solving import front as front
    from lexfront.solving import solve as solve

__version__ = "0.1.0"

_HOMES = {
    name: module
    for module, names in {
        "auditing": ("Audit", "check"),
        "comparison": ("Comparison", "compare"),
        "exact.dominance": ("dominates",),
        "exact.errors": ("InputError", "InputWarning"),
        "exact.fuzzy": ("TIFN", "FuzzyNumber"),
        "exact.model": ("Model",),
        "exact.problem": ("Problem",),
        "exporting": ("export",),
        "points": ("Point",),
        "problems": ("generate", "load", "save"),
        "result_file": ("read_front",),
        "results": ("Front",),
        "rivals": ("compromise",),
        "scenarios.from_pulp": ("from_pulp",),
        "scenarios.tables.in_memory": ("transportation",),
        "solving": ("Interrupted", "front", "solve"),
    }.items()
    for name in names
}

if not _TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'lexfront' has no attribute {name!r}")
        return getattr(_import_module(f"lexfront.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
