import datetime

import pytest

from lexfront import InputError
from lexfront.exact.numbers.shapes import TIFN_SHAPE
from lexfront.scenarios.tables.cells import number_of
from lexfront.scenarios.tables.decimal_marks import Marks


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,125", 0.125), ("1234,567", 1234.567), ("1,200.5", 1200.5), ("1.200.000", 1.2e6), ("1.200", 1.2)],
)
def test_plain_numbers_that_can_mean_one_thing(text, value):
    assert number_of(text, TIFN_SHAPE, Marks) == (value,) * 5


@pytest.mark.parametrize("text", ["1,200", "1.200", "(1,2, 3)", "(0,7, 1, 1,1)", "(0,7; 1; 1,1)", "(1,000,2)"])
def test_ambiguous_cells_are_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        number_of(text, TIFN_SHAPE, lambda: Marks(None))


def test_a_date_is_not_a_number():
    with pytest.raises(InputError, match="date"):
        number_of(datetime.datetime(2026, 5, 1), TIFN_SHAPE, Marks)
