import csv
from unittest import mock

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexfront
from lexfront.exact.numbers.shapes import TIFN_SHAPE
from lexfront.scenarios.files.progress import watched_by
from lexfront.scenarios.tables.csv_writing import write_csv
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.table import Faults, Table
from lexfront.scenarios.tables.workbook import write_workbook

CELLS = ["(4, 6, 8; 2, 6, 10)", "(4, 6, 8)", "(8, 6, 4)", "(1,2, 3)", "6", "6,5", "1.200", ".5", "x", "", None, 7, True]


@given(st.lists(st.sampled_from(CELLS), max_size=12), st.sampled_from(",;"))
def test_a_column_has_the_numbers_and_faults_of_its_cells(cells, delimiter):
    def read():
        faults, rows = Faults(), [["source", "amount"], *(["A", cell] for cell in cells)]
        table = Table(Sheet.of("supply", [rows], delimiter), ("source", "amount"), faults)
        return table.numbers(1, TIFN_SHAPE).tolist(), faults.lines

    in_bulk = read()
    with mock.patch("lexfront.scenarios.tables.table.regular_numbers", return_value=np.nan):
        assert read() == in_bulk


def test_faults_far_down_a_large_file_name_their_rows(tmp_path):
    lexfront.generate(10, 1000, out=tmp_path)
    lines = (tmp_path / "routes.csv").read_text().splitlines()
    lines[8999], lines[9499] = "S9,D999,(1, 2, 3),oops", lines[1]
    (tmp_path / "routes.csv").write_text("\n".join(lines))
    steps = set()
    with pytest.raises(lexfront.InputError) as error, watched_by(lambda step, _: steps.add(step)):
        lexfront.load(tmp_path)
    repeated, number = error.value.faults
    assert "row 9500: this route is also in row 2" in repeated
    assert "row 9000, column D (time): 'oops' is not a number" in number
    assert {"reading routes.csv", "reading column 'cost'"} <= steps


@given(st.lists(st.lists(st.text('aé,"\n\r <&', min_size=1).map("x".__add__), min_size=2, max_size=2), min_size=1))
def test_written_text_reads_back(tmp_path_factory, rows):
    path = tmp_path_factory.mktemp("text") / "table.csv"
    write_csv(path, iter(rows))
    with path.open(encoding="utf-8" if str(rows).isascii() else "utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == rows
    assert path.read_bytes().startswith(b"\xef\xbb\xbf") != str(rows).isascii()


def test_a_workbook_keeps_each_kind_of_cell(tmp_path):
    row = (" <a> & b ", "=1+1", 0.1 + 0.2, 3, True, None, 1e-300)
    write_workbook(tmp_path / "book.xlsx", {"kinds": [list("abcdefg"), row]})
    sheet = openpyxl.load_workbook(tmp_path / "book.xlsx")["kinds"]
    assert list(sheet.values)[1] == row
    assert (sheet["B2"].data_type, sheet["A1"].font.b, sheet.freeze_panes) == ("s", True, "A2")
