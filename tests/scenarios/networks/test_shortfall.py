import lexfront


def test_an_infeasible_network_is_explained():
    routes = {route: {"cost": 1} for route in [("A", "X"), ("A", "Y"), ("B", "Z")]}
    result = lexfront.solve(
        lexfront.transportation({"A": 10, "B": 99}, {"X": "(2, 4, 6; 1, 4, 9)", "Y": 3, "Z": 5}, routes)
    )
    assert result.status == "infeasible"
    assert result.notes[:1] == (
        "In parameter ā2, the demand of X and Y is 12 in all, but with the supply of A at most 10 can arrive: 2 short.",
    )
    assert "--shortage" in result.notes[-1]
    solid = lexfront.transportation({"A": 10}, {"X": 8}, {("A", "X", "van"): {"cost": 1}}, {"van": 5})
    assert "the capacity of van at most 5" in lexfront.front(solid, jobs=1).notes[0]
    cut_off = lexfront.transportation({"A": 10}, {"X": 1, "Y": 2}, {("A", "X"): {"cost": 1}})
    assert lexfront.solve(cut_off).notes[:1] == ("The demand of Y is 2, but no route leads there.",)
