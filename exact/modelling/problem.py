"""Problem (8) as immutable arrays: what every reader produces and every solver consumes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.errors import InputError, counted, shown
from lexfront.exact.modelling.constraints import Constraints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.network_labels import Routing
from lexfront.exact.modelling.objectives import Objectives
from lexfront.exact.modelling.variables import Variables
from lexfront.exact.numbers.decimals import looks_rounded, may_be_rounded
from lexfront.exact.numbers.ranking import Ranking
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import Transcript

_ALIKE = 10
"""Coefficients this many times closer than chance would put them share a part."""


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A multi-objective fuzzy linear or mixed-integer problem, ready to solve."""

    name: str | None
    shape: Shape
    ranking: Ranking
    variables: Variables
    objectives: Objectives
    constraints: Constraints
    routing: Routing | None = None
    transcript: Transcript = field(default_factory=Transcript)
    """How the problem was read. It bears on no solve."""
    tables: object = None
    """The `Contents` that a network was built from, if its numbers do not show which cells they came from."""

    def __post_init__(self) -> None:
        for what, names in (
            ("variable", self.variables.names),
            ("objective", self.objectives.names),
            ("constraint", self.constraints.names),
        ):
            if not names and what != "constraint":
                raise InputError(f"a model needs at least one {what}")
            within_limit(f"{what}s", len(names))
            _require_distinct(what, names)
        forms = (self.objectives.forms, self.constraints.left, self.constraints.right)
        within_limit("terms", sum(part.row.size for part in forms))

    def __repr__(self) -> str:
        return (
            f"<Problem {self.name or 'unnamed'}: {counted(len(self.variables.names), 'variable')}, "
            f"{counted(len(self.constraints.names), 'constraint')}; objectives {', '.join(self.objectives.names)}>"
        )

    @cached_property
    def continuous(self) -> bool:
        """Whether the problem is a linear program: no integers, and no fuzzy multiple of a sign-free variable."""
        forms = (self.objectives.forms, self.constraints.left, self.constraints.right)
        return not self.variables.integer.any() and not any(self.sign_dependent(part).any() for part in forms)

    @cached_property
    def crisp_objectives(self) -> bool:
        """Whether every objective's ranking indices follow from its level."""
        forms = self.objectives.forms
        fuzzy = self.variables.fuzzy[forms.variable] | (forms.coefficient[:, 0] != forms.coefficient[:, -1])
        return not fuzzy.any() and bool(self.ranking.matrix[0].sum() != 0)

    @cached_property
    def crisp_terms(self) -> Bools:
        """The constraints whose terms are all crisp, whatever their constants. Each is one ordinary row."""
        crisp = np.ones(len(self.constraints.names), dtype=bool)
        for forms in (self.constraints.left, self.constraints.right):
            fuzzy = self.variables.fuzzy[forms.variable] | (forms.coefficient[:, 0] != forms.coefficient[:, -1])
            crisp[forms.row[fuzzy]] = False
        return crisp

    @cached_property
    def has_exact_data(self) -> bool:
        """Whether the constraints and bounds are whole numbers and short decimals, which no rounding can excuse."""
        sides, variables = (self.constraints.left, self.constraints.right), self.variables
        parts = [
            variables.lower,
            variables.upper,
            *(part for forms in sides for part in (forms.constant, forms.coefficient)),
        ]
        return not any(map(may_be_rounded, parts))

    @cached_property
    def rounded_by(self) -> Floats:
        """How far a crisp constraint on whole numbers alone may be off, because it has data such as 0.3333333333.

        Other constraints get their room from their continuous terms, and one with short decimals is exact.
        """
        count, sides = len(self.constraints.names), (self.constraints.left, self.constraints.right)
        whole, rounded, sizes = self.crisp_terms.copy(), np.zeros(count, dtype=bool), np.zeros(count)
        for forms in sides:
            whole[forms.row[~self.variables.integer[forms.variable]]] = False
        for forms in sides if whole.any() else ():
            rows = np.append(forms.row, np.arange(count))
            numbers = np.abs(np.append(forms.coefficient[:, 0], forms.constant[:, 0]))
            long = looks_rounded(numbers)
            rounded[rows[long]] = True
            np.add.at(sizes, rows[long], numbers[long])
        return np.where(whole & rounded, tolerances.ROUNDED * sizes, 0.0)

    @cached_property
    def disjunctive(self) -> bool:
        """Whether some inequality is truly lexicographic, so that the margin of strictness bears on the plans."""
        return bool(self.constraints.lexicographic.any() and (self.constraints.lexicographic & ~self.crisp_terms).any())

    @cached_property
    def varying(self) -> Floats:
        """For each objective and continuous variable, the coefficient's size, cut down to that of its differences.

        Of costs of 1e8 plus 0, 2 and 5, only the last digits tell plans apart. Of n coefficients at random, none is
        nearer to the next than about 1/n² of its size, and so none is cut.
        """
        forms = self.objectives.forms
        sizes = np.abs(forms.coefficient).max(axis=1) * ~self.variables.integer[forms.variable]
        for own in (sizes[forms.terms(r)] for r in range(len(forms.constant))):
            distinct, places = np.unique(own, return_inverse=True)
            steps = np.diff(distinct, prepend=-np.inf, append=np.inf)
            own[:] = np.minimum(distinct, np.minimum(steps[1:], steps[:-1]) * (_ALIKE * distinct.size**2))[places]
        width = len(self.variables.names)
        return totals(forms.row * width + forms.variable, sizes, len(forms.constant) * width).reshape(-1, width)

    def only(self, rows: Ints) -> "Problem":
        """The same variables with these constraints, and no objective to speak of."""
        nothing = Objectives(("none",), np.ones(1), Forms.constants(np.zeros((1, self.shape.size))))
        return replace(self, objectives=nothing, constraints=self.constraints.rows(rows), routing=None)

    def uncertain(self) -> "Problem":
        """The same problem with every fuzzy variable free to be fuzzy."""
        return replace(self, variables=replace(self.variables, certain=None))

    def describe_widest(self) -> str:
        """The objective or constraint whose coefficients differ most in size, and their range."""
        found = []
        constraints = self.constraints
        for what, names, parts in (
            ("objective", self.objectives.names, [self.objectives.forms]),
            ("constraint", constraints.names, [constraints.left, constraints.right]),
        ):
            least, most = np.full(len(names), np.inf), np.zeros(len(names))
            for forms in parts:
                sizes = np.abs(forms.coefficient).max(axis=1)
                np.minimum.at(least, forms.row[sizes > 0], sizes[sizes > 0])
                np.maximum.at(most, forms.row, sizes)
            if names:
                i = int((most / least).argmax())
                text = (
                    f"the {what} {shown(names[i])} has coefficients from {min(least[i], most[i]):.3g} to {most[i]:.3g}"
                )
                found.append((most[i] / least[i], text))
        return max(found)[1]

    def sign_dependent(self, forms: Forms) -> Bools:
        """Which terms are not linear: a fuzzy coefficient times a variable that can be negative."""
        fuzzy = forms.coefficient[:, 0] != forms.coefficient[:, -1]
        return np.asarray(fuzzy & (self.variables.lower[forms.variable, 0] < 0))

    def keys(self, objectives: Floats) -> Floats:
        """The ranking indices of objective values, signed so that less is better. To maximise z is to minimise −F·z."""
        return self.ranking.indices(objectives) * self.objectives.sign[:, None]


def _require_distinct(what: str, names: Sequence[str]) -> None:
    if len(set(names)) < len(names):
        seen: set[str] = set()
        for name in names:
            if name in seen:
                raise InputError(f"two {what}s are named {shown(name)}")
            seen.add(name)
