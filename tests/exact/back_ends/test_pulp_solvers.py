import tempfile

import numpy as np
import pytest
from waiting import PATIENCE

import lexfront
from lexfront import Model


def test_glpk_takes_a_time_limit(program):
    program("glpsol")
    result = lexfront.solve("aneja-nair", solver="glpk_cmd", time_limit=PATIENCE + 0.5)
    assert result[0].proven and result.levels.tolist() == lexfront.solve("aneja-nair").levels.tolist()


def test_a_plan_that_glpk_found_before_its_limit_is_not_proven(program):
    program("glpsol")
    # A market split problem: any choice is feasible, and proving the best one takes hours.
    model, weights = Model(), np.random.default_rng(0).integers(0, 100, (6, 50)).tolist()
    chosen, misses = [model.binary(f"x{j}") for j in range(50)], [model.continuous(f"miss{i}") for i in range(6)]
    for row, miss in zip(weights, misses, strict=True):
        model.constrain(sum(w * x for w, x in zip(row, chosen, strict=True)) + miss == sum(row) // 2)
    model.minimize("miss", sum(misses))
    result = lexfront.solve(model, solver="glpk_cmd", solve_time_limit=0.9)
    assert not result[0].proven and result[0].gap is None and "limit" in result[0].note


@pytest.mark.parametrize("kind", [Model.continuous, Model.integer])
@pytest.mark.parametrize(("most", "status"), [(None, "unbounded"), (1, "infeasible")])
def test_glpks_undefined_is_told_apart(program, kind, most, status):
    program("glpsol")
    model = Model()
    x = kind(model, "x", upper=most)
    model.constrain(x >= 2, order="componentwise")
    model.maximize("gain", x)
    assert lexfront.solve(model, solver="glpk_cmd").status == status


def test_cbc_works_with_a_space_in_the_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "Ann Lee").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Ann Lee"))
    assert lexfront.solve("aneja-nair", solver="cbc")[0].proven
