"""Stress tests, against failure rates that are worked out in closed form."""

import csv
import json
import math
import signal
from dataclasses import replace
from itertools import count

import openpyxl
import pytest
from scipy import integrate, optimize, stats

import lexfront
from lexfront.exact.solving.tasks import Status
from lexfront.results import tally
from lexfront.scenarios.operating.operation import Operation, Shipments

DRAWS = 1200


def beyond(x):
    """The chance that the triangle (−1, 0, 1) exceeds x in (0, 1): the integral of (s − x) / 2s from x to 1."""
    return (1 - x + x * math.log(x)) / 2


def near(chance):
    return pytest.approx(chance, abs=3.5 * math.sqrt(chance * (1 - chance) / DRAWS))


def two_towns():
    """Each town has its own source, which holds a quarter of the spread more than the likely demand."""
    problem = lexfront.transportation(
        supply={"pit": 105, "mine": 105},
        demand={"A": "(80, 100, 120)", "B": "(80, 100, 120)"},
        routes={("pit", "A"): {"cost": 2}, ("mine", "B"): {"cost": "(1, 3, 9)"}},
    )
    return problem, dict.fromkeys(problem.variables.names, 100)


def both_within(chance, correlation):
    """The chance that two normal variables with a common factor are both below their quantile at `chance`."""
    if correlation == 1:
        return chance
    limit, common, own = stats.norm.ppf(chance), math.sqrt(correlation), math.sqrt(1 - correlation)
    return integrate.quad(lambda z: stats.norm.pdf(z) * stats.norm.cdf((limit - common * z) / own) ** 2, -8, 8)[0]


@pytest.mark.parametrize("correlation", [0, 0.7, 1])
def test_shortages_are_as_frequent_as_integration_says(correlation):
    (found,) = lexfront.stress(*two_towns(), draws=DRAWS, correlation=correlation, jobs=1)
    assert found.served == near(both_within(1 - beyond(0.25), correlation))
    assert list(found.fails.values()) == [near(beyond(0.25))] * 2
    assert found.shortage == pytest.approx(2 * 20 * integrate.quad(beyond, 0.25, 1)[0], rel=0.2)
    assert found.served_error == pytest.approx(math.sqrt(found.served * (1 - found.served) / DRAWS))
    interval = stats.binomtest(round(found.served * DRAWS), DRAWS).proportion_ci(method="wilson")
    assert found.served_interval == pytest.approx(tuple(interval))


def crisp_model():
    model = lexfront.Model("shop")
    x = model.continuous("x", upper=200)
    model.maximize("profit", lexfront.TIFN(8, 10, 12) * x)
    model.constrain(x <= lexfront.TIFN(90, 100, 110, 80, 100, 120), "hours")
    model.constrain(x <= lexfront.TIFN(150, 160, 170), "room")
    return model


def test_a_crisp_plan_breaks_a_constraint_as_often_as_integration_says():
    (found,) = lexfront.stress(crisp_model(), {"x": 95}, draws=DRAWS, jobs=1)
    chance, profit = (beyond(0.5) + beyond(0.25)) / 2, found.objectives["profit"]
    assert found.fails == {"hours": near(chance)} and found.served == pytest.approx(1 - found.fails["hours"])
    reach = 95 * 2 * optimize.brentq(lambda x: beyond(x) - 0.05, 0.01, 1)
    assert (profit.p5, profit.p50, profit.p95) == pytest.approx((950 - reach, 950, 950 + reach), abs=15)
    assert profit.mean == pytest.approx(950, abs=7) and sum(profit.histogram) == pytest.approx(1)


def test_a_route_outside_the_plan_is_used_when_the_own_source_runs_out():
    problem = lexfront.transportation(
        supply={"near": 105, "far": 50},
        demand={"A": "(80, 100, 120)"},
        routes={("near", "A"): {"cost": 2}, ("far", "A"): {"cost": 1}},
    )
    plan = {next(name for name in problem.variables.names if "near" in name): 100}
    (found,) = lexfront.stress(problem, plan, draws=DRAWS, jobs=1)
    assert found.served == 1 and found.served_interval[0] < 1 and 1 - found.on_plan == near(beyond(0.25))
    (free,) = lexfront.stress(problem, plan, draws=20, any_route=True, jobs=1)
    assert free.off_plan == pytest.approx(50) and list(free.detours.values()) == [1]


@pytest.fixture(scope="module")
def front():
    return lexfront.front("mills", solves=6, jobs=1)


def saved(result, path):
    result.save(path)
    return path.read_text("utf-8")


@pytest.mark.parametrize("workers", ["threads", pytest.param("processes", marks=pytest.mark.slow)])
def test_the_seed_fixes_the_figures_on_any_workers(front, tmp_path, monkeypatch, workers):
    if workers == "threads":
        monkeypatch.setattr("lexfront.api.trials._VARIABLES_FOR_THREADS", 0)
    monkeypatch.setattr("lexfront.api.trials._SECONDS_FOR_PROCESSES", 0)
    one, *others, reseeded = (
        saved(lexfront.stress("mills", front[:2], draws=40, seed=seed, jobs=jobs), tmp_path / "stress.json")
        for seed, jobs in ((4, 1), (4, 3), (4, None), (5, 1))
    )
    assert others == [one, one] and json.loads(one)["plans"] != json.loads(reseeded)["plans"]


def test_all_plans_meet_the_same_draws(front):
    together = lexfront.stress("mills", [front, front[1]], draws=10, jobs=1)
    (alone,) = lexfront.stress("mills", front, point=2, draws=10, jobs=1)
    assert [plan.name for plan in (together[1], together[-1], alone)] == ["front, point 2", "plan", "point 2"]
    assert together[1].objectives == together[-1].objectives == alone.objectives != together[0].objectives


def test_of_a_large_front_fifty_plans_are_taken_with_its_ends():
    large = lexfront.front(lexfront.generate(4, 5, seed=1), "grid", solves=70, jobs=1)
    found = lexfront.stress(large.problem, large, draws=1, jobs=1)
    assert len(large) > len(found) == 50 and (found[0].point, found[-1].point) == (1, len(large))
    assert "50 of the" in found.notes[0]


@pytest.mark.parametrize("raising", [False, True])
def test_a_failed_solve_is_neither_served_nor_short(monkeypatch, raising):
    ship, calls = Operation.ship_for, count()

    def flaky(*arguments):
        if next(calls) % 5 < 3:
            return ship(*arguments)
        if raising:  # Twice running, since an error is tried again.
            raise RuntimeError("no luck")
        return replace(ship(*arguments), status=Status.LIMIT, note="no luck")

    monkeypatch.setattr(Operation, "ship_for", flaky)
    found = lexfront.stress(crisp_model(), {"x": 1}, draws=40, jobs=1)
    lost = 10 if raising else 16
    assert (found[0].draws, sum(found[0].undecided.values()), found[0].served) == (40 - lost, lost, 1)
    assert "in 100.0% of the draws with an answer" in repr(found)
    assert found[0].served_interval[0] < 1 - lost / 40
    assert f"no answer in {lost} draws" in found.notes[0] and "no luck" in found.notes[0]


def test_with_no_answer_at_all_there_are_no_figures(front, cli, read, monkeypatch):
    front.save("front.json")
    monkeypatch.setattr(Operation, "ship_for", lambda *_: Shipments(Status.FAILED, note="no luck"))
    for out in ("out.csv", "out.xlsx", "out.json"):
        ran = cli("stress", "mills", "front.json", "--point", 1, "--draws", 3, "--out", out)
        assert ran.status == 3 and "no answer in 3 draws" in ran.err
    assert read("out.json")["plans"][0]["served"] is None


def test_ctrl_c_keeps_the_first_draws():
    def interrupt(done):
        if done == 25:
            signal.raise_signal(signal.SIGINT)

    cut = lexfront.stress(*two_towns(), draws=10**6, jobs=1, progress=interrupt)
    assert cut.status == "interrupted" and 25 <= cut.draws < 10**4
    assert "stopped by Ctrl-C" in repr(cut) and "time limit" not in repr(cut)
    assert cut[0].objectives == lexfront.stress(*two_towns(), draws=cut.draws, jobs=1)[0].objectives


def test_a_time_limit_says_how_many_draws_count(front, cli, read):
    front.save("front.json")
    ran = cli("stress", "mills", "front.json", "--draws", 10**6, "--time-limit", 0.5, "--jobs", 1, "--out", "out.json")
    stored = read("out.json")
    assert (ran.status, stored["status"]) == (0, "time_limit") and f"{stored['draws']:,} of the 1,000,000" in ran.out
    assert "raise the time limit" in ran.out
    assert {plan["draws"] for plan in stored["plans"]} == {stored["draws"]}


def test_a_tally_keeps_no_more_than_its_bound(monkeypatch):
    monkeypatch.setattr(tally, "KEPT_DRAWS", 11)
    own = tally.Tally(1)
    for value in range(101):
        own.add(tally.Sample((value,)))
    (spread,) = own.spreads()
    assert (spread.mean, spread.p50, spread.most) == (50, 5, 100)


def test_the_command_sets_files_side_by_side_in_every_format(front, cli, read):
    front.save("front.json")
    assert cli("solve", "mills", "--likely", "--out", "likely.json").status == 0
    for out in ("out.json", "out.csv", "out.xlsx"):
        ran = cli("stress", "mills", "front.json", "likely.json", "--point", 2, "--draws", 30, "--out", out)
        assert ran.status == 0 and "no distribution" in ran.out
    stored = read("out.json")
    assert stored["format"] == "lexfront-stress"
    assert [plan["name"] for plan in stored["plans"]] == ["front.json, point 2", "likely.json"]
    means = [plan["objectives"]["cost"]["mean"] for plan in stored["plans"]]
    with open("out.csv", encoding="utf-8-sig") as file:
        assert [float(row["cost mean"]) for row in csv.DictReader(file)] == means
    header, *rows = openpyxl.load_workbook("out.xlsx")["Plans"].values
    assert [row[header.index("cost mean")] for row in rows] == pytest.approx(means)


def test_a_network_from_a_model_file_shows_its_routes(tmp_path):
    lexfront.stress("demo", lexfront.solve("demo"), draws=30, jobs=1).save(tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Off plan"].max_row > 1


def test_periods_are_said_to_be_known_at_the_start():
    problem = lexfront.generate(2, 3, periods=2)
    found = lexfront.stress(problem, lexfront.solve(problem), draws=2)
    assert any("known at the start" in line for line in found.assumptions)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--draws 0", "at least 1"),
        ("--correlation 1.5", "from 0 to 1"),
        ("--correlation nan", "finite"),
        ("--seed -1", "at least 0"),
        ("--point 99", "no point 99"),
        ("front.json --point 99", "no point 99"),
        ("--out front.json", "already reads"),
        ("missing.json", "missing.json"),
    ],
)
def test_bad_usage_is_refused(front, cli, options, cause):
    front.save("front.json")
    ran = cli("stress", "mills", "front.json", *options.split())
    assert (ran.status, ran.out) == (2, "") and cause in ran.err
