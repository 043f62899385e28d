"""What a back end is: a package with these members."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

from lexfront.exact.linear.instance import Instance
from lexfront.exact.solving.tasks import Solver

Next: TypeAlias = Callable[[], Solver]
"""The solver of the next back end that accepts the problem, built when it is first wanted."""

SolverFor: TypeAlias = Callable[[Instance], Solver]
"""A choice among back ends."""


class BackEnd(Protocol):
    THREADS: bool
    """Whether its work is in compiled code, so that workers can be threads that share the matrices."""
    QUICK_PLANS: bool
    """Whether even a moment is enough for a good plan with integers, so that many short solves beat a few long ones."""

    def accepts(self, instance: Instance) -> bool: ...

    def build(self, instance: Instance, otherwise: Next) -> Solver: ...
