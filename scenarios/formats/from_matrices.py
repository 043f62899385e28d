"""Building a problem from NumPy arrays and SciPy's sparse matrices."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lexfront.exact.arrays import Bools, Floats, Ints, totals
from lexfront.exact.errors import InputError, located, shown, unknown
from lexfront.exact.modelling.constraints import RELATIONS, Constraints
from lexfront.exact.modelling.declarations import require_name
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.objectives import Objectives
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.modelling.variables import Kind, Variables
from lexfront.exact.numbers.fuzzy import is_lexicographic
from lexfront.exact.numbers.notation import triangle_corners
from lexfront.exact.numbers.ranking import RankingLike, ranking_for
from lexfront.exact.numbers.shapes import Shape, shape_named
from lexfront.exact.size_limits import LARGEST_NUMBER, within_limit

_SENSES = {"min": 1, "max": -1}


def from_matrices(
    objectives: Any,
    matrix: Any = None,
    rhs: Any = None,
    *,
    relations: str | Sequence[str] = "<=",
    senses: str | Sequence[str] = "min",
    constants: Any = 0,
    lower: Any = 0,
    upper: Any = None,
    integer: Any = False,
    fuzzy: Any = False,
    variable_names: Sequence[str] | None = None,
    objective_names: Sequence[str] | None = None,
    constraint_names: Sequence[str] | None = None,
    name: str | None = None,
    shape: str = "tifn",
    ranking: RankingLike = "accuracy",
    order: str = "lexicographic",
) -> Problem:
    """The problem: optimise ``objectives @ x + constants`` subject to ``matrix @ x <= rhs`` and the bounds.

    Fuzzy data have one more axis, the last, with the shape's ascending parameters or a triangle's three. A sparse fuzzy
    matrix is a list of sparse matrices, one for each parameter. `relations`, `senses`, `constants`, the bounds,
    `integer` and `fuzzy` take one value for all, or one for each. A bound of None or infinity is no bound.
    """
    form = shape_named(shape)
    if name:
        require_name("model", name)
    if (matrix is None) != (rhs is None):
        raise InputError("matrix and rhs are given together")
    with located("objectives"):
        (count, width), goals = _terms(objectives, form)
    with located("matrix"):
        (rows, columns), left = _terms(np.zeros((0, width)) if matrix is None else matrix, form)
        if columns != width:
            raise InputError(f"{columns} columns, but the objectives have {width}")
    for what, size in (("objectives", count), ("variables", width), ("constraints", rows)):
        within_limit(what, size)
    relation = _chosen("relations", relations, rows, RELATIONS | {"==": 0})
    return Problem(
        name,
        form,
        ranking_for(ranking, form),
        _variables(_names("variable", "x", variable_names, width), form, lower, upper, integer, fuzzy),
        Objectives(
            _names("objective", "z", objective_names, count),
            _chosen("senses", senses, count, _SENSES).astype(float),
            Forms(*goals, _vector("constants", constants, count, form)),
        ),
        Constraints(
            _names("constraint", "c", constraint_names, rows),
            Forms(*left, np.zeros((rows, form.size))),
            Forms.constants(_vector("rhs", 0 if rhs is None else rhs, rows, form)),
            relation,
            (relation != 0) & is_lexicographic(order),
        ),
    )


def _variables(names: tuple[str, ...], shape: Shape, lower: Any, upper: Any, integer: Any, fuzzy: Any) -> Variables:
    count = len(names)
    low, high = _vector("lower", lower, count, shape, -np.inf), _vector("upper", upper, count, shape, np.inf)
    whole, vague = _flags("integer", integer, count), _flags("fuzzy", fuzzy, count)
    for wrong, cause in (
        ((low > high).any(axis=1), "its lower bound is above its upper bound"),
        (~vague & ((low[:, 0] != low[:, -1]) | (high[:, 0] != high[:, -1])), "only a fuzzy variable has fuzzy bounds"),
    ):
        if wrong.any():
            raise InputError(f"variable {shown(names[wrong.argmax()])}: {cause}")
    binary = whole & (low[:, 0] == 0) & (high[:, 0] == 1)
    kind = np.select([vague, binary, whole], [Kind.FUZZY, Kind.BINARY, Kind.INTEGER], Kind.CONTINUOUS)
    return Variables(names, kind, low, high, np.full(count, -1), whole & vague if (whole & vague).any() else None)


def _terms(matrix: Any, shape: Shape) -> tuple[tuple[int, ...], tuple[Ints, Ints, Floats]]:
    """The matrix's size, and the row, column and parameters of each nonzero entry, row by row."""
    layers = matrix if isinstance(matrix, list | tuple) else [matrix]
    if layers and all(hasattr(layer, "tocoo") for layer in layers):
        size, row, column, values = _sparse_entries(layers)
    else:
        dense = _array(matrix)
        if dense.ndim not in (2, 3):
            raise InputError(f"needs rows, columns and, if fuzzy, parameters, not an array of shape {dense.shape}")
        dense = dense if dense.ndim == 3 else dense[:, :, None]
        row, column = np.nonzero(dense.any(axis=2))
        size, values = dense.shape[:2], dense[row, column]
    return size, (row.astype(np.int64), column.astype(np.int64), _parameters(values, shape, [row, column]))


def _sparse_entries(layers: Sequence[Any]) -> tuple[tuple[int, ...], Ints, Ints, Floats]:
    """Entries that are stored twice are added, as in SciPy."""
    size = tuple(layers[0].shape)
    if len(size) != 2 or any(layer.shape != size for layer in layers):
        raise InputError("sparse matrices have two axes, and the same size for every parameter")
    parts = [layer.tocsr().tocoo() for layer in layers]  # Sorted by row, so that the stable sort only merges.
    keys = np.concatenate([part.row.astype(np.int64) * size[1] + part.col for part in parts])
    distinct, _, places = np.unique(keys, return_index=True, return_inverse=True)
    owners = np.split(places, np.cumsum([part.data.size for part in parts])[:-1])
    values = np.column_stack([totals(own, _array(p.data), distinct.size) for own, p in zip(owners, parts, strict=True)])
    nonzero = values.any(axis=1)
    row, column = np.divmod(distinct[nonzero], max(size[1], 1))
    return size, row, column, values[nonzero]


def _vector(what: str, given: Any, count: int, shape: Shape, unlimited: float | None = None) -> Floats:
    """`count` numbers. For bounds, `unlimited` is the infinity that None stands for."""
    with located(what):
        if unlimited is not None and isinstance(given, list | tuple):
            given = [unlimited if item is None else item for item in given]
        values = _array(unlimited if given is None else given)
        values = np.full(count, values) if values.ndim == 0 else values
        if values.ndim > 2 or len(values) != count:
            raise InputError(f"needs {count} numbers, not an array of shape {values.shape}")
        values = values if values.ndim == 2 else values[:, None]
        return _parameters(values, shape, [np.arange(count)], unlimited)


def _parameters(values: Floats, shape: Shape, places: list[Ints], unlimited: float | None = None) -> Floats:
    """Rows of one, three or all parameters as rows of all. `places` says where each came from."""
    if (given := values.shape[1]) not in (1, 3, shape.size):
        raise InputError(f"the last axis has {given} parameters; a {shape.name} number has {', '.join(shape.labels)}")
    finite = (np.abs(values) <= LARGEST_NUMBER).all(axis=1)
    if unlimited is not None:
        finite |= (values == unlimited).all(axis=1)
    for wrong, cause in (
        (~finite, f"is not a finite number of size at most {LARGEST_NUMBER:g}"),
        ((values[:, 1:] < values[:, :-1]).any(axis=1), "is out of order; its parameters must ascend"),
    ):
        if wrong.any():
            first = wrong.argmax()
            number = values[first].tolist() if given > 1 else values[first].item()
            raise InputError(f"{shown(number)} at {[int(axis[first]) for axis in places]} {cause}")
    if given == 1:
        return np.repeat(values, shape.size, axis=1)
    return values if given == shape.size else values.take(triangle_corners(shape), axis=1)


def _array(given: Any) -> Floats:
    """A copy, which later changes to the user's array leave alone."""
    try:
        values = np.asarray(given)
    except ValueError:
        raise InputError("its rows differ in length") from None
    if values.dtype.kind not in "biuf":
        raise InputError(f"{shown(given)} is not an array of real numbers")
    return values.astype(np.float64, order="C")


def _flags(what: str, given: Any, count: int) -> Bools:
    with located(what):
        flags = _array(given)
        if flags.shape not in ((), (count,)) or not np.isin(flags, (0, 1)).all():
            raise InputError(f"needs True or False, once or for each of the {count} variables")
    return np.broadcast_to(flags == 1, count)


def _chosen(what: str, given: Any, count: int, meanings: Mapping[str, int]) -> Ints:
    words = [given] * count if isinstance(given, str) else _listed(what, given, count)
    for word in words:
        if not isinstance(word, str) or word not in meanings:
            raise InputError(unknown(what.removesuffix("s"), word, meanings))
    return np.array([meanings[word] for word in words], dtype=np.int64)


def _names(what: str, letter: str, given: Any, count: int) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{letter}{number}" for number in range(1, count + 1))
    for name in (names := _listed(f"{what}_names", given, count)):
        require_name(what, name)
    return tuple(map(str, names))


def _listed(what: str, given: Any, count: int) -> list[Any]:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != count:
        raise InputError(f"{what}: needs a list of {count}, not {shown(given)}")
    return list(given)
