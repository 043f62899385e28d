"""How the tables were read stays with the result."""

import json
import re
import warnings
from pathlib import Path

import openpyxl
import pytest

import lexfront

WARNING, LINE = "one objective is blank", "Read 2 sources, 2 destinations and 3 routes."


def assert_told(workbook, page):
    about = list(openpyxl.load_workbook(workbook)["about"].values)
    assert ("reading", LINE) in about and any(item == "warning" and WARNING in text for item, text in about)
    shown = json.loads(re.search(r'id="data">(.*?)</script>', Path(page).read_text("utf-8"))[1])
    assert LINE in shown["reading"] and any(WARNING in note for note in shown["notes"])


def test_the_command_keeps_it_in_the_result_and_in_what_is_made_from_that(cli, data, read):
    assert cli("solve", data / "planners/blank-cost", "--out", "r.json").status == 0
    reading = read("r.json")["reading"]
    assert reading["lines"][0] == LINE and WARNING in reading["warnings"][0]
    assert [cli("report", "r.json", "--out", out).status for out in ("r.xlsx", "r.html")] == [0, 0]
    assert_told("r.xlsx", "r.html")


def test_python_keeps_it_even_when_warnings_are_silenced(data, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        problem = lexfront.load(lexfront.load(data / "planners/blank-cost"), whole_units=True)
        front = lexfront.front(problem, solves=4, jobs=1)
    front.save(tmp_path / "r.xlsx")
    front.report(tmp_path / "r.html")
    assert_told(tmp_path / "r.xlsx", tmp_path / "r.html")


@pytest.mark.filterwarnings("ignore::lexfront.InputWarning")
def test_a_model_that_is_read_later_inherits_nothing(data, tmp_path, read):
    lexfront.load(data / "planners/blank-cost")
    lexfront.solve("mahajan-gupta").save(tmp_path / "r.json")
    assert "reading" not in read(tmp_path / "r.json")
