import lexfront


def test_a_mixed_front_prints_its_segments(cli):
    """Paying 3 lets x rise from 0 to 4, at 1 for each unit. At x = 0 that is dominated by not paying."""
    problem = lexfront.from_matrices(
        [[1, 3], [-1, 0]], [[1, -4]], [0], upper=[4, 1], integer=[False, True], objective_names=["cost", "loss"]
    )
    lexfront.save(problem, "mixed.json")
    printed = " ".join(cli("front", "mixed.json", "--method", "complete", "--jobs", "1").out.split())
    assert "segment from cost, loss to" in printed
    assert "1 3, 0 (open) 7, -4" in printed
