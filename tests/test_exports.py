"""Files that other programs read or hold: solver files and workbooks."""

import errno
import os
import re
import subprocess
import warnings
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import highspy
import numpy as np
import openpyxl
import pytest
from models import random_model

import lexfront
from lexfront import InputError, InputWarning, Model

ROUTES = [["source", "destination", "cost"], ["A", "X", 5], ["B", "X", 3]]


def by_highs(path, _):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def by_cbc(path, program):
    answer = path.with_suffix(".cbc")
    log = subprocess.check_output([program("cbc"), path, "-solve", "-solution", answer], text=True)
    assert "###" not in log and not re.search(r"[1-9]\d* errors", log)
    verdict = answer.read_text().splitlines()[0]
    return float(verdict.split()[-1]) if verdict.startswith("Optimal") else None


def by_glpk(path, program):
    answer, form = path.with_suffix(".glpk"), "--lp" if path.suffix == ".lp" else "--freemps"
    log = subprocess.check_output([program("glpsol"), form, path, "-w", answer], text=True)
    assert "warning" not in log and "incorrect" not in log and "non-integer" not in log
    text = answer.read_text()
    return float(re.search(r"^s .* (\S+)$", text, re.M)[1]) if re.search("Status: +(INTEGER )?OPTIMAL", text) else None


@pytest.fixture(params=[by_highs, by_cbc, by_glpk])
def reader(request):
    return request.param


@pytest.fixture(params=[".lp", ".mps"])
def optimum(request, reader, program, tmp_path):
    """Exports a problem, and gives the weighted level that another solver finds in the file."""

    def solve(problem, maximised=False, **task):
        path = tmp_path / f"model{request.param}"
        negated = maximised and request.param == ".mps"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            lexfront.export(problem, path, **task)
        assert any("negative" in str(warning.message) for warning in caught) == negated
        assert max(map(len, path.read_text().splitlines())) <= 255
        value = reader(path, program)
        return -value if negated and value is not None else value

    return solve


def test_the_manuals_export_keeps_its_integers(optimum):
    bounds = {"cost": "(1858, 3218, 5122; 1262, 3218, 6084)"}
    assert optimum("ghosh", objective="time", bounds=bounds) == pytest.approx(126.688, abs=1e-3)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 33])
def test_a_solver_file_has_the_optimum_that_solve_finds(optimum, seed):
    problem, reference, inside = random_model(seed, ["fuzzy", "free", "integer"], indicator=seed % 2)
    task = {"bounds": {"z1": reference.objectives(inside)[1]}, "weights": {"z1": 0.25}}
    found = optimum(problem, reference.signs[0] < 0, **task)
    if result := lexfront.solve(problem, **task):
        assert found == pytest.approx(result.levels[0] @ (reference.signs * [1, 0.25]) * reference.signs[0], abs=5e-3)
    else:
        assert found is None


@pytest.mark.parametrize("sign", [1, -1])
def test_constants_senses_names_and_every_kind_of_bound_survive(optimum, sign):
    model = Model()
    many, few = model.integer("e1 <= 3 \\ End" + "n" * 300), model.integer("bin", lower=-3.5, upper=4.5)
    below, low = model.continuous("é", lower=None, upper=-2), model.integer("free", lower=None)
    under, fixed = model.integer("gen", lower=None, upper=-1), model.continuous("constant", lower=0.5, upper=0.5)
    model.integer("unused")
    model.constrain(2 * many <= 15)
    model.constrain(2 * low >= -9)
    model.constrain(0 * many <= 1, order="componentwise")
    gain = many - few + below - low + under + fixed + 1000.25
    (model.maximize if sign > 0 else model.minimize)("end", sign * gain)
    assert optimum(model, sign > 0) == pytest.approx(sign * (7 + 3 - 2 + 4 - 1 + 0.5 + 1000.25))


def test_a_big_constant_does_not_let_a_charge_slip_through_a_solvers_tolerance(optimum):
    model = Model()
    flow, other, opened = model.continuous("flow"), model.continuous("other"), model.binary("opened")
    model.constrain(flow <= 1e6 * opened, order="componentwise")
    model.constrain(flow + other >= 5, order="componentwise")
    model.minimize("cost", flow + 30 * other + 100 * opened)
    assert optimum(model) == pytest.approx(105)


def test_an_integer_with_no_value_between_its_bounds_is_infeasible(optimum):
    model = Model()
    model.minimize("cost", model.integer("n", lower=0.2, upper=0.8))
    assert optimum(model) is None


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_file_size_limit_leaves_the_old_export(tmp_path, suffix):
    resource, path = pytest.importorskip("resource"), tmp_path / f"model{suffix}"
    lexfront.export("ghosh", path)
    good, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(good) // 2, limits[1]))
    try:
        with pytest.raises(InputError, match="too large"):
            lexfront.export("ghosh", path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [good]


@pytest.fixture
def lock(monkeypatch):
    """Makes a file behave as on Windows while Excel has it open."""

    def hold(name):
        def replace(source, target, real=os.replace):
            if Path(target).name == name:
                raise PermissionError(errno.EACCES, "Access is denied")
            real(source, target)

        Path(name).write_text("open")
        monkeypatch.setattr(os, "replace", replace)

    return hold


def test_a_run_whose_output_is_locked_is_saved_beside_it(cli, lock):
    lock("front.xlsx")
    Path("front-2.xlsx").write_text("taken")
    ran = cli("front", "demo", "--solves", 5, "--jobs", 1, "--out", "front.xlsx")
    assert ran.status == 0 and "another program" in ran.err and "Wrote front-3.xlsx" in ran.err
    assert openpyxl.load_workbook("front-3.xlsx")["objectives"].max_row == 6
    assert (Path("front.xlsx").read_text(), Path("front-2.xlsx").read_text()) == ("open", "taken")
    assert len(os.listdir()) == 3


def test_an_audit_whose_output_is_locked_is_saved_beside_it(cli, lock, read):
    lexfront.solve("aneja-nair").save("plan.json")
    lock("audit.json")
    ran = cli("check", "aneja-nair", "plan.json", "--out", "audit.json")
    assert ran.status == 0 and "audit-2.json" in ran.err and read("audit-2.json")["dominated"] is False


def test_workbooks_split_at_the_row_limit_are_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("lexfront.scenarios.tables.writing._SHEET_ROWS", 3)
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
