from pathlib import Path

import pytest

from lexfront.exact.back_ends.highs.highs_solver import HighsSolver


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("front mahajan", "did you mean 'mahajan-gupta'"),
        ("front missing.json", "no such file"),
        ("front demo --out no/such/folder.json", "there is no folder"),
        ("front demo --report .", "is a folder"),
        ("front demo --out a.json --checkpoint a.json", "already reads or writes"),
        ("front demo --method best", "unknown method"),
        ("front demo --solves 0", "at least 1"),
        ("front demo --solves 99999999999", "above the limit"),
        ("front demo --solves many", "--solves"),
        ("front demo --time-limit nan", "finite"),
        ("front demo --solver simplex9", "unknown solver"),
        ("front demo --formulation fast --solver cbc", "runs on HiGHS"),
        ("front demo --ranking [[1]]", "5 rows"),
        ("solve demo --objective cots", "did you mean 'cost'"),
        ("solve demo --bound time", "NAME=NUMBER"),
        ("solve demo --bound time=(3,2,1)", "out of order"),
        ("solve demo --weight time=-1", "at least 0"),
        ("solve demo --weight time=1 --weight time=2", "twice"),
        ("generate --sources 100000 --destinations 100000 --out x", "above the limit"),
        ("export demo --out x.txt", ".lp or .mps"),
        ("compromise demo --method topsis", "unknown method"),
        ("frnot demo", "frnot"),
        ("front", "Missing argument"),
    ],
)
def test_bad_usage_gets_one_line_before_any_solving(cli, monkeypatch, arguments, cause):
    monkeypatch.setattr(HighsSolver, "__init__", lambda *_: pytest.fail("a solver was built"))
    ran = cli(*arguments.split())
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1) and cause in ran.err
    assert not list(Path().iterdir())


def test_solve_writes_the_result_form(cli, read):
    ran = cli("solve", "mahajan-gupta", "--bound", "delay=(256, 546, 763.875; 112, 546, 1161.75)", "--out", "r.json")
    result = read("r.json")
    assert ran.status == 0 and "(216.1594, 344.1594, 536.1594; 122.1594, 344.1594, 774.1594)" in ran.out
    assert (result["format"], result["version"], result["status"]) == ("lexfront-front", 1, "complete")
    (point,) = result["points"]
    assert point["variables"]["x11"] == pytest.approx([2.159375] * 5) and "x22" not in point["variables"]
    assert (point["epsilon"], point["lambda"]) == ({"delay": [112, 256, 546, 763.875, 1161.75]}, {"delay": 0.01})


def test_an_infeasible_answer_is_written_too(cli, read):
    assert cli("solve", "mahajan-gupta", "--bound", "delay=1", "--out", "r.json").status == 1
    assert (read("r.json")["status"], read("r.json")["points"]) == ("infeasible", [])


def test_maximize_turns_a_bound_around(cli, read):
    cli("solve", "mahajan-gupta", "--maximize", "delay", "--level-bound", "delay=565", "--out", "r.json")
    assert read("r.json")["points"][0]["levels"]["delay"] >= 565 - 1e-6
