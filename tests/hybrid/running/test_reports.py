"""What a solve hands in besides its plan: its progress, and the other plans that it met."""

import json
import math
import threading
from dataclasses import replace

import highspy
import numpy as np
import pytest

import lexfront
from lexfront.api.requests import request_for
from lexfront.api.solve_and_front import solve_one
from lexfront.exact.clock import Clock
from lexfront.exact.fronts.ledger import Ledger
from lexfront.exact.fronts.search_region import SearchRegion
from lexfront.exact.linear.instance import Instance
from lexfront.exact.settings import Settings
from lexfront.exact.solving.tasks import Scalarisation, Task
from lexfront.hybrid.solvers import solver_for
from lexfront.outputs.checkpoint_entries import line_of, solve_from


def test_a_listener_hears_the_best_of_all_that_is_told():
    heard = []
    clock = Clock().heard_by(lambda *told: heard.append(told)).keeping_best().within(9).overtime()
    for told in [(9, 2), (math.inf, 1), (10, 4), (7, -math.inf)]:
        clock.tell(*told)
    assert heard == [(9, 2), (9, 4), (7, 4)]


@pytest.mark.parametrize("gap", [0, 1e-9])
def test_branch_and_bound_reports_in_the_users_units(gap):
    random, model, heard = np.random.default_rng(1), lexfront.Model("packing"), []
    counts = [model.integer(f"x{k}", upper=3) for k in range(20)]
    profit, *loads = (
        sum(c * x for c, x in zip(row, counts, strict=True)) for row in random.integers(20, 99, (5, 20)).tolist()
    )
    model.maximize("profit", 0.001 * profit + 50)
    for load in loads:
        model.constrain(load <= 1500)
    problem, clock = model.build(), Clock().heard_by(lambda *told: heard.append(told))
    request = request_for(problem, None, None, None, None, None, None)
    least = -solve_one(problem, request, Settings(mip_gap=gap), None, clock, 1)[0].levels["profit"]
    assert all(bound - 1e-6 <= least <= value + 1e-6 for value, bound in heard)
    assert heard[-1] == pytest.approx((least, least), abs=0.1)


def test_other_plans_survive_the_log_and_enter_the_archive_within_the_box():
    model = lexfront.Model("line")
    x, y = model.integer("x", upper=9), model.integer("y", upper=9)
    model.minimize("a", x)
    model.minimize("b", y)
    model.constrain(x + y >= 9)
    instance = Instance(model.build(), Settings())
    asked = [Scalarisation(0, (1.0, 0.01), (None, most)) for most in (6.0, 4.0, 1.0)]
    first, *rest = (solver_for(instance).solve(Task(problem), Clock()) for problem in asked)
    outcome = replace(first, others=tuple(replace(other.point, proven=False, gap=None) for other in rest))
    ledger = Ledger(instance, None)
    ledger.confine((7.0, None))
    ledger.record(*solve_from(json.loads(json.dumps(line_of(asked[0], outcome))), instance.problem, False))
    assert ledger.archive.levels.tolist() == [[3, 6], [5, 4]]
    assert [point.proven for point in ledger.archive.points] == [True, False]
    assert ledger.archive.points[1].plan in ledger.tasks(asked[1:2], None)[0].plans
    (region := SearchRegion(ledger)).update()
    assert [5, 6] in region.upper_bounds.tolist()


def test_a_single_solve_refuses_no_workers():
    with pytest.raises(lexfront.InputError, match="jobs"):
        lexfront.solve("demo", jobs=0)


def test_ctrl_c_keeps_the_plan_while_highs_is_deaf(monkeypatch):
    clock, released, run = Clock(), threading.Event(), highspy.Highs.run

    def deaf(highs):
        status = run(highs)
        if len(highs.getLp().integrality_) > 300 and highs.getInfo().mip_node_count >= 0:
            clock.cancelled.set()
            released.wait(20)
        return status

    monkeypatch.setattr(highspy.Highs, "run", deaf)
    model = lexfront.Model("cover")
    picks = [model.binary(f"x{k}") for k in range(400)]
    model.minimize("cost", sum((k + 1) * x for k, x in enumerate(picks)))
    for least in range(-5, 6):  # With few rows, the plans would be listed without HiGHS.
        model.constrain(sum(2 * x for x in picks) >= least)
    problem = model.build()
    result = solve_one(problem, request_for(problem, None, None, None, None, None, None), Settings(), None, clock, 1)
    released.set()
    assert (result.status, result[0].levels["cost"], result[0].proven) == ("interrupted", 6, False)
