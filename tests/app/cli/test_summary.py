"""Each sentence of a summary is said just when it is true."""

from dataclasses import replace

import pytest

import lexfront
from lexfront.results.summary import summary_of

PROVEN, MORE, BOUND = "All are proven Pareto optimal", "may have more points", "worse by at most"


@pytest.fixture(scope="module")
def line():
    """Its front is the ten whole points on x + y = 9."""
    return lexfront.from_matrices([[1, 0], [0, 1]], [[-1, -1]], [-9], upper=[9, 9], integer=[True, True])


@pytest.fixture(scope="module")
def whole(line):
    return lexfront.front(line, "complete", jobs=1)


@pytest.fixture(scope="module")
def sample(line):
    return lexfront.front(line, solves=4, jobs=1)


def said(front, **changes):
    return summary_of(replace(front, **changes))


def test_a_complete_front_needs_nothing_more(whole):
    text = said(whole)
    assert text.startswith("Found 10 points") and text.endswith(f"the front is complete. {PROVEN}.")


def test_a_sample_says_why_it_stopped_and_how_to_go_on(sample, tmp_path):
    assert all(part in said(sample) for part in ("all the solves it was allowed", MORE, PROVEN, BOUND, "--solves 8"))
    assert "solves=8" in repr(sample)
    sample.save(tmp_path / "front.json")
    assert said(lexfront.read_front(tmp_path / "front.json")) == said(sample)


def test_a_front_that_lost_points_does_not_blame_the_search(whole, sample):
    for front in (whole.thin(4), whole.thin(6).thin(4), whole.within({whole.problem.objectives.names[0]: 3})):
        assert said(front).startswith("Kept 4 of") and "was complete" in said(front) and MORE not in said(front)
    assert BOUND in said(whole.thin(4)) and "--points" in said(whole.thin(4))
    assert MORE in said(sample.thin(2))


def test_a_search_that_ends_early_does_not_blame_its_solves(line, sample):
    assert "allowed" not in said(sample, settings={"method": "grid", "solves": 200})
    assert "reached the accuracy" in said(lexfront.front(line, max_error=0.4, jobs=1))


@pytest.mark.parametrize(("bound", "words"), [(0.0881, "8.9%"), (0.985, "99%"), (0.995, ""), (5.7, ""), (None, "")])
def test_a_bound_is_rounded_up_and_given_only_if_it_tells_something(sample, bound, words):
    text = said(sample, error_bound=bound)
    assert f"{BOUND} {words} of" in text if words else "%" not in text and "Too little is proven" in text


def test_unproven_points_are_counted_and_make_no_front_complete(whole):
    first, *rest = whole
    text = said(whole, points=(lexfront.Point(whole.problem, replace(first.solved, proven=False)), *rest))
    assert "1 of them is feasible, but not proven" in text and "complete" not in text and PROVEN not in text


@pytest.mark.parametrize(
    ("status", "cause", "remedy"),
    [
        ("time_limit", "A time limit", "raise --solve-time-limit."),
        ("interrupted", "Ctrl-C", "--checkpoint"),
        ("infeasible", "No plan meets", "ease a constraint"),
        ("unbounded", "without limit", "missing constraint"),
        ("failed", "A failure", "other units"),
    ],
)
def test_a_mishap_has_its_cause_and_a_remedy(sample, status, cause, remedy):
    text = said(sample, status=status, points=(), settings={"method": "hybrid", "solve_time_limit": 1.0})
    assert text.startswith("Found no point") and cause in text and remedy in text and "proven" not in text


def test_a_weight_of_zero_proves_no_pareto_optimality(line):
    assert "proven Pareto optimal" in said(lexfront.solve(line))
    assert "Pareto" not in said(lexfront.solve(line, weights={line.objectives.names[1]: 0}))


@pytest.mark.parametrize("command", ["check", "dispatch", "stress"])
def test_a_plan_of_another_problem_gets_no_warning_about_flags(cli, command):
    cli("solve", "mahajan-gupta", "--out", "plan.json")
    ran = cli(command, "demo", "plan.json")
    assert ran.status == 2 and "unknown variable" in ran.err and "computed with" not in ran.err


def test_only_a_flag_that_differs_is_warned_of(cli):
    for size in (2, 3):
        lexfront.generate(size, size, out=f"{size}.json")
    cli("solve", "2.json", "--out", "plan.json")
    larger = cli("check", "3.json", "plan.json")
    assert larger.status == 1 and "computed with" not in larger.err
    assert "another --order than" in cli("check", "2.json", "plan.json", "--order", "lexicographic").err


@pytest.mark.parametrize(
    ("x1", "words"),
    [(3, "is infeasible: it breaks 1 rule (c1)."), (4, "is feasible and Pareto optimal"), (5, "but dominated")],
)
def test_an_audit_reads_as_its_verdict(line, x1, words):
    assert words in repr(lexfront.check(line, {"x1": x1, "x2": 5}))
