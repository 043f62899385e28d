"""Pareto fronts of multi-objective linear and mixed-integer problems with intuitionistic fuzzy data.

What this module exposes is the public interface. Each name is loaded when first used, so that importing is instant.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from lexfront.version import __version__ as __version__

if _TYPE_CHECKING:
    from lexfront.api.auditing import check as check
    from lexfront.api.comparing import Comparison as Comparison
    from lexfront.api.comparing import compare as compare
    from lexfront.api.compromises import compromise as compromise
    from lexfront.api.exporting import export as export
    from lexfront.api.fronts import Front as Front
    from lexfront.api.fronts import read_front as read_front
    from lexfront.api.points import Audit as Audit
    from lexfront.api.points import Point as Point
    from lexfront.api.problems import generate as generate
    from lexfront.api.problems import load as load
    from lexfront.api.problems import save as save
    from lexfront.api.solving import Interrupted as Interrupted
    from lexfront.api.solving import front as front
    from lexfront.api.solving import solve as solve
    from lexfront.exact.errors import InputError as InputError
    from lexfront.exact.errors import InputWarning as InputWarning
    from lexfront.exact.modelling.model import Model as Model
    from lexfront.exact.modelling.problem import Problem as Problem
    from lexfront.exact.numbers.fuzzy import TIFN as TIFN
    from lexfront.exact.numbers.fuzzy import FuzzyNumber as FuzzyNumber
    from lexfront.exact.solving.dominance import dominates as dominates
    from lexfront.scenarios.formats.from_pulp import from_pulp as from_pulp
    from lexfront.scenarios.tables.in_memory import transportation as transportation

_HOMES = {
    name: module
    for module, names in {
        "api.auditing": ("check",),
        "api.comparing": ("Comparison", "compare"),
        "api.compromises": ("compromise",),
        "api.exporting": ("export",),
        "api.fronts": ("Front", "read_front"),
        "api.points": ("Audit", "Point"),
        "api.problems": ("generate", "load", "save"),
        "api.solving": ("Interrupted", "front", "solve"),
        "exact.errors": ("InputError", "InputWarning"),
        "exact.modelling.model": ("Model",),
        "exact.modelling.problem": ("Problem",),
        "exact.numbers.fuzzy": ("TIFN", "FuzzyNumber"),
        "exact.solving.dominance": ("dominates",),
        "scenarios.formats.from_pulp": ("from_pulp",),
        "scenarios.tables.in_memory": ("transportation",),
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
