import pytest
from models import least_cost_level, levels_of, same_front

import lexfront
from lexfront import Model


def test_200_solves_give_a_dense_front_of_optimal_points():
    problem = lexfront.generate(12, 12, objectives=3, seed=7)
    front = lexfront.front(problem, jobs=1)
    assert front.stats["solves"] == 200 and len(levels_of(front)) >= 150
    for cost, *others in front.levels[::12]:
        assert least_cost_level(problem, others) == pytest.approx(cost, rel=1e-7)


def test_the_seed_matters():
    assert not same_front(*(lexfront.front("demo", solves=20, seed=seed, jobs=1) for seed in (0, 1)))


@pytest.mark.parametrize("kind", ["binary", "continuous"])
def test_the_hybrid_reaches_trade_offs_at_equal_levels(kind):
    """The middle two choices both have the levels (5, 5), and differ in their modal values."""
    low, high = "(3, 4, 9)", "(1, 6, 7)"
    choices = [(0, 20), (low, high), (high, low), (20, 0)]
    model = Model()
    picks = [getattr(model, kind)(f"x{i}") for i in range(4)]
    model.constrain(sum(picks) == 1)
    for r in range(2):
        model.minimize(f"z{r}", sum(choice[r] * pick for choice, pick in zip(choices, picks, strict=True)))

    hybrid = lexfront.front(model, jobs=1)
    assert len(hybrid) > len(levels_of(hybrid))
    assert all(lexfront.check(model, point).dominated is False for point in hybrid[::20])
    if kind == "binary":
        assert hybrid.parameters[:, :, 2].tolist() == [[0, 20], [4, 6], [6, 4], [20, 0]]
        assert lexfront.front(model, "complete", jobs=1).levels.tolist() == [[0, 20], [5, 5], [20, 0]]
