"""What each command does. Each takes the command's parsed arguments and returns the exit status.

What only one command needs is imported by that command, so that the others start sooner.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import lexfront
from lexfront.api.front_class import front_of
from lexfront.api.points import Audit
from lexfront.api.requests import error_share, request_for
from lexfront.api.solve_and_front import clock_for, reading_within, search_front, solve_one
from lexfront.cli import display
from lexfront.cli.inputs import pairs, reading_from, real_pairs, require_outputs, settings_from
from lexfront.cli.live_status import standing
from lexfront.exact.clock import Clock
from lexfront.exact.errors import InputError, located
from lexfront.exact.fronts.single import Request
from lexfront.exact.linear.instance import Instance
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.settings import Settings, require_positive
from lexfront.exact.solving.offsets import centred
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.interrupts import cancelling
from lexfront.outputs.audit_file import write_audits
from lexfront.outputs.pages import write_comparison_page
from lexfront.results.comparison import FORMAT as COMPARISON_FORMAT
from lexfront.results.comparison import comparison_lines, table_for_people
from lexfront.results.keeping import thinned
from lexfront.scenarios.files.listings import read_listing
from lexfront.scenarios.files.writing import write_or_beside

Arguments = Mapping[str, Any]

_EXIT = {"infeasible": 1, "unbounded": 1, "failed": 3, "interrupted": 130}
_MANY_INDICATORS, _MANY_PLANS = 50, 1000


def solve(arguments: Arguments) -> int:
    settings = Settings(**settings_from(arguments))
    clock = clock_for(arguments["time_limit"])
    with reading_within(clock):
        problem = _prepared(arguments)
    priorities = {"priority": arguments["priority"], "concede": pairs("--concede", arguments["concede"])}
    request = request_for(problem, arguments["objective"], **_epsilon_and_lambda(arguments), **priorities)
    _warn_if_hard(problem, settings, clock)
    with cancelling(clock):  # Also while the result is written.
        with standing(None, _open_ended(problem, clock)) as shown:
            heard = clock.heard_by(partial(shown.plan, *_first_sought(problem, request)))
            result = solve_one(problem, request, settings, arguments["time_limit"], heard, arguments["jobs"])
        with _saving(result, arguments):
            for point in result:
                display.print_point(point)
            display.print_ending(result)
    return _EXIT.get(result.status, 0)


def front(arguments: Arguments) -> int:
    settings = Settings(**settings_from(arguments))
    options = Options(
        **{
            name: arguments[name]
            for name in ("method", "solves", "seed", "jobs", "time_limit", "checkpoint", "scheduler")
        },
        level_bounds=real_pairs("--level-bound", arguments["level_bound"]),
        max_error=error_share(arguments["max_error"]),
        local_search=arguments["local_search"],
    )
    clock = Clock().within(options.time_limit)
    with reading_within(clock):
        problem = _prepared(arguments)
    _warn_if_hard(problem, settings, clock)
    with cancelling(clock):  # Also while the result is written.
        with standing(options.ceiling, _open_ended(problem, clock)) as shown:
            heard = clock.heard_by(shown.running if _open_ended(problem, clock) else None)
            result = search_front(
                problem, settings, options, heard, shown.solves, shown.median_gap, arguments["points"]
            )
        with _saving(result, arguments):
            display.print_front(result)
    return _EXIT.get(result.status, 0)


def compare(arguments: Arguments) -> int:
    problem = _prepared(arguments)
    limits = {name: arguments[name] for name in ("solves", "time_limit", "reference_time", "seeds", "seed", "jobs")}
    limits["level_bounds"] = real_pairs("--level-bound", arguments["level_bound"])
    limits |= {"with_": arguments["with_"] or (), "encoding": arguments["encoding"]}
    with display.progress_bar(None) as bar:
        result = lexfront.compare(problem, progress=bar.show, **limits, **settings_from(arguments))
    with cancelling(Clock()), _saving(result, arguments):
        if result.methods:
            header, *rows = table_for_people(result.methods)
            display.print_table(header, rows, range(1, len(header)))
        display.tell("\n".join(comparison_lines(result.status, result.methods, result.settings, result.reference)))
        display.say(*result.notes)
    return _EXIT.get(result.status, 0)


def check(arguments: Arguments) -> int:
    from lexfront.exact.analysis.audit import Auditor
    from lexfront.hybrid.solvers import solver_for
    from lexfront.scenarios.formats.plan_file import read_plans

    require_positive("tolerance", arguments["tolerance"], zero=True)
    settings, problem, out = Settings(**settings_from(arguments)), _prepared(arguments), arguments["out"]
    if out is not None and out.suffix.lower() in (".csv", ".xlsx", ".html"):
        raise InputError(f"{out}: an audit is written as .json")
    with display.file_progress():
        plans, found = read_plans(problem, arguments["plan"], arguments["encoding"], arguments["point"]), []
    auditor = Auditor(problem, Instance(centred(problem), settings), solver_for, arguments["tolerance"])
    if len(plans) > _MANY_PLANS:
        display.say(f"Note: each of the {len(plans):,} plans takes a solve to check; --point N checks one.")
    with display.progress_bar(len(plans)) as bar:
        for done, plan in enumerate(plans):
            bar.show(f"checking plan {done + 1:,}", done)
            found.append(auditor.audit(plan, Clock()))
    audits = [Audit(problem, verdict) for verdict in found]
    try:
        if out is not None:
            write_or_beside(out, lambda path: write_audits(problem, found, path))
    finally:
        display.print_audits(audits)
    verdicts = {audit.verdict for audit in audits}
    if len(audits) > 1 and verdicts & {"infeasible", "dominated"} and arguments["plan"].suffix.lower() != ".json":
        display.say("Note: an export does not say which --maximize, --order and --ranking it was computed with.")
    plain = all((plan.values[:, 0] == plan.values[:, -1]).all() for plan in plans)
    if "infeasible" in verdicts and plain and problem.variables.fuzzy.any():
        display.say("Note: plain amounts seldom fit fuzzy data. --likely checks them against the likely values.")
    return 1 if verdicts & {"infeasible", "dominated"} else 3 if "undecided" in verdicts else 0


def dispatch(arguments: Arguments) -> int:
    from lexfront.api.dispatching import NoShipments, dispatched, one_plan
    from lexfront.cli.dispatch_display import print_dispatch
    from lexfront.outputs.dispatch_files import require_dispatch_file, write_dispatch
    from lexfront.scenarios.operating.actual import read_actual
    from lexfront.scenarios.tables.choices import Choices

    clock, reading, out, actual = (
        clock_for(arguments["time_limit"]),
        reading_from(arguments),
        arguments["out"],
        arguments["actual"],
    )
    if out is not None:
        require_dispatch_file(out)
        require_outputs([out], [actual] if actual else [])
    problem = _prepared(arguments)
    choices = Choices(*(reading[name] for name in ("objectives", "column", "sheet", "sum", "per_km")))
    with display.file_progress():
        chosen = one_plan(problem, arguments["plan"], arguments["point"], arguments["encoding"])
        known = read_actual(problem, actual or {}, arguments["encoding"], choices)
    try:
        with cancelling(clock), display.progress_bar(None) as bar:
            bar.show("solving")
            found = dispatched(problem, chosen, known, arguments["any_route"], clock)
    except NoShipments as error:
        display.say("Interrupted." if clock.cancelled.is_set() else f"Error: {error}")
        return _EXIT["interrupted"] if clock.cancelled.is_set() else _EXIT.get(error.status, _EXIT["failed"])
    try:
        written = [f"Wrote {write_or_beside(out, partial(write_dispatch, found))}"] if out else []
    finally:
        print_dispatch(found)
    display.say(*written)
    return _EXIT["interrupted"] * clock.cancelled.is_set()


def compromise(arguments: Arguments) -> int:
    from lexfront.api.compromises import METHODS as RIVAL_METHODS

    problem, settings = _prepared(arguments), settings_from(arguments)
    options = Options(solves=arguments["solves"], jobs=arguments["jobs"])
    goals = real_pairs("--goal", arguments["goal"])
    with display.progress_bar(None) as bar:
        bar.show("solving")
        result = lexfront.compromise(
            problem, arguments["method"] or RIVAL_METHODS, goals=goals, hesitation=arguments["hesitation"], **settings
        )

    def report(path: Path) -> None:
        with display.progress_bar(options.ceiling) as bar:
            whole = search_front(problem, Settings(**settings), options, Clock(), bar.solves)
        whole.report(path, result)

    with _saving(result, arguments, report):
        for point in result:
            assert point.audit is not None
            print(f"== {point.label} ==\n")
            display.print_table(["variable", "value"], list(point.variables.items()))
            display.print_audit(point.audit)
            print()
        display.print_ending(result)
    return _EXIT.get(result.status, 0)


def stress(arguments: Arguments) -> int:
    from lexfront.api.stressing import Entrants, Stress, StressOptions
    from lexfront.cli.stress_display import print_findings

    options = StressOptions(**{name: arguments[name] for name in StressOptions.__annotations__})
    clock, files = clock_for(options.time_limit), [*arguments["plans"], *(arguments["with_"] or ())]
    with reading_within(clock):
        problem = _prepared({**arguments, "with_": files})
        with display.file_progress():
            entrants = Entrants.of(problem, files, options, arguments["encoding"])
    with cancelling(clock):  # Also while the result is written.
        with display.progress_bar(options.draws) as bar:
            findings = entrants.tested(clock, lambda done: bar.show(f"{done:,} of {options.draws:,} draws", done))
        with _saving(Stress(findings), arguments):
            print_findings(findings)
    return _EXIT.get(findings.status, 0)


def export(arguments: Arguments) -> int:
    problem, out = _prepared(arguments), arguments["out"]
    lexfront.export(problem, out, arguments["objective"], **_epsilon_and_lambda(arguments), **settings_from(arguments))
    display.say(f"Wrote {out}")
    return 0


def generate(arguments: Arguments) -> int:
    if arguments["out"].suffix.lower() in (".json", ".xlsx"):
        require_outputs([arguments["out"]], [])
    with display.file_progress():
        problem = lexfront.generate(**arguments)
    _say_written(problem, arguments["out"])
    return 0


def convert(arguments: Arguments) -> int:
    if arguments["out"].suffix.lower() in (".json", ".xlsx"):
        require_outputs([arguments["out"]], [arguments["problem"]])
    with display.reading_account(), display.file_progress():
        problem = lexfront.convert(arguments["problem"], arguments["out"], **reading_from(arguments))
    _say_written(problem, arguments["out"])
    return 0


def report(arguments: Arguments) -> int:
    from lexfront.outputs.result_reading import result_from

    source, out, marks = arguments["result"], arguments["out"], arguments["mark"] or []
    others, is_page = arguments["with_"] or [], out.suffix.lower() not in (".csv", ".xlsx", ".json")
    require_outputs([out], [source, *marks, *others])
    if others and not is_page:
        raise InputError(f"{out}: --with draws a second front in a page, so --out must be an .html file")
    with display.file_progress():
        document = read_listing(source, "points")
        if isinstance(document, dict) and document.get("format") == COMPARISON_FORMAT:
            if arguments["points"] is not None:
                raise InputError(f"{source}: is a comparison, and --points thins a front")
            if others:
                raise InputError(f"{source}: is a comparison, and --with goes beside a front")
            with located(str(source)):
                write_comparison_page(document, out)
        else:
            with located(str(source)):
                stored = result_from(document)
            if is_page:
                marked = [point for path in marks for point in lexfront.read_front(path)]
                front_of(stored).report(out, marked, points=arguments["points"], with_=others)
            else:
                front_of(thinned(stored, arguments["points"])).save(out)
    display.say(f"Wrote {out}")
    return 0


def _say_written(problem: Problem, out: Path) -> None:
    display.say(f"Wrote {out}: {repr(problem).partition(': ')[2].rstrip('>')}")


def _prepared(arguments: Arguments) -> Problem:
    """The problem, once the outputs are known to be writable."""
    outputs = [arguments.get(name) for name in ("out", "report", "checkpoint")]
    inputs = [arguments[name] for name in ("problem", "plan") if name in arguments]
    require_outputs(outputs, [*inputs, *(arguments.get("with_") or ())])
    with display.reading_account(), display.file_progress():
        return lexfront.load(arguments["problem"], **reading_from(arguments))


def _epsilon_and_lambda(arguments: Arguments) -> dict[str, Any]:
    return {
        "bounds": pairs("--bound", arguments["bound"]),
        "weights": real_pairs("--weight", arguments["weight"]),
        "level_bounds": real_pairs("--level-bound", arguments["level_bound"]),
    }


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
        display.say(
            "Note: proving so many fixed charges optimal can take hours. --time-limit 60 gives good plans sooner."
            " Ctrl-C stops the run, and keeps the best found so far."
        )


@contextmanager
def _saving(
    result: "lexfront.Front | lexfront.Comparison | lexfront.Stress",
    arguments: Arguments,
    report: Callable[[Path], None] | None = None,
) -> Iterator[None]:
    """Write the files, then let the block print. Neither a full disk nor a closed pipe costs the other's output."""
    written, failure = [], None
    for path, write in ((arguments["out"], result.save), (arguments.get("report"), report or result.report)):
        try:
            if path is not None:
                with display.file_progress():
                    written.append(f"Wrote {write_or_beside(path, write)}")
        except InputError as error:
            failure = error
    yield
    display.say(*written)
    if failure is not None:
        raise failure
