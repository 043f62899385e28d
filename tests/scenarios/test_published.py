"""The paper's results, as recomputed with its misprints corrected."""

import json

import numpy as np
import pytest
from models import levels_of

import lexfront
from lexfront import TIFN, FuzzyNumber

WAYS = [{"formulation": "fast"}, {"formulation": "paper"}, {"solver": "cbc"}]

BOTH_GHOSH = [(5567.5, 772.95, 69.85), (5892, 776.8, 60)]

MAHAJAN_GUPTA = [
    (
        {"bounds": {"delay": "(256, 546, 763.875; 112, 546, 1161.75)"}},
        "(216.159, 344.159, 536.159; 122.159, 344.159, 774.159)",
        "(285.522, 505.203, 824.884; 121.841, 505.203, 1224.566)",
    ),
    *(
        ({"bounds": {"delay": delay}}, cost, delay)
        for cost, delay in [
            ("(226, 360.323, 568.323; 132, 360.323, 814.323)", "(256, 452.838, 744.838; 112, 452.838, 1105.68)"),
            (
                "(221.756, 349.756, 541.756; 127.756, 349.756, 779.756)",
                "(268.731, 477.218, 785.705; 116.244, 477.218, 1174.19)",
            ),
            (
                "(218.398, 346.398, 538.398; 124.398, 346.398, 776.398)",
                "(278.805, 494.009, 809.213; 119.602, 494.009, 1204.42)",
            ),
        ]
    ),
    ({}, "(216, 344, 536; 122, 344, 774)", "(286, 506, 826; 122, 506, 1226)"),
    ({"objective": "delay"}, "(242, 378, 586; 140, 378, 832)", "(248, 444, 736; 108, 444, 1088)"),
]

GHOSH = [
    (
        ["(1858, 3218, 5122; 1262, 3218, 6084)", "(280.3, 392.8, 531.8; 212.1, 392.8, 632.4)"],
        ["(1570, 2900, 4720; 1040, 2900, 5620)", "(280, 385, 525; 212, 385, 624)", "(18, 29, 53; 14, 29, 58)"],
    ),
    (
        ["(1410, 2740, 4530; 870, 2740, 5440)", "(279, 383, 523; 211, 383, 622)"],
        ["(1410, 2740, 4530; 870, 2740, 5440)", "(279, 383, 523; 211, 383, 622)", "(23, 34, 57; 19, 34, 62)"],
    ),
]


def assert_objectives(result, expected):
    assert result.status == "complete" and result[0].proven
    np.testing.assert_allclose(result.parameters[0], [TIFN(text).parameters for text in expected], rtol=0, atol=0.005)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("task", "cost", "delay"), MAHAJAN_GUPTA)
def test_section_5_1(task, cost, delay, way):
    assert_objectives(lexfront.solve("mahajan-gupta", **task, **way), [cost, delay])


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("bounds", "expected"), GHOSH)
def test_table_4(bounds, expected, way):
    named = dict(zip(["cost", "deterioration"], bounds, strict=True))
    assert_objectives(lexfront.solve("ghosh", "time", named, **way), expected)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("formulation", ["fast", "paper"])
@pytest.mark.parametrize("shape", ["lr-ifn", "pythagorean", "fermatean", "interval-valued", "interval-valued-ifn"])
def test_shapes_that_hold_tifns_give_the_same_tables(shape, formulation, tmp_path):
    (task, *section_5_1), (bounds, table_4) = MAHAJAN_GUPTA[0], GHOSH[0]
    timed = {"objective": "time", "bounds": dict(zip(["cost", "deterioration"], bounds, strict=True))}
    cases = [("mahajan-gupta", task, section_5_1), ("ghosh", timed, table_4)]
    for case, options, expected in cases if formulation == "fast" else cases[:1]:
        path = tmp_path / f"{case}.json"
        lexfront.save(case, path)
        path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | {"shape": shape}))
        result = lexfront.solve(path, **options, formulation=formulation)
        assert result[0].proven
        wanted = [FuzzyNumber(text, shape).parameters for text in expected]
        np.testing.assert_allclose(result.parameters[0], wanted, rtol=0, atol=0.005)


def test_the_published_constants_give_the_published_answer():
    task, *expected = MAHAJAN_GUPTA[0]
    assert_objectives(lexfront.solve("mahajan-gupta", **task, strict_gap=1e-4, big_l=1e4, big_m=1e4), expected)


def test_a_balanced_network_is_the_same_in_either_order():
    """Slacks that are each at least zero in a total order, and add up to zero, are all zero."""
    problem = lexfront.load("ghosh", order="lexicographic")
    supply, demand = problem.constraints.right.constant[:4].reshape(2, 2, -1).sum(axis=1)
    assert (supply == demand).all()
    assert levels_of(lexfront.front(problem, "complete", jobs=1)) == BOTH_GHOSH


@pytest.mark.slow
@pytest.mark.parametrize("method", ["hybrid", "complete"])
def test_the_ghosh_front_is_exhausted_promptly(method):
    result = lexfront.front("ghosh", method, solves=1000, jobs=1)
    assert (result.status, len(result), levels_of(result)) == ("complete", 2, BOTH_GHOSH)
    assert result.stats["solves"] < 25


@pytest.mark.parametrize("way", WAYS[:2])
def test_the_corners_of_mahajan_gupta(way):
    result = lexfront.front("mahajan-gupta", "complete", jobs=1, **way)
    corners = [(378, 560.5), (388, 510.5), (389, 509.5), (393, 506.5), (399, 503), (406, 499), (414, 494.5)]
    assert (result.status, levels_of(result)) == ("complete", corners)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["hybrid", "complete", "grid"])
def test_the_22_points_of_aneja_nair(method):
    points = [(143 + k, 265 - 5 * k) for k in range(14)] + [(156 + 4 * k, 200 - 5 * k) for k in range(1, 6)]
    result = lexfront.front("aneja-nair", method, jobs=1)
    assert levels_of(result) == [*points, (186, 171), (197, 169), (208, 167)]
    assert result.status == ("budget" if method == "grid" else "complete")
