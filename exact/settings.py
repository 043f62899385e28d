"""How scalarised problems are solved. Settings are validated once, here."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypedDict

from lexfront.exact.errors import InputError, shown, unknown
from lexfront.exact.size_limits import LARGEST_NUMBER, LIMITS, within_limit

FORMULATIONS = ("fast", "paper")
CHOSEN_BACK_ENDS = ("flow", "highs")


def require_positive(name: str, value: object, *, zero: bool = False) -> float:
    """The value as a plain float. Refuses anything but a finite number above zero, or, with `zero`, at least zero."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if LARGEST_NUMBER < number < math.inf:
        raise InputError(f"{name} must be at most {LARGEST_NUMBER:g}, not {shown(value)}")
    if not (0 < number < math.inf or (zero and number == 0)):
        raise InputError(f"{name} must be a finite number {'of at least' if zero else 'above'} 0, not {shown(value)}")
    return number


def require_count(name: str, value: object, least: int = 1) -> int:
    """The value as a plain int. It must be whole, at least `least`, and within any size limit of that name."""
    if not isinstance(value, Integral) or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {shown(value)}")
    if name in LIMITS:
        within_limit(name, int(value))
    return int(value)


class SettingsKeywords(TypedDict, total=False):
    """The fields of `Settings`, as the keyword arguments of the public functions."""

    formulation: str | None
    solver: str
    strict_gap: float | None
    big_l: float | None
    big_m: float | None
    solve_time_limit: float | None
    mip_gap: float
    back_end: str | None


@dataclass(frozen=True)
class Settings:
    """The formulation, the solver and their constants. What is left as None is derived from the model."""

    formulation: str | None = None
    """`fast` or `paper`. The default is `fast`, unless `solver`, `big_l` or `big_m` calls for `paper`."""
    solver: str = "highs"
    """`highs`, or for `paper` also `cbc` or the name of any PuLP solver."""
    strict_gap: float | None = None
    """The margin by which a strict inequality must hold: the small constant of problem (7)."""
    big_l: float | None = None
    """The constant L of problem (7)."""
    big_m: float | None = None
    """The constant m of problem (9)."""
    solve_time_limit: float | None = None
    """Seconds for one solve."""
    mip_gap: float = 0.0
    """The relative gap at which one mixed-integer solve may stop."""
    back_end: str | None = None
    """`highs` to keep a network from the network simplex method, or `flow` to use that on a small one too."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "solver", str(self.solver).lower())
        needs_paper = self.solver != "highs" or self.big_l is not None or self.big_m is not None
        if self.formulation is None:
            object.__setattr__(self, "formulation", "paper" if needs_paper else "fast")
        if self.formulation not in FORMULATIONS:
            raise InputError(unknown("formulation", self.formulation, FORMULATIONS))
        if self.formulation == "fast" and needs_paper:
            raise InputError("the fast formulation runs on HiGHS and has no L or m; choose the paper formulation")
        if self.back_end not in (None, *CHOSEN_BACK_ENDS):
            raise InputError(unknown("back end", self.back_end, CHOSEN_BACK_ENDS))
        for name in ("strict_gap", "big_l", "big_m", "solve_time_limit"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, require_positive(name, getattr(self, name)))
        object.__setattr__(self, "mip_gap", require_positive("mip_gap", self.mip_gap, zero=True))
