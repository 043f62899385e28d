"""Problem (8) as immutable arrays: what every reader produces and every solver consumes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints, spans, totals, typical
from lexfront.exact.errors import InputError, counted, shown, unknown
from lexfront.exact.numbers.decimals import looks_rounded, may_be_rounded
from lexfront.exact.numbers.fuzzy import multiply
from lexfront.exact.numbers.notation import Parameters
from lexfront.exact.numbers.ranking import Ranking
from lexfront.exact.numbers.shapes import Shape
from lexfront.exact.size_limits import within_limit
from lexfront.exact.transcript import Transcript

RELATIONS = {"<=": 1, "=": 0, ">=": -1}
"""Each relation as the sign s for which s·(left − right) is at most zero."""
_ALIKE = 10
"""Coefficients this many times closer than chance would put them share a part."""


class Kind(IntEnum):
    """The type of a variable. Its lower-case name is the one that files use."""

    FUZZY = 0
    CONTINUOUS = 1
    INTEGER = 2
    BINARY = 3
    INDICATOR = 4


@dataclass(frozen=True, eq=False)
class Variables:
    """The variables, one row each. Bounds hold parameter by parameter."""

    names: tuple[str, ...]
    kind: Ints
    lower: Floats
    upper: Floats
    of: Ints
    """For an indicator, the variable that it follows; otherwise −1."""
    whole: Bools | None = None
    """The fuzzy variables whose parameters are all whole numbers."""
    certain: Bools | None = None
    """The fuzzy variables whose parameters are kept equal, because the data around them are certain."""

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    @cached_property
    def declared_fuzzy(self) -> Bools:
        """Whether a variable's value is given, and may be read, as a fuzzy number."""
        return np.asarray(self.kind[self._followed] == Kind.FUZZY)

    @cached_property
    def fuzzy(self) -> Bools:
        """Whether a solver lets a variable's parameters differ from each other."""
        return self.declared_fuzzy if self.certain is None else self.declared_fuzzy & ~self.certain[self._followed]

    @cached_property
    def integer(self) -> Bools:
        return np.asarray(self.kind >= Kind.INTEGER) | (False if self.whole is None else self.whole)

    @property
    def _followed(self) -> Ints:
        return np.where(self.of >= 0, self.of, np.arange(len(self.names)))

    @cached_property
    def indicators(self) -> Ints:
        return np.flatnonzero(self.kind == Kind.INDICATOR)

    @cached_property
    def away_from_zero(self) -> Ints:
        """The variables whose bounds forbid zero."""
        return np.flatnonzero((self.lower[:, -1] > 0) | (self.upper[:, 0] < 0))


@dataclass(frozen=True, eq=False)
class Forms:
    """Fuzzy linear forms: row i is constant[i] ⊕ Σ coefficient ⊙ variable over the terms with that row.

    Terms are sorted by row. A variable may occur twice in a row, since a·x ⊕ b·x is not always (a ⊕ b)·x.
    """

    row: Ints
    variable: Ints
    coefficient: Floats
    constant: Floats

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[Sequence[int], Sequence[Parameters], Parameters]], size: int) -> "Forms":
        """Forms from each row's variables, their coefficients, and its constant."""
        listed = list(rows)
        return cls(
            np.repeat(np.arange(len(listed)), [len(row[0]) for row in listed]).astype(np.int64),
            np.array([variable for row in listed for variable in row[0]], dtype=np.int64),
            np.array([coefficient for row in listed for coefficient in row[1]], dtype=float).reshape(-1, size),
            np.array([row[2] for row in listed], dtype=float).reshape(-1, size),
        )

    @classmethod
    def constants(cls, constant: Floats) -> "Forms":
        """Forms with no terms."""
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), constant[:0], constant)

    def rows(self, chosen: Ints) -> "Forms":
        """The chosen rows alone; `chosen` ascends."""
        kept = np.isin(self.row, chosen)
        row = np.searchsorted(chosen, self.row[kept])
        return Forms(row, self.variable[kept], self.coefficient[kept], self.constant[chosen])

    def terms(self, row: int) -> slice:
        """Where one row's terms are."""
        return slice(*np.searchsorted(self.row, [row, row + 1]))

    def terms_in(self, variables: Ints) -> tuple[Ints, Ints]:
        """Where the terms in these variables are, and for each its variable's place among them."""
        order, starts = self._by_variable
        first, last = starts[np.minimum(variables, starts.size - 1)], starts[np.minimum(variables + 1, starts.size - 1)]
        return order[spans(first, last)], np.repeat(np.arange(variables.size), last - first)

    def only_terms(self, variables: Ints) -> Iterator[tuple[int, Ints]]:
        """Each row that has exactly one term in each of these distinct variables, and where those are."""
        terms = self.terms_in(variables)[0]
        for row in range(len(self.constant)):
            places = terms[self.row[terms] == row]
            if np.array_equal(self.variable[places], variables) and len(set(places.tolist())) == places.size:
                yield row, places

    def evaluate(self, variables: Ints, values: Floats) -> tuple[Floats, Floats]:
        """Each row's value by Definition 4 when only `variables` are nonzero, and the sum of its terms' sizes."""
        rows = len(self.constant)
        if not self.row.size:
            return self.constant, np.zeros(rows)
        terms, owners = self.terms_in(variables)
        products = multiply(self.coefficient.take(terms, axis=0), values.take(owners, axis=0))
        row = self.row.take(terms)
        sums = np.column_stack([totals(row, parameter, rows) for parameter in products.T])
        sizes = totals(row, np.maximum(-products[:, 0], products[:, -1]), rows)
        return self.constant + sums, sizes

    def leverage(self, variables: Ints) -> Floats:
        """The most that each row moves when each of these variables moves by 1."""
        used = np.isin(self.variable, variables)
        return np.bincount(self.row[used], np.abs(self.coefficient[used]).max(axis=1), len(self.constant)).astype(float)

    @cached_property
    def least_coefficients(self) -> Floats:
        """The size of each row's least nonzero coefficient; zero for a row with none."""
        sizes, least = np.abs(self.coefficient).max(axis=1), np.full(len(self.constant), np.inf)
        np.minimum.at(least, self.row[sizes > 0], sizes[sizes > 0])
        return np.where(np.isfinite(least), least, 0.0)

    @cached_property
    def _by_variable(self) -> tuple[Ints, Ints]:
        """The terms in the order of their variables, and where each variable's begin."""
        return np.argsort(self.variable, kind="stable"), np.append(0, np.bincount(self.variable).cumsum())


@dataclass(frozen=True)
class Preference:
    """What a model file says of an objective's importance. It is the default for `solve`, and no solver reads it."""

    priority: float = 0.0
    """The highest goes first."""
    weight: float = 1.0
    """Among objectives of the same priority."""
    concede: float | str | tuple[float | str, ...] = 0.0
    """How much of its best level may be given up for later objectives: 5, "2%", or the larger of several."""
    turned: bool = False
    """Whether a negative weight set the objective's sense against the file's."""


@dataclass(frozen=True, eq=False)
class Objectives:
    """The objectives, one form each."""

    names: tuple[str, ...]
    sign: Floats
    """1 to minimise, −1 to maximise."""
    forms: Forms
    removed: Floats | None = None
    preferences: Mapping[str, Preference] = field(default_factory=dict)

    @property
    def offset(self) -> Floats:
        """In a centred problem, what to add to each objective to get the user's."""
        return np.zeros_like(self.forms.constant) if self.removed is None else self.removed

    def position(self, name: str) -> int:
        """The place of the objective with this name. Letter case, and a unit in brackets, matter only if two differ in
        nothing else."""
        if name in self.names:
            return self.names.index(name)
        alike = [r for r, own in enumerate(self.names) if own.casefold() == str(name).casefold()]
        alike = alike or [r for r, own in enumerate(self.names) if own.casefold().startswith(f"{name} (".casefold())]
        if len(alike) != 1:
            raise InputError(unknown("objective", name, self.names))
        return alike[0]

    @cached_property
    def units(self) -> Floats:
        """The size of each objective's typical coefficient."""
        return np.array([typical(self.forms.coefficient[self.forms.terms(r)]) for r in range(len(self.names))])


@dataclass(frozen=True, eq=False)
class Constraints:
    """The constraints. The two sides stay apart: moving a fuzzy term across would change the constraint."""

    names: tuple[str, ...]
    left: Forms
    right: Forms
    relation: Ints
    """A value of `RELATIONS`."""
    lexicographic: Bools
    """True for an inequality under Definition 8."""

    def rows(self, chosen: Ints) -> "Constraints":
        """The chosen constraints alone; `chosen` ascends."""
        names, sides = tuple(self.names[i] for i in chosen), (self.left.rows(chosen), self.right.rows(chosen))
        return Constraints(names, *sides, self.relation[chosen], self.lexicographic[chosen])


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
    """For each constraint, what it stands for, as in `Network.roles`."""
    design: Design = field(default_factory=Design)

    @property
    def routes(self) -> list[tuple[str, ...]]:
        """Each flow's name in each column."""
        columns = zip(self.names, self.codes.T, strict=True)
        return list(zip(*(np.array(names, dtype=object)[codes].tolist() for names, codes in columns), strict=True))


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
