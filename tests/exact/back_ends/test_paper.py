import re
import subprocess
import warnings

import highspy
import numpy as np
import pytest
from models import random_model

import lexfront
from lexfront import Model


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


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 33])
def test_a_solver_file_has_the_optimum_that_solve_finds(optimum, seed):
    problem, reference, inside = random_model(seed, ["fuzzy", "free", "integer"], indicator=seed % 2)
    task = {"bounds": {"z1": reference.objectives(inside)[1]}, "weights": {"z1": 0.25}}
    found = optimum(problem, reference.signs[0] < 0, **task)
    if result := lexfront.solve(problem, **task):
        assert found == pytest.approx(result.levels[0] @ (reference.signs * [1, 0.25]) * reference.signs[0], abs=5e-3)
    else:
        assert found is None


@pytest.mark.mostly_slow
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


def test_the_paper_formulation_gives_points_of_the_same_front():
    front = lexfront.front("mahajan-gupta", solves=16, jobs=1, formulation="paper")
    corners = lexfront.front("mahajan-gupta", "complete", jobs=1).levels
    assert len(front) >= 14
    np.testing.assert_allclose(np.interp(front.levels[:, 0], *corners.T), front.levels[:, 1], atol=1e-6)
