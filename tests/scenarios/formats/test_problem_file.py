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


@pytest.fixture
def design(tmp_path):
    """The model file of a network with sites, depots, products, periods, stock and single sources."""
    problem = lexfront.generate(2, 2, depots=2, products=2, periods=2, sites=True)
    lexfront.save(lexfront.load(problem, single_source=True), tmp_path / "design.json")
    return json.loads((tmp_path / "design.json").read_text())


@pytest.mark.filterwarnings("ignore::lexfront.InputWarning")
@pytest.mark.parametrize(
    ("key", "name", "entry", "cause"),
    [
        ("periods", None, ["T2", "T1"], "'periods' is out of order"),
        ("sites", None, {}, "its 'open S1' is not in 'stock' or 'sites'"),
        ("subjects", None, {}, "'P1 at S1 in T1' needs its place, product and period"),
        ("flows", "P1: S1->H1 in T1", None, "its 'P1: S1->H1 in T1' is not in 'flows' or 'stock'"),
        ("flows", "P1: S1->H1 in T1", ["S3", "H1", "P1", "T1"], "is about another source"),
        ("subjects", "P1 at D1 in T1", ["D1", "P2", "T1"], "is about another product"),
        ("roles", "P1 at D1 in T1", "throughput", "has the relation >=, so its role is not 'throughput'"),
        ("roles", "H1 in T1 (throughput)", "load", "lacks the variables of its role"),
        ("sites", "open S2", ["S1", "source"], "'open S2' stands for the same as 'open S1'"),
        ("sites", "stock P1 at D1 in T1", ["D1", "depot"], "is not binary"),
        ("stock", "P1: S1->H1 in T1", ["S1", "P1", "T1"], "is in 'flows' too"),
        ("stock", "stock P1 at D1 in T1", ["D1", "P1", ""], "needs its period"),
    ],
)
def test_labels_that_contradict_the_constraints_are_refused(design, tmp_path, key, name, entry, cause):
    network = design["network"]
    network[key] = entry if name is None else {k: own for k, own in (network[key] | {name: entry}).items() if own}
    (tmp_path / "edited.json").write_text(json.dumps(design))
    with pytest.raises(lexfront.InputError, match=rf"edited.json: network: .*{cause}"):
        lexfront.load(tmp_path / "edited.json")


@pytest.mark.filterwarnings("ignore::lexfront.InputWarning")
def test_a_network_may_gain_a_constraint_by_hand(design, tmp_path):
    design["constraints"].append({"name": "one", "terms": {"open S1": 1, "open S2": 2}, "relation": "<=", "rhs": 2})
    (tmp_path / "edited.json").write_text(json.dumps(design))
    assert lexfront.load(tmp_path / "edited.json").routing.roles[-1] == "other"
