import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import lexfront
from lexfront import InputError, InputWarning, Model

ROUTES = [["source", "destination", "cost"], ["A", "X", 5], ["B", "X", 3]]


def test_workbooks_split_at_the_row_limit_are_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("lexfront.scenarios.tables.workbook.SHEET_ROWS", 3)
    problem = lexfront.generate(5, 5, out=tmp_path / "network.xlsx")
    assert {"routes 13", "supply 2"} <= set(openpyxl.load_workbook(tmp_path / "network.xlsx").sheetnames)
    loaded = lexfront.load(tmp_path / "network.xlsx")
    assert loaded.variables.names == problem.variables.names
    result = lexfront.solve(loaded)
    np.testing.assert_allclose(result.levels, lexfront.solve(problem).levels)
    result.save(tmp_path / "plan.xlsx")
    assert "plans 2" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert lexfront.check(problem, tmp_path / "plan.xlsx").feasible


def workbook(path, routes=ROUTES, more=()):
    book = openpyxl.Workbook()
    places = {"supply": [["source", "amount"], ["A", 9], ["B", 9]], "demand": [["destination", "amount"], ["X", 2]]}
    for name, rows in {"routes": routes, **places, **dict(more)}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path / "network.xlsx")
    return path / "network.xlsx"


def test_a_fault_in_a_later_sheet_names_that_sheet(tmp_path):
    path = workbook(tmp_path, ROUTES[:2], {"routes 2": [ROUTES[0], ROUTES[2], ROUTES[1]]})
    with pytest.raises(InputError, match=r"'routes 2', row 3: this route is also in .*'routes', row 2"):
        lexfront.load(path)


@pytest.mark.parametrize("rows", [[["destination", "amount"], ["X", 7]], [["to do"], ["ask Ann"]]])
def test_a_numbered_sheet_that_continues_nothing_is_pointed_out(tmp_path, rows):
    with pytest.warns(InputWarning, match="'demand 2': not used"):
        assert lexfront.solve(workbook(tmp_path, more={"demand 2": rows})).levels[0, 0] == pytest.approx(6)


@pytest.mark.parametrize("name", ["a\uffffb", "=\ufffe", "a_x000D_b", "part_x0041_"])
def test_any_name_comes_back_from_a_workbook(tmp_path, name):
    problem = lexfront.transportation({name: 5}, {"X": 2}, {(name, "X"): {name: 3}}, name=name)
    lexfront.solve(problem).save(tmp_path / "plan.xlsx")
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        for member in archive.namelist():
            ElementTree.fromstring(archive.read(member))
    assert lexfront.check(problem, tmp_path / "plan.xlsx").dominated is False


def test_a_line_break_in_a_heading_is_a_space(tmp_path):
    routes = [["source_x000D_\n", "destination", "cost_x000D_\n", "cost_x000D_\n(fixed)"], ["A", "X", 5, 100]]
    result = lexfront.solve(workbook(tmp_path, routes))
    assert result.problem.objectives.names == ("cost",) and result.levels[0, 0] == pytest.approx(110)


def test_a_control_character_is_refused_wherever_a_name_comes_in(tmp_path):
    for build in (
        lambda: Model("a\x01"),
        lambda: lexfront.transportation({"A": 1}, {"X": 1}, {("A", "X"): {"cost": 1}}, name="a\x01"),
        lambda: lexfront.transportation({"A": 1}, {"X": 1}, {("A", "X"): {"cost\x01": 1}}),
        lambda: lexfront.load(workbook(tmp_path, [["source", "destination", "cost_x0001_"], ROUTES[1]])),
    ):
        with pytest.raises(InputError, match="control character"):
            build()
