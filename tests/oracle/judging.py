"""Putting one model to lexfront's public functions, and listing where they disagree with the oracle."""

import inspect
import json
import tempfile
import warnings
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

import lexfront

from . import verdicts
from .margins import HAIR, OPTIMALITY, Margins
from .model import Model, exact
from .search import Limit, Oracle
from .verdicts import shown

WRONG, FALSELY_INFEASIBLE, FAILED, NOT_PROVEN = KINDS = (
    "wrong",
    "falsely infeasible",
    "failed or undecided",
    "not proven",
)
SECONDS = 600
"""This turns a hang into a finding, and measures nothing."""


class Finding(NamedTuple):
    kind: str
    call: str
    detail: str


def judge(case, log=lambda line: None):
    """The findings on one case. `log` is given each call and its answer."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path = Path(folder) / "model.json"
        path.write_text(json.dumps(case.rounded or case.document), "utf-8")
        trial = Trial(case, path, log)
        trial.run()
    return trial.findings


class Trial:
    def __init__(self, case, path, log):
        self.case, self.path, self.log, self.random = case, path, log, Random(f"calls {case.seed}")
        self.model = Model(case.document)
        self.margins = Margins(self.model, Model(case.plain))
        self.oracle = Oracle(self.model, self.margins)
        self.names = [objective.name for objective in self.model.objectives]
        self.findings, self.call = [], ""

    def run(self):
        main, other = self.random.sample(range(len(self.names)), 2)
        self.solve(main)
        reported = self.solve(other, self.random.choice([1, 10, 0.001]))
        plans = self.plans()
        if reported:
            point, plan = reported
            level = {self.names[other]: point.levels[self.names[other]]}
            limit = Limit(self.oracle.only(other), (self.model.keys(plan)[other, 0],))
            self.solve(main, limits=[limit], admits=plan, level_bounds=level)
        if plans and not self.case.rounded:  # Rounding can move an optimum past a bound that it just meets.
            self.solve_within_levels(main, plans)
            self.solve_within_fuzzy_bound(main, other, self.random.choice(plans))
        if "priority" in inspect.signature(lexfront.solve).parameters:
            self.solve_by_priority(main, other)
        for plan in plans:
            self.check(plan)
        self.front()

    def ask(self, function, *arguments, **keywords):
        words = ["model", *map(repr, arguments), *(f"{key}={value!r}" for key, value in keywords.items())]
        self.call = f"{function.__name__}({', '.join(words)})"
        self.log(self.call)
        limit = {"solve_time_limit" if function is lexfront.check else "time_limit": SECONDS}
        try:
            return function(self.path, *arguments, **keywords, **limit)
        except Exception as error:
            self.report(FAILED, f"raises {error!r}")
            return None

    def report(self, kind, detail, subject=""):
        """Records the detail, if there is one, and says whether there was."""
        if detail:
            self.findings.append(Finding(kind, self.call, f"{subject} {detail}".strip()))
            self.log(f"    {kind.upper()}: {self.findings[-1].detail}")
        return bool(detail)

    def plan_of(self, point):
        """The point's plan, if it is feasible and has the objectives that are reported for it."""
        plan = self.model.plan({name: getattr(v, "parameters", v) for name, v in point.variables.items()})
        self.log(f"    {shown(plan)}: levels {point.levels}{'' if point.proven else ', not proven'}")
        if self.report(WRONG, self.margins.broken(plan), f"{shown(plan)} breaks"):
            return None
        for objective, sign in zip(self.model.objectives, self.model.signs, strict=True):
            value = sign * objective.value(plan)
            said = [*point.objectives[objective.name].parameters, point.levels[objective.name]]
            errors = (abs(exact(a) - b) for a, b in zip(said, [*value, self.model.ranking[0] @ value], strict=True))
            if max(errors) > self.margins.rounding(objective, plan) + self.margins.feasibility(objective, plan):
                self.report(WRONG, f"{objective.name} of {shown(plan)} is {shown(value)}, not {said[:-1]}")
                return None
        if not point.proven:
            self.report(NOT_PROVEN, point.note or "without a note")
        return plan

    def status(self, result, goals, limits=(), admits=None):
        """Judges a claim that there is no plan, or that one of the `goals`, each taken alone, has no optimum."""
        self.log(f"    {result.status}")
        if result.status == "infeasible":
            found = self.oracle.minimise(goals[:1], limits, indices=1)
            plan = admits or (found and found.plan)
            self.report(FALSELY_INFEASIBLE, plan and f"{shown(plan)} is feasible")
        elif result.status == "unbounded":
            optima = (self.oracle.minimise([goal], limits, gapped=False) for goal in goals)
            if not any(optimum and optimum.unbounded for optimum in optima):
                self.report(WRONG, "is not unbounded")
        elif result.status not in ("complete", "budget") or not len(result) or result.stats["failed"]:
            self.report(FAILED, f"status {result.status}, {result.stats['failed']} failed solves: {list(result.notes)}")

    def solve(self, main, weight=None, limits=(), admits=None, **keywords):
        """`admits` is a plan that lexfront found, and that is within the limits. Returns the point and its plan."""
        if weight:
            keywords["weights"] = {name: weight for name in self.names if name != self.names[main]}
        goal = tuple(1 if r == main else exact(weight or 0.01) for r in range(len(self.names)))
        if (result := self.ask(lexfront.solve, self.names[main], **keywords)) is None:
            return None
        self.status(result, [goal], limits, admits)
        if not len(result) or not (plan := self.plan_of(result[0])):
            return None
        fault = verdicts.beyond_limits(self.oracle, plan, limits)
        if result[0].proven:
            fault = fault or verdicts.not_optimal(self.oracle, plan, [goal], limits)
        self.report(WRONG, fault, shown(plan))
        return result[0], plan

    def plans(self):
        """An optimal, a nearly optimal and a poor plan, as far as there are any."""
        goal = tuple(mpq(self.random.choice([1, 1, 3, "1/7"])) for _ in self.names)
        opposite = tuple(-weight for weight in goal)
        if not (best := self.oracle.minimise([goal])):
            return []
        near, poor = None, self.oracle.minimise([opposite])
        if not best.unbounded:
            step = self.margins.objectives(mpq(1, 10 ** self.random.randint(2, 7)), best.plan, poor.plan) @ goal
            near = self.oracle.minimise([goal], [Limit(opposite, (-best.values[0] - step - HAIR,))])
        return [optimum.plan for optimum in (best, near, poor) if optimum]

    def _written(self, r, value):
        """A bound that a float holds exactly, where its rounding would move a continuous optimum."""
        return mpq(round(value * 4096), 4096) if self.model.continuous(self.model.objectives[r]) else value

    def solve_within_levels(self, main, plans):
        limits, levels = [], {}
        for r in (r for r in range(len(self.names)) if r != main):
            best = self.oracle.minimise([self.oracle.only(r)], indices=1)
            low, high = (self.model.keys(plan)[r, 0] for plan in (best.plan, self.random.choice(plans)))
            level = self._written(r, low + (high - low) * mpq(self.random.choice([-1, 2, 4, 4, 6, 8]), 8))
            limits.append(Limit(self.oracle.only(r), (level,)))
            levels[self.names[r]] = float(level * self.model.signs[r])
        self.solve(main, limits=limits, level_bounds=levels)

    def solve_within_fuzzy_bound(self, main, r, plan):
        objective, sign = self.model.objectives[r], self.model.signs[r]
        bound = [self._written(r, value) for value in sign * objective.value(plan)]
        limit = Limit(
            self.oracle.only(r), tuple(sign * (self.model.ranking @ bound)), self.margins.gap(objective, plan)
        )
        self.solve(main, limits=[limit], bounds={objective.name: shown(bound)})

    def solve_by_priority(self, first, second):
        oracle, concession = self.oracle, self.random.choice([None, None, 5, "2%"])
        goals, limits, keywords = [oracle.only(first), oracle.only(second)], [], {}
        best = oracle.minimise(goals[:1])
        if concession and best and not best.unbounded:
            keywords["concede"] = {self.names[first]: concession}
            levels = oracle.minimise(goals[:1], gapped=False, indices=1).values[0], best.values[0]
            limits = [Limit(goals[0], (v + (abs(v) / 50 if concession == "2%" else concession),)) for v in levels]
            goals = goals[1:]
        if (result := self.ask(lexfront.solve, priority=[self.names[first], self.names[second]], **keywords)) is None:
            return
        self.status(result, [oracle.only(r) for r in range(len(self.names))])
        if len(result) and (plan := self.plan_of(result[0])) and result[0].proven:
            room = self.margins.objectives(OPTIMALITY, plan)[first]
            fault = verdicts.beyond_limits(oracle, plan, [Limit(w, (v[0] + room,)) for w, v, _ in limits[1:]])
            fault = fault or verdicts.not_optimal(oracle, plan, goals, limits[:1]) or verdicts.dominated(oracle, plan)
            self.report(WRONG, fault, shown(plan))

    def check(self, plan):
        given = {name: value for name, value in shown(plan).items() if not self.model.variables[name].of}
        if (audit := self.ask(lexfront.check, given)) is None:
            return
        self.log(f"    {audit.verdict}")
        if not audit.feasible:
            self.report(FALSELY_INFEASIBLE, f"said to break {[v.constraint for v in audit.violations]}")
        elif audit.dominated is None:
            self.report(FAILED, f"undecided: {audit.note}")
        elif not audit.dominated:
            better = self.oracle.clearly_better(plan)
            self.report(WRONG, better and f"called Pareto optimal, but is dominated by {shown(better)}")
        elif not self.oracle.dominated(plan):
            self.report(WRONG, "called dominated, but is Pareto optimal")
        elif audit.better is None:
            if not self.unbounded():
                self.report(WRONG, "called dominated, without a better plan")
        elif better := self.plan_of(audit.better):
            fault = verdicts.worse_somewhere(self.oracle, better, plan)
            if audit.better.proven:
                fault = fault or verdicts.dominated(self.oracle, better)
            self.report(WRONG, fault, f"the better plan {shown(better)}")

    def unbounded(self):
        optima = (self.oracle.minimise([self.oracle.only(r)], gapped=False) for r in range(len(self.names)))
        return any(optimum and optimum.unbounded for optimum in optima)

    def front(self):
        continuous = [variable.continuous for variable in self.model.variables.values()]
        solves = 8 if self.case.method != "complete" else 16 if any(continuous) else 60
        if (result := self.ask(lexfront.front, self.case.method, solves=solves, jobs=1)) is None:
            return
        self.status(result, [self.oracle.only(r) for r in range(len(self.names))])
        plans = [self.plan_of(point) for point in result]
        for point, plan in zip(result, plans, strict=True):
            if plan and point.proven:
                self.report(WRONG, verdicts.dominated(self.oracle, plan), shown(plan))
        if result.status == "complete" and plans and all(plans) and not self.unbounded():
            segments = [
                np.array([[exact(end.levels[name]) for name in self.names] for end in segment.ends]) * self.model.signs
                for segment in result.segments
            ]
            corners = len(self.names) > 1 and self.polygon()
            self.report(WRONG, verdicts.incomplete(self.oracle, plans, corners, segments), "called complete, but")

    def polygon(self):
        """Whether the front may be listed by its corners: no integer variable has a choice."""
        whole = [name for name, variable in self.model.variables.items() if not variable.continuous]
        return len({tuple(tuple(cell.values[name][:, 0]) for name in whole) for cell in self.oracle.cells}) == 1
