"""Model files, result files, exports, solver files and PuLP models."""

import csv
import json
from pathlib import Path

import numpy as np
import openpyxl
import pulp
import pytest
from models import levels_of, random_model, same_front

import lexfront
from lexfront import InputError, Model
from lexfront.exact.numbers.shapes import SHAPES
from lexfront.hybrid.running.checkpoint import fingerprint


@pytest.fixture
def model_text(tmp_path):
    lexfront.save("mahajan-gupta", tmp_path / "clean.json")
    return (tmp_path / "clean.json").read_text()


@pytest.mark.parametrize("seed", range(8))
def test_a_model_reads_back_exactly(seed, tmp_path):
    kinds = ["fuzzy", "free", "signed", "binary", "continuous"]
    problem, _, _ = random_model(seed, kinds, list(SHAPES)[seed % 4], indicator=True)
    lexfront.save(problem, tmp_path / "model.json")
    assert fingerprint(lexfront.load(tmp_path / "model.json")) == fingerprint(problem)


def test_sides_and_repeated_terms_are_kept_apart(tmp_path):
    model = Model()
    x = model.fuzzy("x")
    model.constrain(x + "(0, 1, 2)" == "(1, 3, 7)")
    model.minimize("spread", x - x)
    lexfront.save(model, tmp_path / "model.json")
    for problem in (model, tmp_path / "model.json"):
        assert lexfront.solve(problem)[0].objectives["spread"] == lexfront.TIFN(-4, 0, 4)


def test_what_is_not_linear_is_refused():
    model = Model()
    x, y = model.fuzzy("x"), model.fuzzy("y")
    for wrong in (lambda: x * y, lambda: "(1, 2, 3)" * (x - y), lambda: 0 <= x <= 1, lambda: x + Model().fuzzy("z")):
        with pytest.raises(InputError):
            wrong()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_json_in_any_unicode(encoding, model_text, tmp_path):
    (tmp_path / "model.json").write_bytes(model_text.encode(encoding))
    assert fingerprint(lexfront.load(tmp_path / "model.json")) == fingerprint(lexfront.load("mahajan-gupta"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "(4, 6, 8; 2, 6, 10)",
            "(4, 6; 2, 6, 10)",
            "objective 'cost', terms, 'x11': '(4, 6; 2, 6, 10)' is not a number",
        ),
        ('"(4, 6, 8; 2, 6, 10)"', "NaN", "'x11': nan is not a finite number"),
        ('"x11": 1, "x12"', '"x111": 1, "x12"', "constraint 'S1', terms: unknown variable 'x111'; did you mean 'x11'?"),
        ('"x11": 1, "x12"', '"x11": 1, "x11"', "duplicate key 'x11' in constraints[0].terms"),
        ('"accuracy"', json.dumps([[1] * 5] * 5), "ranking: the ranking matrix is singular"),
        ('"cost", "sense"', '"cost", "sence"', "objectives[0]: unknown key 'sence'; did you mean 'sense'?"),
        ('"name": "delay"', '"name": "cost"', "two objectives are named 'cost'"),
        ('"x11": {"type": "fuzzy"', '"x11": {"type": "fuzzy", "lower": -1', "must be declared free"),
        ('"x11": {"type": "fuzzy"', '"x11": {"type": "indicator", "of": "y"', "unknown variable 'y'"),
        ('"version": 1', '"version": 2', "reads version 1"),
        ('"version": 1,', '"version": 1', "line 4, column 3"),
    ],
)
def test_a_bad_model_gets_one_clear_line(cli, model_text, old, new, cause):
    assert old in model_text
    Path("bad.json").write_text(model_text.replace(old, new))
    ran = cli("front", "bad.json", "--out", "out.json")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert "bad.json" in ran.err and cause in ran.err and not Path("out.json").exists()


@pytest.mark.parametrize("problem", ["ghosh", "aneja-nair", "demo"])
def test_a_result_reads_back_whole(problem, tmp_path):
    front = lexfront.front(problem, solves=12, jobs=1)
    front.save(tmp_path / "a.json")
    again = lexfront.read_front(tmp_path / "a.json")
    again.save(tmp_path / "b.json")
    assert same_front(front, again) and (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_files_of_format_version_1_still_open(data, tmp_path):
    stored = lexfront.read_front(data / "version-1" / "front.json")
    assert len(stored) == 5 and lexfront.check(stored.problem, stored[2]).dominated is False
    (tmp_path / "log").write_bytes((data / "version-1" / "checkpoint").read_bytes())
    resumed = lexfront.front(data / "version-1" / "model.json", solves=12, jobs=1, checkpoint=tmp_path / "log")
    assert set(levels_of(stored)) < set(levels_of(resumed))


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


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "model.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="no space"):
        lexfront.save("ghosh", tmp_path / "model.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("model.json", "old")]


def test_a_pulp_model_is_taken_and_left_unchanged():
    problem = pulp.LpProblem("choice", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, 3, "Integer"), problem.add_variable("y", None, None, "Integer")
    problem += x + y <= 3, "room"
    problem += y >= -1
    objectives = [2 * x + 1, (-y, "min")]
    before = str(problem.objective), [str(c) for c in problem.constraints()], [str(x), str(objectives[0])]
    front = lexfront.front(lexfront.from_pulp(problem, objectives), "complete", jobs=1)
    np.testing.assert_array_equal(front.levels, [[7, 0], [5, -1], [3, -2], [1, -3]])
    assert before == (str(problem.objective), [str(c) for c in problem.constraints()], [str(x), str(objectives[0])])
    assert x.varValue is None


def test_two_pulp_variables_with_one_name_are_not_merged():
    problem = pulp.LpProblem("twins")
    first, second = problem.add_variable("x", 0, 1), problem.add_variable("x", 0, 2)
    with pytest.raises(InputError, match="two variables are named 'x'"):
        lexfront.from_pulp(problem, [first, second])
