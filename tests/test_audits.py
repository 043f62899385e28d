"""`check`, and the rival methods."""

from pathlib import Path

import numpy as np
import pytest
from models import random_model

import lexfront
from lexfront import TIFN, dominates
from lexfront.api.points import entry_of
from lexfront.exact.solving.plans import with_indicators
from lexfront.scenarios.formats.plan_file import read_plans


def test_the_printed_plan_breaks_s1_and_d2(cli, data, read):
    ran = cli(
        "check", "mahajan-gupta", data / "mahajan-gupta-plan-as-printed.json", "--tolerance", 0.001, "--out", "a.json"
    )
    audit = read("a.json")
    assert (ran.status, audit["feasible"], audit["better"]) == (1, False, None)
    assert {v["constraint"]: v["amount"] for v in audit["violations"]} == pytest.approx({"S1": 0.565, "D2": 0.565})


def test_the_corrected_plan_is_dominated_by_an_optimal_one(data):
    audit = lexfront.check("mahajan-gupta", data / "mahajan-gupta-plan.json")
    assert audit.objectives["delay"] == TIFN("(256, 456, 763.875; 112, 456, 1161.75)")
    assert audit.dominated and dominates(list(audit.better.objectives.values()), list(audit.objectives.values()))
    assert lexfront.check("mahajan-gupta", audit.better).dominated is False
    least = lexfront.solve("mahajan-gupta", level_bounds={"delay": audit.levels["delay"]})
    assert least.levels[0, 0] == pytest.approx(387.159, abs=0.005)


def test_a_table_of_flows_is_a_plan(cli, data, read):
    flows = read(data / "mahajan-gupta-plan.json")["variables"]
    rows = [f'S{name[1]};d{name[2]};"{amount}"' for name, amount in flows.items()]
    Path("flows.csv").write_text("\n".join(["Source;Destination;Amount", *rows]))
    for problem in ("mahajan-gupta", data / "mahajan-gupta-tables"):
        assert cli("check", problem, "flows.csv", "--out", "a.json").status == 1
        assert read("a.json")["dominated"] and read("a.json")["objectives"]["delay"][2] == 456


def test_a_tolerance_allows_for_few_decimals_but_hides_no_real_loss(data):
    for point in lexfront.front("mahajan-gupta", solves=12, jobs=1):
        printed = {name: np.floor(np.array(value.parameters) * 1000) / 1000 for name, value in point.variables.items()}
        assert lexfront.check("mahajan-gupta", printed, tolerance=0.001).verdict == "Pareto optimal"
    assert lexfront.check("mahajan-gupta", data / "mahajan-gupta-plan.json", tolerance=0.001).dominated


@pytest.mark.parametrize("problem", ["demo", "ghosh", "aneja-nair"])
def test_every_point_of_our_own_fronts_passes(cli, read, problem):
    cli("front", problem, "--solves", 25, "--jobs", 1, "--out", "front.json")
    assert cli("check", problem, "front.json", "--out", "a.json").status == 0
    assert [plan["dominated"] for plan in read("a.json")["plans"]] == [False] * len(read("front.json")["points"])


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_agree_with_enumeration(seed):
    problem, reference, _ = random_model(seed, ["signed", "integer", "binary"], constraints=1)
    feasible = [plan for plan in reference.integer_plans() if reference.feasible(plan)]
    keys = [list(map(tuple, reference.keys(plan).round(9))) for plan in feasible]
    for plan in reference.integer_plans():
        own = list(map(tuple, reference.keys(plan).round(9)))
        beaten = any(other != own and all(a <= b for a, b in zip(other, own, strict=True)) for other in keys)
        assert lexfront.check(problem, plan).dominated == (beaten if plan in feasible else None)


def test_the_rival_methods_on_a_known_front():
    """Between the corners (388, 510.5) and (389, 509.5) regrets are unequal; they meet on the edge before."""
    cost = 378 + 36 * 66 / (66 + 5 * 36)
    result = {point.label: point for point in lexfront.compromise("mahajan-gupta")}
    for method in ("zimmermann", "angelov"):
        assert list(result[method].levels.values()) == pytest.approx([cost, 560.5 - 5 * (cost - 378)])
    assert list(result["goal"].levels.values()) == pytest.approx([388, 510.5])
    aimed = lexfront.compromise("mahajan-gupta", "goal", goals={"cost": 399, "delay": 400})
    assert aimed.levels[0] == pytest.approx([399, 503])


def test_a_rival_method_returns_a_dominated_plan(cli, read):
    assert cli("compromise", "tied-levels", "--method", "zimmermann", "--out", "c.json").status == 0
    (point,) = lexfront.read_front("c.json")
    assert point.audit.dominated and not point.proven and read("c.json")["points"][0]["method"] == "zimmermann"
    assert point.audit.better.levels == pytest.approx(point.levels)
    assert dominates(list(point.audit.better.objectives.values()), list(point.objectives.values()))


@pytest.mark.parametrize("seed", range(4))
def test_max_min_agrees_with_enumeration(seed):
    problem, reference, _ = random_model(seed, ["signed", "integer", "binary", "integer"], constraints=1)
    front = np.array(reference.front()) * reference.signs
    regret = lambda levels: ((levels - front.min(0)) / np.maximum(np.ptp(front, axis=0), 1e-6)).max(-1)  # noqa: E731
    chosen = lexfront.compromise(problem, "zimmermann").levels[0] * reference.signs
    assert regret(chosen) == pytest.approx(regret(front).min(), abs=1e-6)


def test_a_result_computed_under_other_options_is_pointed_out(cli):
    cli("solve", "mahajan-gupta", "--maximize", "delay", "--out", "r.json")
    assert "another --maximize" in cli("check", "mahajan-gupta", "r.json").err
    assert cli("check", "mahajan-gupta", "r.json", "--maximize", "delay")[::2] == (0, "")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("network", [True, False])
def test_the_exports_of_a_front_hold_its_plans(tmp_path, suffix, network):
    model = lexfront.Model()
    xs = [model.fuzzy(name, upper="(4, 5, 6)") for name in ("x", "X", "=x", "cost", "a  b", "gap")]
    model.minimize("cost", sum((k + 1) * x for k, x in enumerate(xs)))
    model.maximize("gain", sum((k + 2) * x for k, x in enumerate(xs)))
    model.constrain(xs[0] >= 1.125)
    front = lexfront.front("ghosh" if network else model, solves=8, jobs=1)
    front.save(tmp_path / f"front{suffix}")
    plans = read_plans(front.problem, tmp_path / f"front{suffix}")
    assert len(plans) == len(front) > 1
    for plan, point in zip(plans, front, strict=True):
        plan, own = with_indicators(front.problem, plan), entry_of(point).solved.plan
        np.testing.assert_array_equal(plan.variables, own.variables)
        np.testing.assert_allclose(plan.values, own.values, rtol=1e-14)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("variable,amount\nx111,3", "row 2, column A (variable): unknown variable 'x111'"),
        ("variable,amount\nx11,3\nx11,4", "row 3: 'x11' is listed twice"),
        ("source,destination,amount\nS1,D9,3", "column B (destination): unknown destination 'D9'"),
        ("point,cost,delay,proven,gap,y\n1,0,0,True,0,3", "row 1, column F (y): unknown variable 'y'"),
        ("point,cost,delay,proven,gap,x11\n1,0,0,True,0,much", "row 2, column F (x11): 'much' is not a"),
        ("point,cost,delay,proven,gap,x11", "holds no plan"),
    ],
)
def test_a_faulty_table_of_plans_names_the_place(cli, text, cause):
    Path("plan.csv").write_text(text)
    ran = cli("check", "mahajan-gupta", "plan.csv")
    assert ran.status == 2 and cause in ran.err


@pytest.mark.parametrize("order", ["componentwise", "lexicographic"])
@pytest.mark.parametrize("seed", range(2))
def test_our_own_plans_pass_when_rounded(seed, order):
    problem = lexfront.load(lexfront.generate(3, 3, seed=seed), order=order)
    for point in lexfront.front(problem, solves=6, jobs=1):
        printed = {name: np.round(value.parameters, 2) for name, value in point.variables.items()}
        assert lexfront.check(problem, printed, tolerance=0.01).verdict == "Pareto optimal"


def test_a_tolerance_does_not_excuse_whole_numbers():
    model = lexfront.Model(shape="triangular")
    n = model.integer("n", upper=9)
    model.minimize("count", n)
    model.constrain(n >= "(0, 5, 6)", "enough")  # Its level is 4, and its modal value is above that.
    assert lexfront.check(model, {"n": 4.9999}, tolerance=0.001).verdict == "Pareto optimal"
    assert [broken.where for broken in lexfront.check(model, {"n": 4}, tolerance=0.001).violations] == [
        "ranking index 2"
    ]


def test_a_tolerance_hides_no_fixed_charge_and_no_tie():
    routes = {(source, "X"): {"cost": 1, "cost (fixed)": 8} for source in "AB"}
    problem = lexfront.transportation({"A": 9, "B": 9}, {"X": 5}, routes)
    assert lexfront.check(problem, {"A->X": 4.5, "B->X": 0.5}, tolerance=0.05).better.levels == {"cost": 13}
    with pytest.warns(lexfront.InputWarning, match="counted as used: B->X"):
        assert lexfront.check(problem, {"A->X": 5, "B->X": 0.0004}, tolerance=0.001).dominated
    assert lexfront.check("tied-levels", lexfront.compromise("tied-levels", "goal")[0], tolerance=0.001).dominated


def test_what_is_given_but_not_used_is_pointed_out(cli):
    Path("plans.csv").write_text("plan,variable,amount\n1,x11,3\n2,x12,3")
    assert "not used: the column 'plan'" in cli("check", "mahajan-gupta", "plans.csv").err
    ran = cli("compromise", "tied-levels", "--method", "zimmermann", "--goal", "cost=80")
    assert "goals are not used" in ran.err and "1 point (1 dominated)" in ran.out


def test_an_export_saved_again_by_a_spreadsheet_is_read(tmp_path):
    (tmp_path / "again.csv").write_text("My plans\n\nx12;Point;Cost;Proven;Gap;Notes;\n1,5;1;9;TRUE;0;ok;")
    (plan,) = read_plans(lexfront.load("mahajan-gupta"), tmp_path / "again.csv")
    assert (plan.variables.tolist(), plan.values.tolist()) == ([1], [[1.5] * 5])


def test_a_trade_at_the_resolution_is_not_dominance():
    problem, _, _ = random_model(154, ["free", "signed"], "trapezoidal", objectives=3)
    assert lexfront.check(problem, {"v0": [-4, -4, -4, -3.999972724890924], "v1": -2}).dominated is False
