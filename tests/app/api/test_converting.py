import shlex
from pathlib import Path

import pytest

import lexfront
from lexfront import InputError


def content(problem, path):
    """The model file's lines, but for the problem's name, which tables take from their file."""
    lexfront.save(problem, path)
    return path.read_text().replace(f'"name": "{problem.name}"', "", 1)


@pytest.mark.parametrize("out", ["net", "net.xlsx", "net.json"])
@pytest.mark.parametrize(
    "kind",
    [
        None,
        {"conveyances": 2, "fixed_charge": True},
        {"depots": 2, "products": 2, "fixed_charge": True, "geographic": True},
        {"products": 2, "conveyances": 2},
    ],
)
def test_a_network_reads_back_the_same(kind, out, tmp_path):
    problem = lexfront.load("mills") if kind is None else lexfront.generate(2, 3, **kind)
    lexfront.convert(problem, tmp_path / out)
    assert content(lexfront.load(tmp_path / out), tmp_path / "a.json") == content(problem, tmp_path / "b.json")


@pytest.mark.parametrize("out", ["net", "net.xlsx"])
def test_the_flags_that_it_names_restore_the_problem(cli, out):
    flags = "--maximize co2 --exact-demand --shortage --whole-units --order lexicographic --shape triangular"
    ran = cli("convert", "mills", *flags.split(), "--spread", "co2=5%,15%", "--spread", "supply=1%", "--out", out)
    assert ran.status == 0, ran.err
    again = next(line for line in ran.err.splitlines() if f"read {out} with" in line).partition(" with ")[2]
    assert cli("convert", out, *shlex.split(again), "--out", "a.json").status == 0
    cli("convert", "mills", *flags.split(), "--spread", "co2=5%,15%", "--spread", "supply=1%", "--out", "b.json")
    assert content(lexfront.load("a.json"), Path("c.json")) == content(lexfront.load("b.json"), Path("d.json"))


def test_what_tables_cannot_hold_is_refused(tmp_path):
    transport = {"matrix": [[1, 0], [0, 1], [1, 1]], "rhs": [5, 5, 8], "relations": ["<=", "<=", ">="]}
    for problem, cause in (
        ("mahajan-gupta", "the constraint 'S1'"),
        (lexfront.from_matrices([[1, 2]], [[2, 3]], [4]), "only a transportation network"),
        (lexfront.from_matrices([[1, 2]], constants=3, order="componentwise", **transport), "the objective 'z1'"),
    ):
        with pytest.raises(InputError, match=cause):
            lexfront.convert(problem, tmp_path / "net")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["net", "net.xlsx", "net.json"])
def test_the_input_is_never_overwritten(cli, name):
    lexfront.generate(2, 2, out=name)
    assert cli("convert", name, "--out", f"./{name}").status == 2
    with pytest.raises(InputError, match="read from there"):
        lexfront.convert(name, Path(name).resolve())


def test_one_constraint_is_counted_in_the_singular(cli):
    lexfront.save(lexfront.from_matrices([[1, 2]], [[2, 3]], [4]), "one.json")
    assert "2 variables, 1 constraint;" in cli("convert", "one.json", "--out", "two.json").err
