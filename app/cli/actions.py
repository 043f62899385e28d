"""What each command does. Each takes the command's parsed arguments and returns the exit status.

What only one command needs is imported by that command, so that the others start sooner.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import lexfront
from lexfront.api.front_class import front_of
from lexfront.api.points import Audit
from lexfront.api.requests import request_for
from lexfront.api.solve_and_front import clock_for, reading_within, search_front, solve_one
from lexfront.cli import display
from lexfront.cli.inputs import Given, require_outputs
from lexfront.cli.live_status import file_progress, live_status, reading_account
from lexfront.cli.wrapping import say, tell
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError, located
from lexfront.exact.fronts.single import Request
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings, require_positive
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.interrupts import cancelling
from lexfront.outputs.audit_file import write_audits
from lexfront.outputs.pages import write_comparison_page
from lexfront.results.comparison import FORMAT as COMPARISON_FORMAT
from lexfront.results.comparison import comparison_lines, table_for_people
from lexfront.scenarios.files.listings import read_listing
from lexfront.scenarios.files.writing import write_or_beside

_EXIT = {"infeasible": 1, "unbounded": 1, "failed": 3, "interrupted": 130}
_MANY_INDICATORS, _MANY_PLANS = 50, 1000


def solve(given: Given) -> int:
    settings, clock = Settings(**given.keywords_of(Settings)), clock_for(given.time_limit)
    with reading_within(clock):
        problem = _prepared(given)
    request = request_for(problem, **given.keywords_of(request_for))
    _warn_if_hard(problem, settings, clock)
    with cancelling(clock):  # Also while the result is written.
        with live_status("solving", long=_open_ended(problem, clock)) as status:
            heard = clock.heard_by(partial(status.plan, *_first_sought(problem, request)))
            result = solve_one(problem, request, settings, given.time_limit, heard, given.jobs)
        with _saving((given.out, result.save), (given.report, result.report)):
            for point in result:
                display.print_point(point)
            display.print_ending(result)
    return _EXIT.get(result.status, 0)


def front(given: Given) -> int:
    settings, options = Settings(**given.keywords_of(Settings)), Options(**given.keywords_of(Options))
    clock = clock_for(options.time_limit)
    with reading_within(clock):
        problem = _prepared(given)
    _warn_if_hard(problem, settings, clock)
    with cancelling(clock):  # Also while the result is written.
        with live_status("solving", options.ceiling, long := _open_ended(problem, clock)) as status:
            heard = clock.heard_by(status.running if long else None)
            result = search_front(problem, settings, options, heard, status.solves, status.median_gap, given.points)
        with _saving((given.out, result.save), (given.report, result.report)):
            display.print_front(result)
    return _EXIT.get(result.status, 0)


def compare(given: Given) -> int:
    problem, keywords = _prepared(given), given.keywords_of(lexfront.compare) | given.keywords_of(Settings)
    with live_status("starting") as status:
        result = lexfront.compare(problem, progress=status.show, **keywords)
    with cancelling(Clock()), _saving((given.out, result.save), (given.report, result.report)):
        if result.methods:
            header, *rows = table_for_people(result.methods)
            display.print_table(header, rows, range(1, len(header)))
        tell("\n".join(comparison_lines(result.status, result.methods, result.settings, result.reference)))
        say(*result.notes)
    return _EXIT.get(result.status, 0)


def check(given: Given) -> int:
    from lexfront.api.auditing import auditor_for
    from lexfront.scenarios.formats.plan_file import read_plans

    require_positive("tolerance", given.tolerance, zero=True)
    settings, problem = Settings(**given.keywords_of(Settings)), _prepared(given)
    if given.out is not None and given.out.suffix.lower() in (".csv", ".xlsx", ".html"):
        raise InputError(f"{given.out}: an audit is written as .json")
    with file_progress():
        plans = read_plans(problem, given.plan, given.encoding, given.point)
    if len(plans) > _MANY_PLANS:
        say(f"Note: each of the {len(plans):,} plans takes a solve to check; --point N checks one.")
    auditor, found = auditor_for(problem, settings, given.tolerance), []
    with live_status("starting", len(plans)) as status:
        for done, plan in enumerate(plans):
            status.show(f"checking plan {done + 1:,}", done)
            found.append(auditor.audit(plan, Clock()))
    try:
        if given.out is not None:
            write_or_beside(given.out, partial(write_audits, problem, found))
    finally:
        display.print_audits([Audit(problem, verdict) for verdict in found])
    verdicts = {verdict.word for verdict in found}
    if len(found) > 1 and verdicts & {"infeasible", "dominated"} and given.plan.suffix.lower() != ".json":
        say("Note: an export does not say which --maximize, --order and --ranking it was computed with.")
    plain = all((plan.values[:, 0] == plan.values[:, -1]).all() for plan in plans)
    if "infeasible" in verdicts and plain and problem.variables.fuzzy.any():
        say("Note: plain amounts seldom fit fuzzy data. --likely checks them against the likely values.")
    return 1 if verdicts & {"infeasible", "dominated"} else 3 if "undecided" in verdicts else 0


def dispatch(given: Given) -> int:
    from lexfront.api.dispatching import NoShipments, dispatched, one_plan
    from lexfront.cli.operating_display import print_dispatch
    from lexfront.outputs.dispatch_files import require_dispatch_file
    from lexfront.scenarios.operating.actual import read_actual
    from lexfront.scenarios.tables.choices import Choices

    clock = clock_for(given.time_limit)
    if given.out is not None:
        require_dispatch_file(given.out)
        require_outputs([given.out], [given.actual] if given.actual else [])
    problem = _prepared(given)
    choices = Choices(given.objectives or (), given.column, given.sheet, given.sum, given.per_km)
    with file_progress():
        chosen = one_plan(problem, given.plan, given.point, given.encoding)
        known = read_actual(problem, given.actual or {}, given.encoding, choices)
    with cancelling(clock):  # Also while the result is written.
        try:
            with live_status("solving"):
                result = dispatched(problem, chosen, known, given.any_route, clock)
        except NoShipments as error:
            say("Interrupted." if clock.cancelled.is_set() else f"Error: {error}")
            return _EXIT["interrupted"] if clock.cancelled.is_set() else _EXIT.get(error.status, _EXIT["failed"])
        with _saving((given.out, result.save)):
            print_dispatch(result)
    return _EXIT["interrupted"] * clock.cancelled.is_set()


def compromise(given: Given) -> int:
    from lexfront.api.compromises import METHODS

    problem, settings = _prepared(given), given.keywords_of(Settings)
    options, methods = Options(solves=given.solves, jobs=given.jobs), given.method or METHODS
    with live_status("solving"):
        result = lexfront.compromise(problem, methods, goals=given.goals, hesitation=given.hesitation, **settings)

    def report(path: Path) -> None:
        with live_status("starting", options.ceiling) as status:
            whole = search_front(problem, Settings(**settings), options, Clock(), status.solves)
        whole.report(path, result)

    with _saving((given.out, result.save), (given.report, report)):
        for point in result:
            assert point.audit is not None
            print(f"== {point.label} ==\n")
            display.print_table(["variable", "value"], list(point.variables.items()))
            display.print_audit(point.audit)
            print()
        display.print_ending(result)
    return _EXIT.get(result.status, 0)


def stress(given: Given) -> int:
    from lexfront.api.stressing import StressOptions, StressTest
    from lexfront.cli.operating_display import print_findings

    options = StressOptions(**given.keywords_of(StressOptions))
    clock = clock_for(options.time_limit)
    with reading_within(clock):
        problem = _prepared(given)
        with file_progress():
            test = StressTest(problem, [*given.plans, *given.with_], options, given.encoding)
    with cancelling(clock):  # Also while the result is written.
        with live_status("starting", options.draws) as status:
            result = test.run(clock, lambda done: status.show(f"{done:,} of {options.draws:,} draws", done))
        with _saving((given.out, result.save), (given.report, result.report)):
            print_findings(result)
    return _EXIT.get(result.status, 0)


def export(given: Given) -> int:
    lexfront.export(_prepared(given), given.out, **given.keywords_of(lexfront.export), **given.keywords_of(Settings))
    say(f"Wrote {given.out}")
    return 0


def generate(given: Given) -> int:
    if given.out.suffix.lower() in (".json", ".xlsx"):
        require_outputs([given.out], [])
    with file_progress():
        problem = lexfront.generate(**vars(given))
    _say_written(problem, given.out)
    return 0


def convert(given: Given) -> int:
    if given.out.suffix.lower() in (".json", ".xlsx"):
        require_outputs([given.out], [given.source])
    with reading_account(), file_progress():
        problem = lexfront.convert(given.source, given.out, **given.keywords_of(lexfront.load))
    _say_written(problem, given.out)
    return 0


def report(given: Given) -> int:
    from lexfront.outputs.result_reading import result_from

    source, out, is_page = given.result, given.out, given.out.suffix.lower() not in (".csv", ".xlsx", ".json")
    require_outputs([out], [source, *given.marks, *given.with_])
    if given.with_ and not is_page:
        raise InputError(f"{out}: --with draws a second front in a page, so --out must be an .html file")
    with file_progress():
        document = read_listing(source, "points")
        if isinstance(document, dict) and document.get("format") == COMPARISON_FORMAT:
            with located(str(source)):
                if given.points is not None:
                    raise InputError("is a comparison, and --points thins a front")
                if given.with_:
                    raise InputError("is a comparison, and --with goes beside a front")
                write_comparison_page(document, out)
        else:
            with located(str(source)):
                stored = front_of(result_from(document))
            if is_page:
                marked = [point for path in given.marks for point in lexfront.read_front(path)]
                stored.report(out, marked, points=given.points, with_=given.with_)
            else:
                stored.thin(given.points).save(out)
    say(f"Wrote {out}")
    return 0


def _say_written(problem: Problem, out: Path) -> None:
    say(f"Wrote {out}: {repr(problem).partition(': ')[2].rstrip('>')}")


def _prepared(given: Given) -> Problem:
    """The problem, once the outputs are known to be writable."""
    named = vars(given)
    inputs = [named[name] for name in ("source", "plan") if name in named]
    outputs = [named.get(name) for name in ("out", "report", "checkpoint")]
    require_outputs(outputs, [*inputs, *named.get("plans", ()), *named.get("with_", ())])
    with reading_account(), file_progress():
        return lexfront.load(given.source, **given.keywords_of(lexfront.load))


def _first_sought(problem: Problem, request: Request) -> tuple[str, float]:
    """The name of what a solve reports as it goes, and its sign."""
    asked, objectives = request.scalarisation, problem.objectives
    if request.concessions:  # Each of its solves has another main objective.
        return "signed level of this priority", 1.0
    alone = sum(map(bool, asked.weights)) == 1
    return objectives.names[asked.main] if alone else "weighted level", float(objectives.sign[asked.main])


def _open_ended(problem: Problem, clock: Clock) -> bool:
    """Whether the run has many fixed charges and no time limit."""
    return problem.variables.indicators.size > _MANY_INDICATORS and clock.deadline == math.inf


def _warn_if_hard(problem: Problem, settings: Settings, clock: Clock) -> None:
    if _open_ended(problem, clock) and not (settings.solve_time_limit or settings.mip_gap):
        say(
            "Note: proving so many fixed charges optimal can take hours. --time-limit 60 gives good plans sooner."
            " Ctrl-C stops the run, and keeps the best found so far."
        )


@contextmanager
def _saving(*files: tuple[Path | None, Callable[[Path], None]]) -> Iterator[None]:
    """Write the files, then let the block print. Neither a full disk nor a closed pipe costs the other's output."""
    written, failure = [], None
    for path, write in files:
        try:
            if path is not None:
                with file_progress():
                    written.append(f"Wrote {write_or_beside(path, write)}")
        except InputError as error:
            failure = error
    yield
    say(*written)
    if failure is not None:
        raise failure
