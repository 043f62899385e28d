import numpy as np
import pytest
from models import random_model

import lexfront
from lexfront import dominates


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
