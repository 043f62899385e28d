"""The binaries and big-M rows behind indicators and sign-dependent products, with constants derived from the model."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, typical
from lexfront.exact.crisp.lp.extremes import close_by_lp
from lexfront.exact.crisp.matrices import Csr, Extension, Program, Rows, assemble, entry_rows, from_entries, widen
from lexfront.exact.crisp.propagation import propagate, touched
from lexfront.exact.errors import InputError, shown
from lexfront.exact.linear.circulations import without_idle_circles
from lexfront.exact.linear.parameters import Linear, constraint_signs, linear_part
from lexfront.exact.linear.signed_bounds import has_either_sign, signed_bounds
from lexfront.exact.linear.signed_products import SignedProducts
from lexfront.exact.linear.strictness import margins_for
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem


def linearise(problem: Problem, margin: float | None = None) -> Linear:
    """The whole problem as matrices. Raises `InputError` if a big constant needs a bound that the model lacks."""
    linear = linear_part(problem)
    variables, constraints = problem.variables, problem.constraints
    signed = np.unique(
        np.concatenate([
            forms.variable[problem.sign_dependent(forms)]
            for forms in (problem.objectives.forms, constraints.left, constraints.right)
        ])
    )  # fmt: skip
    if problem.continuous:
        return linear
    whole = np.ones(len(constraints.names), dtype=bool)
    for forms in (constraints.left, constraints.right):
        whole[forms.row[problem.sign_dependent(forms)]] = False
    harmless, enough = _lowering(linear, whole)
    linear = replace(linear, reach=enough)
    if not signed.size and not variables.indicators.size:
        return linear
    relaxation = linear.relaxation(whole)
    lower, upper = propagate(relaxation, linear.lower, linear.upper)
    upper = np.minimum(upper, enough)

    program = Program.of(relaxation, linear.lower, linear.upper)
    lower, upper = signed_bounds(linear, relaxation, signed, lower, upper)
    either_sign = signed[has_either_sign(linear.column[signed], lower, upper)]
    for needed, why in (
        (variables.of[variables.indicators], "its indicator needs one"),
        (either_sign, "it can have either sign and has a fuzzy coefficient, which needs one"),
    ):
        columns = linear.column[needed]
        upper = close_by_lp(program, columns[:, -1], upper, 1)
        if np.isinf(upper[columns[:, -1]]).any():
            upper = close_by_lp(program, columns[:, -1], without_idle_circles(linear, program, upper), 1)
        _require_finite(problem, needed, upper[columns[:, -1]], "upper", why)
        lower = close_by_lp(program, columns[:, 0], lower, -1)
        _require_finite(problem, needed, lower[columns[:, 0]], "lower", why)
        upper[columns] = np.minimum.accumulate(upper[columns][:, ::-1], axis=1)[:, ::-1]
        lower[columns] = np.maximum.accumulate(lower[columns], axis=1)
    linear = _with_indicators(linear, lower, upper, harmless, margin)
    return _with_products(linear, lower, upper) if signed.size else linear


def _require_finite(problem: Problem, variables: Ints, ends: Floats, side: str, why: str) -> None:
    if (missing := variables[~np.isfinite(ends)]).size:
        name = shown(problem.variables.names[missing[0]])
        if problem.routing is not None and "balance" in problem.routing.roles and side == "upper":
            cure = "give it a 'maximum' (in a model file, 'upper')"
            raise InputError(f"nothing limits the route {name}, and its fixed charge needs a limit; {cure}")
        raise InputError(f"variable {name} has no {side} bound and the constraints imply none; {why}: give it one")


def _lowering(linear: Linear, whole: Bools) -> tuple[Bools, Floats]:
    """The columns that it never hurts to lower, and for each column a value past which it is of no use.

    A route need not carry more than its destination's demand, although nothing forbids it: cutting the flow down to
    that keeps the plan feasible and worsens no objective.
    """
    problem, size, matrix = linear.problem, linear.problem.shape.size, linear.constraints
    constraints, variables = problem.constraints, problem.variables
    if not problem.ranking.monotone:
        return np.zeros(len(linear.lower), dtype=bool), np.full(len(linear.lower), np.inf)
    row, helps = entry_rows(matrix), matrix.data < 0
    wanted = linear.rewarded | touched(matrix, np.repeat(constraints.relation == 0, size)[row])
    harmless = ~(wanted | touched(matrix, helps))

    covering = np.repeat(whole & ~constraints.lexicographic, size)
    covering[row[~helps | (linear.lower[matrix.indices] < 0)]] = False
    wanted |= touched(matrix, helps & ~covering[row]) | (linear.lower < 0)
    enough, chosen = linear.lower.copy(), covering[row]
    np.maximum.at(enough, matrix.indices[chosen], linear.limits.ravel()[row[chosen]] / matrix.data[chosen])
    enough[linear.integer] = np.ceil(enough[linear.integer])

    kept = np.asarray(wanted[linear.column].any(axis=1))
    kept[variables.indicators] = True
    kept[variables.of[variables.indicators[~harmless[linear.column[variables.indicators]].all(axis=1)]]] = True
    enough[linear.column] = np.where(kept[:, None], np.inf, np.maximum.accumulate(enough[linear.column], axis=1))
    return harmless, enough


def _with_indicators(linear: Linear, lower: Floats, upper: Floats, harmless: Bools, margin: float | None) -> Linear:
    """x ≤ U·y for every parameter, and, where the solver could gain by a false 1, x ≥ margin if y = 1."""
    variables = linear.problem.variables
    switches = linear.column[variables.indicators]
    y, first = np.unique(switches, return_index=True)
    x = linear.column[variables.of[variables.indicators]].ravel()[first]
    tempting = ~np.repeat(harmless[switches].all(axis=1), switches.shape[1])[first]

    def pairs(x_value: float, y_values: Floats, limits: Floats) -> Rows:
        values = np.concatenate([np.full(y.size, x_value), y_values])
        places = np.tile(np.arange(y.size), 2), np.concatenate([x, y])
        return Rows.at_most(assemble(*places, values, (y.size, len(lower))), limits)

    top, floor = upper[x].clip(min=0), lower[x].clip(max=0)
    least = margins_for(np.where(top > 0, top, typical(top)), margin)
    least[linear.integer[x]] = 1
    links = Rows.stack([pairs(1, -top, np.zeros(y.size)), pairs(-1, least - floor, -floor).take(tempting)])
    return replace(linear, links=links, least_positive=float(least[tempting & ~linear.integer[x]].max(initial=0)))


def _with_products(linear: Linear, lower: Floats, upper: Floats) -> Linear:
    problem, size = linear.problem, linear.problem.shape.size
    extension = Extension(len(lower))
    products = SignedProducts(extension, lower, upper)

    def entries(*parts: tuple[Forms, Floats]) -> dict[int, Counter[int]]:
        rows: dict[int, Counter[int]] = defaultdict(Counter)
        for forms, signs in parts:
            for term in np.flatnonzero(problem.sign_dependent(forms)):
                row = int(forms.row[term])
                product = products.product(forms.coefficient[term], linear.column[forms.variable[term]])
                for k, form in enumerate(product):
                    rows[row * size + k].update({column: signs[row] * value for column, value in form.items()})
        return rows

    signs = constraint_signs(problem)
    in_objectives = entries((problem.objectives.forms, np.ones(len(problem.objectives.names))))
    in_constraints = entries((problem.constraints.left, signs), (problem.constraints.right, -signs))

    def extended(matrix: Csr, added: dict[int, Counter[int]]) -> Csr:
        total: Csr = widen(matrix, extension.width) + from_entries(added, (matrix.shape[0], extension.width))
        total.eliminate_zeros()
        return total

    new_lower, new_upper, new_integer = np.array(extension.columns, dtype=float).reshape(-1, 3).T
    return replace(
        linear,
        lower=np.concatenate([linear.lower, new_lower]),
        upper=np.concatenate([linear.upper, new_upper]),
        reach=np.concatenate([linear.reach, new_upper]),
        integer=np.concatenate([linear.integer, new_integer > 0]),
        follows=np.concatenate([linear.follows, np.zeros(len(new_lower), dtype=bool)]),
        objectives=extended(linear.objectives, in_objectives),
        constraints=extended(linear.constraints, in_constraints),
        links=Rows.stack([linear.links, extension.rows()]),
    )
