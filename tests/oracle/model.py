"""A model document read in exact fractions, and the value of any plan in it. A decimal means what it says."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from .simplex import zeros

SIZES = {"triangular": 3, "trapezoidal": 4, "tifn": 5, "trapezoidal-ifn": 8}
_TIFN_LATER = ["0 0 1 0 0", "0 1 0 0 0", "0 -1 0 1 0", "0 0 0 0 1"]
RANKINGS = {
    ("triangular", "accuracy"): ["1/4 1/2 1/4", "0 1 0", "1 0 0"],
    ("trapezoidal", "accuracy"): ["1/4 1/4 1/4 1/4", "0 1/2 1/2 0", "1 0 0 0", "0 1 0 0"],
    ("tifn", "accuracy"): ["1/8 1/8 1/2 1/8 1/8", *_TIFN_LATER],
    ("tifn", "ghosh"): ["1/20 2/20 34/20 2/20 1/20", *_TIFN_LATER],
    ("trapezoidal-ifn", "accuracy"): [
        "1/8 1/8 1/8 1/8 1/8 1/8 1/8 1/8",
        "0 0 0 1/2 1/2 0 0 0",
        "0 1 0 0 0 0 0 0",
        "0 -1 0 0 0 0 1 0",
        "0 0 0 0 0 0 0 1",
        "0 0 0 1 0 0 0 0",
        "0 0 1 0 0 0 0 0",
        "0 0 0 0 0 1 0 0",
    ],
}
DRAWN = list(RANKINGS)
"""What a seed chooses from. The shapes below are asked for by name."""

_FURTHER = {
    "lr-ifn": RANKINGS["tifn", "accuracy"],
    "lr-ifn:power2": ["1/6 1/6 1/3 1/6 1/6", *_TIFN_LATER],
    "lr-ifn:linear,power3": ["1/8 1/8 3/8 3/16 3/16", *_TIFN_LATER],
    "pythagorean:power2,power2,linear,linear": ["1/8 1/6 5/12 1/6 1/8", *_TIFN_LATER],
    "fermatean:power3,linear,linear,power4": ["1/8 3/16 29/80 1/8 1/5", *_TIFN_LATER],
    "interval-valued": RANKINGS["tifn", "accuracy"],
    "interval-valued-ifn": [
        "1/16 1/16 1/16 1/16 1/2 1/16 1/16 1/16 1/16",
        "0 0 0 0 1 0 0 0 0",
        "0 0 1/2 1/2 0 0 0 0 0",
        "0 0 -1/2 -1/2 0 1/2 1/2 0 0",
        "0 0 0 0 0 0 0 1/2 1/2",
        "0 0 0 1 0 0 0 0 0",
        "0 0 0 0 0 1 0 0 0",
        "1 0 0 0 0 0 0 0 0",
        "0 0 0 0 0 0 0 0 1",
    ],
}
FURTHER_SHAPES = list(_FURTHER)
SIZES |= {shape: len(rows) for shape, rows in _FURTHER.items()}
RANKINGS |= {(shape, "accuracy"): rows for shape, rows in _FURTHER.items()}


def exact(value):
    return mpq(Fraction(str(value))) if isinstance(value, float | str) else mpq(value)


def number(value, size):
    """Ascending parameters, from a plain number or a list of them."""
    return np.array([exact(v) for v in (value if np.ndim(value) else [value] * size)], dtype=object)


def product(a, b):
    ends = [[x * y for x in (a[k], a[-1 - k]) for y in (b[k], b[-1 - k])] for k in range(len(a))]
    return np.array([min(e) if 2 * k < len(a) else max(e) for k, e in enumerate(ends)], dtype=object)


@dataclass(frozen=True)
class Variable:
    kind: str
    lower: object
    upper: object
    of: str | None

    @classmethod
    def read(cls, entry):
        lower = entry.get("lower", None if entry.get("free") else 0)
        upper = 1 if entry["type"] in ("binary", "indicator") else entry.get("upper")
        return cls(entry["type"], *(None if end is None else exact(end) for end in (lower, upper)), entry.get("of"))

    @property
    def continuous(self):
        return self.kind in ("fuzzy", "continuous")


@dataclass(frozen=True, eq=False)
class Expression:
    """A constant plus terms (sign, coefficient, variable), by parameter, and signed so that less is better."""

    name: str
    kind: str
    """`min` or `max`; or, for a row that compares with zero, `=`, `componentwise` or `lexicographic`."""
    terms: list
    constant: np.ndarray
    written: object
    """The size of the constants as they were written, before any cancelled."""

    def value(self, plan):
        return sum((sign * product(c, plan[name]) for sign, c, name in self.terms), self.constant)


class Model:
    """Numbers must be plain or lists. A plan maps every variable to its parameters."""

    def __init__(self, document):
        shape, ranking = document.get("shape", "tifn"), document.get("ranking", "accuracy")
        self.size = SIZES[shape]
        rows = [row.split() for row in RANKINGS[shape, ranking]] if isinstance(ranking, str) else ranking
        self.ranking = np.array([number(row, self.size) for row in rows])
        self.variables = {name: Variable.read(entry) for name, entry in document["variables"].items()}
        self.signs = [1 if o["sense"] == "min" else -1 for o in document["objectives"]]
        self.objectives = [
            self._expression(o, o["sense"], sign) for o, sign in zip(document["objectives"], self.signs, strict=True)
        ]
        self.rows = [
            self._expression(
                c, "=" if c["relation"] == "=" else c.get("order", "lexicographic"), -1 if c["relation"] == ">=" else 1
            )
            for c in document.get("constraints", [])
        ]

    def _expression(self, entry, kind, sign):
        terms = [
            (side, number(c, self.size), name)
            for side, key in ((sign, "terms"), (-sign, "rhs_terms"))
            for name, c in entry.get(key, {}).items()
        ]
        left, right = (number(entry.get(key, 0), self.size) for key in ("constant", "rhs"))
        return Expression(entry["name"], kind, terms, sign * (left - right), max(abs(left)) + max(abs(right)))

    def plan(self, values):
        """What is left out is zero, and indicators that are left out follow their variables."""
        plan = {
            name: number(values[name], self.size) if name in values else zeros(self.size) for name in self.variables
        }
        for name, variable in self.variables.items():
            if variable.of and name not in values:
                plan[name] = number([int(v > 0) for v in plan[variable.of]], self.size)
        return plan

    def keys(self, plan):
        """Each objective's ranking indices, signed so that less is better."""
        return np.array([self.ranking @ objective.value(plan) for objective in self.objectives])

    def continuous(self, expression):
        return any(self.variables[name].continuous and c.any() for _, c, name in expression.terms)
