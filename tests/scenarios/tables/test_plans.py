from pathlib import Path

import numpy as np
import pytest

import lexfront
from lexfront.exact.solving.plans import with_indicators
from lexfront.scenarios.formats.plan_file import read_plans


def test_a_table_of_flows_is_a_plan(cli, data, read):
    flows = read(data / "mahajan-gupta-plan.json")["variables"]
    rows = [f'S{name[1]};d{name[2]};"{amount}"' for name, amount in flows.items()]
    Path("flows.csv").write_text("\n".join(["Source;Destination;Amount", *rows]))
    for problem in ("mahajan-gupta", data / "mahajan-gupta-tables"):
        assert cli("check", problem, "flows.csv", "--out", "a.json").status == 1
        assert read("a.json")["dominated"] and read("a.json")["objectives"]["delay"][2] == 456


@pytest.mark.slow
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
        plan, own = with_indicators(front.problem, plan), point.solved.plan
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


def test_an_export_saved_again_by_a_spreadsheet_is_read(tmp_path):
    (tmp_path / "again.csv").write_text("My plans\n\nx12;Point;Cost;Proven;Gap;Notes;\n1,5;1;9;TRUE;0;ok;")
    (plan,) = read_plans(lexfront.load("mahajan-gupta"), tmp_path / "again.csv")
    assert (plan.variables.tolist(), plan.values.tolist()) == ([1], [[1.5] * 5])
