"""Fuzzy arithmetic on many plans, compiled. A plan costs as much as its own terms, however large the model is."""

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Bools, Floats, Ints
from lexfront.exact.compiling import in_place, inlined

Entries = tuple[Ints, Ints, Floats]
"""The three arrays of `Plans`."""
Terms = tuple[Ints, Ints, Floats]
"""Where each variable's terms begin, and each term's row and coefficient."""
Rules = tuple[Floats, Floats, Bools, Bools, Bools]
"""For each variable: its lower and upper bound, and whether it is whole, fuzzy, and kept from zero."""
Rows = tuple[Floats, Ints, Bools, Floats, Bools]
"""For each constraint: its two constants, its relation, whether that is lexicographic, the room that it has whatever
the plan, and whether the plan of all zeros breaks it."""

_SHARE = 0.5
"""A plan passes here only within this share of what the check allows, so that rounding never tips a verdict."""


@inlined
def _add_product(sums: Floats, row: int, coefficients: Floats, term: int, values: Floats, entry: int) -> float:
    """Add a product by Definition 4 to a row of `sums`, and return its size."""
    last, size = values.shape[1] - 1, 0.0
    for k in range(last // 2 + 1):
        a, b, x, y = coefficients[term, k], coefficients[term, last - k], values[entry, k], values[entry, last - k]
        low, high = min(min(a * x, a * y), min(b * x, b * y)), max(max(a * x, a * y), max(b * x, b * y))
        sums[row, k] += low
        if k != last - k:
            sums[row, last - k] += high
        if k == 0:
            size = max(-low, high)
    return size


@in_place
def add_objectives(plans: Entries, terms: Terms, rates: Floats, sums: Floats, sizes: Floats, varying: Floats) -> None:
    """Sum each plan's terms, their sizes, and its `rates`. The last three have a row for each plan and objective."""
    (starts, variables, values), (first, rows, coefficients), count = plans, terms, len(rates)
    for plan in range(len(starts) - 1):
        for entry in range(starts[plan], starts[plan + 1]):
            variable, amount = variables[entry], max(abs(values[entry, 0]), abs(values[entry, -1]))
            for term in range(first[variable], first[variable + 1]):
                row = plan * count + rows[term]
                sizes[row] += _add_product(sums, row, coefficients, term, values, entry)
            for r in range(count):
                varying[plan * count + r] += rates[r, variable] * amount


@inlined
def _obeys(rules: Rules, variable: int, values: Floats, entry: int) -> bool:
    """Whether the value keeps its variable's rules. Only a bound may be passed, and by next to nothing."""
    lower, upper, whole, fuzzy, _ = rules
    size = max(abs(values[entry, 0]), abs(values[entry, -1]))
    room = _SHARE * tolerances.FEASIBILITY * (min(size, 1.0) if whole[variable] else size)
    good = size < np.inf
    for k in range(values.shape[1]):
        value, before = values[entry, k], values[entry, max(k - 1, 0)]
        good &= (lower[variable, k] - value <= room) & (value - upper[variable, k] <= room)
        good &= before <= value if fuzzy[variable] else before == value
        good &= (value == np.floor(value)) | (not whole[variable])
    return bool(good)


@inlined
def _holds(rows: Rows, row: int, sums: Floats, size: float, real: float, ranking: Floats) -> bool:
    """Whether a constraint holds. Its sides are the rows 2·row and 2·row + 1 of `sums`."""
    constants, relation, lexicographic, fixed_room, _ = rows
    left, right, width, constant = 2 * row, 2 * row + 1, sums.shape[1], 0.0
    for k in range(width):
        constant = max(constant, abs(constants[left, k] - constants[right, k]))
        sums[left, k] = (constants[left, k] + sums[left, k]) - (constants[right, k] + sums[right, k])
    rounding = 4 * tolerances.PRECISION * (size + constant)
    room = _SHARE * (rounding + 2 * tolerances.FEASIBILITY * real + fixed_room[row])
    for k in range(width):
        excess, scale = sums[left, k], 1.0
        if lexicographic[row]:
            excess, scale = 0.0, 0.0
            for j in range(width):
                excess, scale = excess + ranking[k, j] * sums[left, j], scale + abs(ranking[k, j])
        excess = abs(excess) if relation[row] == 0 else relation[row] * excess
        if not excess <= room * scale:
            return False
        if lexicographic[row] and excess < -rounding * scale / _SHARE:
            break
    return True


@in_place
def mark_clear(
    plans: Entries,
    terms: Terms,
    rules: Rules,
    rows: Rows,
    ranking: Floats,
    work: tuple[Floats, Floats, Ints, Ints],
    clear: Bools,
) -> None:
    """Mark the plans that surely pass. `work` is zeros: two rows of sums for each constraint, and one of the rest."""
    (starts, variables, values), (first, sides, coefficients), (sums, sizes, touched, touched_by) = plans, terms, work
    whole, away, broken_at_zero, duties = rules[2], rules[4], rows[4], 0
    for flag in away:
        duties += flag
    for flag in broken_at_zero:
        duties += flag
    for plan in range(len(starts) - 1):
        good, met, count = True, 0, 0
        for entry in range(starts[plan], starts[plan + 1]):
            variable = variables[entry]
            good &= _obeys(rules, variable, values, entry)
            met += away[variable]
            for term in range(first[variable], first[variable + 1]):
                row = sides[term] // 2
                if touched_by[row] != plan + 1:
                    touched_by[row], touched[count], count = plan + 1, row, count + 1
                size = _add_product(sums, sides[term], coefficients, term, values, entry)
                sizes[row, 0] += size
                sizes[row, 1] += 0.0 if whole[variable] else size
        for place in range(count):
            row = touched[place]
            good &= _holds(rows, row, sums, sizes[row, 0], sizes[row, 1], ranking)
            met += broken_at_zero[row]
            sizes[row, 0] = sizes[row, 1] = 0.0
            for k in range(sums.shape[1]):
                sums[2 * row, k] = sums[2 * row + 1, k] = 0.0
        clear[plan] = good and met == duties
