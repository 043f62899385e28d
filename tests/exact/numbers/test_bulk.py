import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexfront.exact.errors import InputError
from lexfront.exact.numbers.bulk import format_numbers, parse_regular
from lexfront.exact.numbers.notation import format_number, parse_number
from lexfront.exact.numbers.shapes import SHAPES, TIFN_SHAPE
from lexfront.scenarios.tables.cells import number_of, regular_numbers
from lexfront.scenarios.tables.decimal_marks import Marks

shapes = st.sampled_from(list(SHAPES.values()))
reals = st.floats(-1e15, 1e15) | st.integers(-9, 2000).map(float) | st.integers(0, 9999).map(lambda n: n / 1000)
ODD = [
    None,
    True,
    "",
    "1,200",
    "1.200",
    "1,5",
    "1e999",
    "2e15",
    10**400,
    "(1,2 , 3)",
    "1(,2,3)",
    "(1,2,)3",
    "(3, 2, 1)",
]


def parameters(shape):
    return st.lists(reals, min_size=shape.size, max_size=shape.size).map(sorted) | reals.map(lambda x: [x] * shape.size)


@st.composite
def values(draw, shape):
    """A number in one of its forms, often with a slip of the hand."""
    row = draw(parameters(shape))
    full, short = format_number(row, shape), str(tuple(row[:3]))
    value = draw(st.sampled_from([full, full.replace(" ", ""), short, row, row[0]]) | st.sampled_from(ODD))
    if isinstance(value, str) and draw(st.booleans()):
        place = draw(st.integers(0, len(value)))
        value = value[:place] + draw(st.text("(),; .-+e01\n−[", max_size=1)) + value[place + draw(st.integers(0, 1)) :]
    return value


@pytest.mark.slow
@settings(max_examples=400)
@given(st.data(), shapes, st.booleans())
def test_what_is_read_in_bulk_is_what_a_single_cell_gives(data, shape, doubt):
    column = data.draw(st.lists(values(shape), max_size=6))
    for value, row in zip(column, parse_regular(column, shape), strict=True):
        assert np.isnan(row).all() or tuple(row) == parse_number(value, shape)
    cells = [value for value in column if not isinstance(value, list)]
    marks = Marks(None, doubt_fuzzy=True) if doubt else Marks()
    for cell, row in zip(cells, regular_numbers(cells, shape, lambda: marks), strict=True):
        assert np.isnan(row).all() or tuple(row) == number_of(cell, shape, lambda: marks)


@pytest.mark.parametrize("text", ["(1,2 , 3)", "1(,2,3)", "(1,2,)3", "(1, 2, 3; 0, 2.5, 4)", "1,200", "", "2e15"])
def test_a_near_miss_is_left_to_the_parser_of_single_cells(text):
    with pytest.raises(InputError):
        number_of(text, TIFN_SHAPE, Marks)
    assert np.isnan(regular_numbers([text], TIFN_SHAPE, Marks)).all()


def test_the_usual_forms_are_all_read_in_bulk():
    cells = ["(4, 6, 8; 2, 6, 10)", "(4,6,8;2,6,10)", "(4, 6, 8)", "6", "6,5", "-1e-3", 6, 6.5]
    assert not np.isnan(regular_numbers(cells, TIFN_SHAPE, lambda: True)).any()


@given(st.data(), shapes)
def test_written_numbers_read_back_exactly(data, shape):
    rows = data.draw(st.lists(parameters(shape), max_size=6))
    table = np.array(rows).reshape(-1, shape.size)
    written = format_numbers(table, shape)
    assert [list(parse_number(value, shape)) for value in written] == rows
    quick = parse_regular(written, shape)
    read = ~np.isnan(quick[:, 0]) if shape.in_spreads else slice(None)  # Long spreads are left to `parse_number`.
    np.testing.assert_array_equal(quick[read], table[read])
