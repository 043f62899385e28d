"""What a network's variables and constraints stand for. A problem carries this along for reports and tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lexfront.exact.arrays import Ints


@dataclass(frozen=True, eq=False)
class Part:
    """A network's variables of one sort, other than its flows."""

    variables: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    labels: tuple[tuple[str, ...], ...] = ()
    """What each stands for. A product, conveyance or period that does not apply is ""."""


@dataclass(frozen=True, eq=False)
class Design:
    """What a network has besides its flows. A plain one has none of it."""

    periods: tuple[str, ...] = ()
    """In the order of time."""
    sites: Part = field(default_factory=Part)
    """The binaries `open SITE`, by place and by "source" or "depot"."""
    stock: Part = field(default_factory=Part)
    """What is held at the end of a period, by place, product and period."""
    vehicles: Part = field(default_factory=Part)
    """Whole vehicles, by source, destination, conveyance and period."""
    choices: Part = field(default_factory=Part)
    """The binaries that choose a destination's one route, by source, destination, conveyance and product."""
    subjects: Mapping[str, tuple[str, str, str]] = field(default_factory=dict)
    """By name, the place (or conveyance), product and period of constraints. Read it through `Network.about`."""
    coordinates: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The latitude and longitude, in degrees, of the places that have them."""


@dataclass(frozen=True, eq=False)
class Routing:
    """What a network's variables and constraints stand for, where they do not show it. No solver reads this."""

    variables: Ints
    """The flows."""
    columns: tuple[str, ...]
    """In this order: "source", "destination" and, if there are any, "conveyance", "product" and "period"."""
    names: tuple[tuple[str, ...], ...]
    """The distinct names in each column."""
    codes: Ints
    """For each flow and column, a place among `names`."""
    roles: tuple[str, ...]
    """For each constraint, what it stands for, as in `Network`."""
    design: Design = field(default_factory=Design)
