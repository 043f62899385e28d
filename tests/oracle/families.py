"""Seeded families of small models. A seed alone decides the family, the model, its variant and the front's method."""

from random import Random
from typing import NamedTuple

from .drafting import Draft, InexactError

METHODS = ("complete", "hybrid", "grid", "sobol")


def _integers(d):
    kinds = [("binary",), ("binary",), ("integer", 2), ("integer", 1, -1), ("integer", 3)]
    return [d.variable(*d.random.choice(kinds)) for _ in range(d.random.randint(3, 4))]


def _reals(d, upper=9):
    kinds = d.random.choice([["continuous"] * 3, ["fuzzy", "continuous"], ["fuzzy"] * (2 if d.size < 8 else 1)])
    return [d.variable(kind, d.random.randint(max(2, upper // 3), upper)) for kind in kinds]


def _mixture(d):
    return [d.variable("binary"), d.variable("integer", 2), *_reals(d)[:2]]


def _any(d):
    return d.random.choice([_integers, _mixture, _reals])(d)


def _objectives(d, names, coefficient=None):
    coefficient = coefficient or (lambda name: d.number(-6, 6))
    for _ in range(d.count):
        d.objective({name: coefficient(name) for name in d.some(names)}, d.random.choice(["min", "max"]))


def _rows(d, names, coefficient=None, unit=1, lexicographic=0.25):
    coefficient = coefficient or (lambda name: d.number(-3, 5))
    for _ in range(d.random.randint(1, 3)):
        relation = d.random.choice(["<="] * 5 + [">="] * 4 + ["="])
        order = "lexicographic" if d.random.random() < lexicographic else "componentwise"
        right = {d.random.choice(names): d.fixed(unit)} if relation != "=" and d.random.random() < 0.15 else None
        terms = {name: coefficient(name) for name in d.some(names)}
        d.row(terms, relation, room=d.random.randint(0, 6) * unit, order=order, rhs_terms=right)


def _plain(d, names):
    _objectives(d, names)
    _rows(d, names)


def _choices(d, relation):
    """Options of which a given amount has to be taken, each with a small cost in every objective."""
    kind = d.random.choice(["binary", "binary", "integer", "continuous"])
    names = [d.variable(kind, 2) for _ in range(3 if kind == "integer" else d.random.randint(4, 5))]
    d.row(dict.fromkeys(names, d.fixed(1)), relation, d.fixed(d.random.randint(1, 3)))
    unit = d.random.choice([1, 1, "1/100"])
    for _ in range(d.count):
        d.objective({name: d.number(0, 9, unit) for name in names})
    return names


def pure_integer(d):
    _plain(d, _integers(d))


def mixed_integer(d):
    _plain(d, _mixture(d))


def continuous(d):
    _plain(d, _reals(d))


def ties(d):
    """Coefficients that are symmetric about 1 or 2 share their level, and differ only in later indices."""

    def coefficient(name):
        half = sorted(d.random.randint(0, 2) for _ in range(d.size // 2))
        return d.fixed([-h for h in half[::-1]] + [0] * (d.size % 2) + half) + d.random.randint(1, 2)

    names = _any(d)
    _objectives(d, names, coefficient)
    d.row(dict.fromkeys(names, d.fixed(1)), d.random.choice(["=", "<=", ">="]))


def free_variables(d):
    """No coefficient straddles zero. A variable with no bounds has crisp coefficients, and rows that hold it in."""
    names = [d.variable(d.random.choice(["fuzzy", "continuous"]), 5, -4), d.variable("integer", 1, -1)]
    loose = d.variable("continuous", 4, -4)
    d.variables[loose] |= {"lower": None, "upper": None}

    def coefficient(name):
        value = d.number(0, 4, spread=0 if name == loose else 2)
        return value if d.random.random() < 0.6 else -value[::-1]

    _objectives(d, [*names, loose], coefficient)
    _rows(d, [*names, loose], coefficient)
    for relation in ("<=", ">="):
        d.row({loose: d.fixed(1), names[1]: d.fixed(d.random.randint(-2, 2))}, relation, room=3)


def money_and_rates(d):
    names = _any(d)
    for r in range(d.count):
        units = {name: [10**4, "1/1000", d.random.choice([10**4, "1/1000"])][r] for name in names}
        terms = {name: d.number(*((100, 900) if u == 10**4 else (1, 60)), u, 9) for name, u in units.items()}
        d.objective(terms, "max" if r == 0 else "min")
    d.row({name: d.number(100, 900, 10**4, 50) for name in names}, "<=", room=10**6 * d.random.randint(0, 5))
    d.row({name: d.number(1, 60, "1/1000") for name in d.some(names)}, d.random.choice(["<=", ">="]))


def wide_amounts(d):
    powers = [0, d.random.randint(1, 6), 7]
    kinds = d.random.sample(["continuous", "continuous", d.random.choice(["continuous", "fuzzy"])], 3)
    names = [d.variable(kind, 10**power) for kind, power in zip(kinds, powers, strict=True)]
    if d.random.random() < 0.5:
        names.append(d.variable("integer", 3))
    _plain(d, names)


def big_m(d):
    """Either two jobs that must not overlap, or amounts that a binary switches on."""
    m, one, kind = 10 ** d.random.randint(6, 10), d.fixed(1), d.random.choice(["integer", "continuous"])
    if d.random.random() < 0.5:
        a, b, first = d.variable(kind, 6), d.variable(kind, 6), d.variable("binary")
        d.row({a: one, b: -one, first: m * one}, "<=", d.fixed(m - d.random.randint(1, 5)))
        d.row({b: one, a: -one, first: -m * one}, "<=", d.fixed(-d.random.randint(1, 5)))
        amounts, switches = [a, b], [first]
    else:
        amounts, switches = [d.variable(kind, 4) for _ in range(2)], [d.variable("binary") for _ in range(2)]
        for amount, switch in zip(amounts, switches, strict=True):
            d.row({amount: one, switch: -m * one}, "<=", d.fixed(0))
        d.row({name: d.fixed(d.random.randint(1, 3)) for name in amounts}, ">=", d.number(1, 4))
    for name in amounts if kind == "continuous" and d.random.random() < 0.6 else []:
        d.variables[name]["upper"] = None
    for _ in range(d.count):
        d.objective({name: d.number(0, 9) for name in amounts + switches})


def prohibitive_costs(d):
    names = _choices(d, d.random.choice(["=", ">="]))
    for objective in d.random.sample(d.objectives, d.random.randint(1, 2)):
        objective["terms"][d.random.choice(names)] = d.fixed(10**9 if objective["sense"] == "min" else -(10**9))


def large_constants(d):
    _plain(d, _any(d))
    for objective in d.some(d.objectives):
        objective["constant"] = d.number(0, 5) + d.random.choice([-6, -1, 1, 6]) * 10 ** d.random.randint(6, 9)
    if d.random.random() < 0.3:
        row, constant = d.rows[0], d.fixed(10 ** d.random.randint(6, 9))
        row |= {"constant": constant, "rhs": row["rhs"] + constant}


def _common_cost(d, relation):
    names = _choices(d, relation)
    for objective in d.some(d.objectives):
        d.surcharge(objective, names, 10 ** d.random.randint(6, 9))


def common_cost_equal(d):
    _common_cost(d, "=")


def common_cost_at_least(d):
    _common_cost(d, ">=")


def identical_objectives(d):
    """The second objective is the first, a multiple of it, or its opponent."""
    _plain(d, _any(d))
    first, second = d.objectives[:2]
    factor = d.random.choice([1, 1, 3])
    second["terms"] = {name: c * factor for name, c in first["terms"].items()}
    if d.random.random() < 0.7:
        second["sense"] = first["sense"]


def lexicographic_rows(d):
    names = _any(d)
    _objectives(d, names)
    _rows(d, names, lexicographic=1)


def fixed_charges(d):
    upper = d.random.choice([9, 9, 1000, 10**6])
    kinds = d.random.choice([["continuous"] * 3, ["fuzzy", "continuous"], ["integer", "continuous"]])
    flows = [d.variable(kind, 3 if kind == "integer" else upper) for kind in kinds]
    charges = [d.indicator(flow) for flow in flows]
    order = d.random.choice(["componentwise", "componentwise", "lexicographic"])
    d.row(dict.fromkeys(flows, d.fixed(1)), d.random.choice([">=", ">=", "="]), d.number(2, 8), order=order)
    for _ in range(d.count):
        d.objective({n: d.number(0, 9) for n in flows} | {n: d.number(1, 30) for n in d.some(charges)})


def no_optimum(d):
    """A row that contradicts another, or a variable with no upper bound. Some have an optimum all the same."""
    names = _any(d)
    _plain(d, names)
    if d.random.random() < 0.5:
        terms = {name: d.fixed(d.random.randint(1, 4)) for name in names}
        d.row(terms, "<=")
        d.row(dict(terms), ">=", d.rows[-1]["rhs"] + d.fixed(d.random.choice([1, 1, 0.001, 0])))
    else:
        loose = d.variable("continuous")
        d.variables[loose]["upper"] = None
        for objective in d.some(d.objectives):
            objective["terms"][loose] = d.number(-3, 3)


def rounded_equalities(d):
    """Equalities of which one is the sum of the others. `case_of` writes each row in another unit, and rounds it."""
    names = [d.variable("continuous", 9, inside=d.random.randint(1, 8)) for _ in range(4)]
    names += [d.variable("integer", 2)] * d.random.randint(0, 1)
    _objectives(d, names)
    rows = [{name: d.fixed(d.random.randint(1, 5)) for name in names[k:]} for k in range(2)]
    for terms in [*rows, {name: sum(row.get(name, 0) for row in rows) for name in names}]:
        d.row(terms, "=")


def infeasible_programs(d):
    """A row that a positive sum of the others contradicts, by much or by little, or just fails to."""
    names = [d.variable("continuous", 9) for _ in range(d.random.randint(3, 6))]
    names += [d.variable("integer", 2)] * d.random.randint(0, 1)
    for name in d.some(names[:3]):
        d.variables[name]["upper"] = None
    for _ in range(d.count):
        d.objective({name: d.number(0, 9) for name in names})
    for _ in range(d.random.randint(2, 5)):
        d.row({name: d.fixed(d.random.randint(-300, 300)) / 100 for name in d.some(names)}, "<=")
    shares = [(d.random.choice([1, 3, 70]), row) for row in d.rows]
    terms = {name: sum(share * row["terms"].get(name, d.fixed(0)) for share, row in shares) for name in names}
    d.row(terms, ">=", sum(share * row["rhs"] for share, row in shares) + d.fixed(d.random.choice([5, 1, 0.01, 0])))


def _rounded(document, random):
    """The document with each row divided by an awkward number, and written with 11 to 15 digits.

    With ten, the rounding alone would pass the margins of the reference.
    """
    digits, rows = random.randint(11, 15), []
    for row in document["constraints"]:
        unit = random.choice([3, 7, 0.9, 130])
        terms = {name: float(f"{value / unit:.{digits}g}") for name, value in row["terms"].items()}
        rows.append(row | {"terms": terms, "rhs": float(f"{row['rhs'] / unit:.{digits}g}")})
    return document | {"constraints": rows}


FAMILIES = {
    family.__name__.replace("_", "-"): family
    for family in (
        pure_integer, mixed_integer, continuous, ties, free_variables, money_and_rates, wide_amounts, big_m,
        prohibitive_costs, large_constants, common_cost_equal, common_cost_at_least, identical_objectives,
        lexicographic_rows, fixed_charges, no_optimum, rounded_equalities, infeasible_programs,
    )
}  # fmt: skip
EVERY_FAMILY = 50_000
"""Lower seeds draw from the first sixteen families alone, so that those which tests name keep their models."""


class Case(NamedTuple):
    seed: int
    family: str
    variant: str
    method: str
    document: dict
    plain: dict
    """The document without the cost that is common to every choice."""
    rounded: dict | None = None
    """What lexfront is given instead of the document."""


def _families(seed):
    return list(FAMILIES)[: None if seed >= EVERY_FAMILY else 16]


def family_of(seed):
    return _families(seed)[seed % len(_families(seed))]


def case_of(seed, shape=None):
    """Every third model of a family is the one before it again, permuted and rescaled. `shape` replaces the
    one drawn."""
    count = len(_families(seed))
    turn = seed // count
    again, family, method = turn % 3 == 2, family_of(seed), METHODS[(turn + seed) % len(METHODS)]
    for attempt in range(11):
        draft = Draft(Random(seed - again * count), shape)
        FAMILIES[family](draft)
        variant = "as drawn"
        if again:
            draft.random, variant = Random(f"{seed} {attempt}"), "permuted"
            draft.permute()
            if attempt < 10:
                draft.rescale()
                variant = "permuted and rescaled"
        try:
            document = draft.document()
            rounded = _rounded(document, draft.random) if family == "rounded-equalities" else None
            return Case(seed, family, variant, method, document, draft.document(plain=True), rounded)
        except InexactError:
            continue
    raise InexactError(f"seed {seed}")
