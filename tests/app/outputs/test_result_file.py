import csv

import openpyxl
import pytest
from models import same_front

import lexfront


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["ghosh", "aneja-nair", "demo"])
def test_a_result_reads_back_whole(problem, tmp_path):
    front = lexfront.front(problem, solves=12, jobs=1)
    front.save(tmp_path / "a.json")
    again = lexfront.read_front(tmp_path / "a.json")
    again.save(tmp_path / "b.json")
    assert same_front(front, again) and (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_exports_keep_names_as_text(tmp_path):
    problem = lexfront.transportation({"=A1": 5}, {"@é": "(1, 2, 3)"}, {("=A1", "@é"): {"=SUM(1)": 2, "b": 1}})
    front = lexfront.front(problem, jobs=1)
    front.save(tmp_path / "out.xlsx")
    front.save(tmp_path / "out.csv")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book["plans"][2]] == [1, "=A1", "@é", "(1, 2, 3; 1, 2, 3)", 1, 1, 2, 3, 3]
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (row["'=SUM(1)"], row["'=A1->@é"]) == ("4.0", "(1, 2, 3; 1, 2, 3)")
    assert lexfront.check(problem, tmp_path / "out.xlsx").dominated is False
