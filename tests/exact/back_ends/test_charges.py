import lexfront


def test_a_time_limit_returns_unproven_plans_with_valid_gaps(hard):
    result = lexfront.solve(hard, weights={"time": 1}, time_limit=3)
    assert result.status == "time_limit" and not result[0].proven and 0 < result[0].gap < 0.6
    quick = lexfront.solve(hard, weights={"time": 1}, solve_time_limit=1)
    assert quick.levels.sum() * (1 - quick[0].gap) <= result.levels.sum()
    assert lexfront.check(hard, result[0], solve_time_limit=0.2).verdict in ("undecided", "dominated")


def test_a_time_limit_leaves_a_plan_under_lexicographic_rows_too(hard):
    (point,) = lexfront.solve(lexfront.load(hard, order="lexicographic"), time_limit=3)
    assert not point.proven and 0 < point.gap < 1


def test_the_fixed_charge_bound_is_below_the_proven_optimum():
    problem = lexfront.generate(6, 6, fixed_charge=True, shape="triangular", seed=2)
    exact, rough = lexfront.solve(problem), lexfront.solve(problem, mip_gap=0.5)
    value, best = (result.levels[0] @ [1, 0.01] for result in (rough, exact))
    assert exact[0].proven and not rough[0].proven
    assert value * (1 - rough[0].gap) <= best <= value + 1e-6


def test_a_wide_gap_ends_the_fixed_charge_search_at_once(hard, monkeypatch):
    monkeypatch.setattr("lexfront.exact.back_ends.charges.solver.solve_mip", None)
    result = lexfront.front(hard, solves=10, mip_gap=0.9, jobs=1)
    assert result.stats["failed"] == 0 and len(result) > 2 and all(0 < point.gap <= 0.9 for point in result)
