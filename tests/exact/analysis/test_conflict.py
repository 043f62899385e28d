import lexfront


def test_an_infeasible_model_names_a_minimal_conflict():
    model = lexfront.Model()
    x, y, z = model.fuzzy("x"), model.fuzzy("y"), model.integer("z")
    model.minimize("cost", x)
    for name, comparison in {"a": x <= 9, "b": x + y >= 8, "c": z <= 4, "d": x <= z, "e": y >= 1, "f": y <= 3}.items():
        model.constrain(comparison, name)
    assert lexfront.solve(model).notes == ("These constraints cannot hold together: b, c, d and f.",)
    assert "not within the bound on delay" in lexfront.solve("mahajan-gupta", bounds={"delay": 100}).notes[0]
