"""A problem with its settings, as searches and back ends receive it."""

from dataclasses import dataclass
from functools import cached_property

from lexfront.exact.linear.big_m import linearise
from lexfront.exact.linear.layers import Layers, layers_of
from lexfront.exact.linear.parameters import Linear
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings


@dataclass(frozen=True, eq=False)
class Instance:
    """The problem is centred. Its matrices are made at most once, and travel to the workers with it."""

    problem: Problem
    settings: Settings
    threads: int = 1
    """How many threads one solve may use. Along a front it is 1, since each worker has a solve of its own."""
    many_solves: bool = False
    """Whether it is for a front, whose solves earn back the loading of a back end."""

    @cached_property
    def linear(self) -> Linear:
        return linearise(self.problem, self.settings.strict_gap)

    @cached_property
    def layers(self) -> Layers | None:
        """The flows as a network, if they are one."""
        return layers_of(self.problem)
