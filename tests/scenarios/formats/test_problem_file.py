import json
from pathlib import Path

import pytest
from models import random_model

import lexfront
from lexfront.exact.numbers.shapes import SHAPES
from lexfront.outputs.checkpoint_file import fingerprint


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
