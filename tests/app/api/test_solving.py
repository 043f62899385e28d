import warnings

import numpy as np
import pytest
from models import knapsack, random_model
from waiting import PATIENCE

import lexfront


@pytest.mark.slow
def test_numpys_numbers_are_taken_as_options_and_saved(tmp_path, read):
    limits = {"solves": np.int32(3), "seed": np.int64(1), "jobs": np.uint8(1), "time_limit": np.float32(PATIENCE)}
    settings = {"mip_gap": np.float32(0), "solve_time_limit": np.int64(PATIENCE)}
    problem = lexfront.generate(np.uint8(16), np.uint8(16), seed=np.int64(1))
    results = [
        (lexfront.front(problem, checkpoint=tmp_path / "log", **limits, **settings), "seed", 1),
        (lexfront.compare(problem, seeds=np.int64(1), **limits, **settings), "seeds", 1),
        (lexfront.compromise(problem, "angelov", hesitation=np.float32(0.25)), "hesitation", 0.25),
    ]
    for result, name, value in results:
        result.save(tmp_path / "result.json")
        assert read(tmp_path / "result.json")["settings"][name] == value


def test_a_default_lambda_that_moves_the_main_objective_is_pointed_out(cli, data, read):
    arguments = ("solve", data / "awkward" / "grams", "--level-bound", "co2 (g)=100000", "--out", "r.json")
    ran = cli(*arguments, "--objective", "cost")
    assert "--priority cost" in ran.err and "320" in ran.err and read("r.json")["points"][0]["levels"]["cost"] == 560
    assert "Warning" not in cli(*arguments, "--weight", "co2 (g)=0.01").err
    assert "Warning" not in cli(*arguments, "--priority", "cost").err
    assert read("r.json")["points"][0]["levels"]["cost"] == 320
    lexfront.read_front("r.json").save("again.json")
    assert read("again.json")["points"][0]["priority"] == ["cost", "co2 (g)"]


def test_a_harmless_lambda_is_not():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lexfront.solve("mahajan-gupta").stats["solves"] == 1


@pytest.mark.parametrize("formulation", ["fast", "paper"])
@pytest.mark.parametrize("seed", range(4))
def test_each_objective_is_optimal_in_all_its_indices_before_the_next(seed, formulation):
    problem, reference, _ = random_model(seed, ["signed", "integer", "binary"], objectives=3, constraints=1)

    def key(plan):
        return reference.keys(plan)[[2, 0, 1]].round(9).tolist()

    (point,) = lexfront.solve(problem, priority="z2, z0", formulation=formulation)
    assert key(point.variables) == min(key(plan) for plan in reference.integer_plans() if reference.feasible(plan))


@pytest.mark.parametrize("amount", [0, 15, "10%"])
def test_a_concession_is_spent_on_the_later_objectives(amount):
    model, front = knapsack(2, 10, 3, constants=[100, 0, 0])
    best = max(front)[0]
    allowed = [row for row in front if row[0] >= (0.9 * best if amount == "10%" else best - amount)]
    (point,) = lexfront.solve(model, priority=["f0", "f2"], concede={"f0": amount})
    assert point.proven and tuple(point.levels.values()) == max(allowed, key=lambda row: row[::-1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--concede", "cost=1"], "needs --priority"),
        (["--priority", "cost,cost"], "once"),
        (["--priority", "cots"], "did you mean 'cost'"),
        (["--priority", "cost", "--weight", "delay=1"], "takes the place of"),
        (["--priority", "cost", "--concede", "delay=1"], "that --priority names"),
        (["--priority", "cost", "--concede", "cost=-1"], "at least 0"),
        (["--priority", "cost", "--concede", "cost=much"], "neither a number nor a percentage"),
    ],
)
def test_requests_that_make_no_sense(cli, arguments, cause):
    ran = cli("solve", "mahajan-gupta", *arguments)
    assert ran.status == 2 and cause in ran.err
