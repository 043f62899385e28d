import json
from decimal import Decimal

import numpy as np
import pytest

import lexfront
from lexfront import InputError, InputWarning


def crisp(shape="tifn", relation=">="):
    return lexfront.from_matrices(
        [[0.3, -7, 0], [1, 1, 1]],
        [[1, 1, 0], [0, 1, 1], [1, 0, -1]],
        [20, 50, 0],
        relations=[relation, "<=", "<="],
        constants=[5, 0],
        objective_names=["Cost", "time"],
        constraint_names=["need[1]", "need[2]", "balance"],
        shape=shape,
    )


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("tifn", [-7.7, -7.7, -7, -5.6, -5.6]),
        ("triangular", [-7.7, -7, -5.6]),
        ("lr-ifn", [-7.7, -7.7, -7, -5.6, -5.6]),
        ("interval-valued-ifn", [-7.7] * 4 + [-7] + [-5.6] * 4),
        ("trapezoidal", [-7.7, -7, -7, -5.6]),
        ("trapezoidal-ifn", [-7.7, -7.7, -7, -7, -7, -7, -5.6, -5.6]),
    ],
)
def test_a_negative_coefficient_spreads_by_its_size(shape, expected):
    source = crisp(shape)
    forms = lexfront.load(source, spread={"cost": "10%,20%"}).objectives.forms
    assert forms.coefficient[1].tolist() == expected
    assert (forms.coefficient[2:] == 1).all()
    assert (forms.constant[0] == 5).all()
    assert (source.objectives.forms.coefficient[1] == -7).all()


def test_the_ends_are_the_decimals_that_a_person_would_write():
    rng = np.random.default_rng(0)
    values = [
        Decimal(int(n)).scaleb(int(e))
        for n, e in zip(rng.integers(-9999, 9999, 500) | 1, rng.integers(-9, 9, 500), strict=True)
    ]
    problem = lexfront.from_matrices([list(map(float, values))], shape="triangular")
    found = lexfront.load(problem, spread={"z1": "7%,12.5%"}).objectives.forms.coefficient
    shares = (Decimal("-0.07"), 0, Decimal("0.125"))
    assert found.tolist() == [[float(c + share * abs(c)) for share in shares] for c in values]


def test_a_full_name_overrides_a_pattern_and_brackets_are_plain_text():
    problem = lexfront.load(crisp("triangular"), spread={"need[2]": (0, 0.5), "need[*]": 0.1})
    assert problem.constraints.right.constant.tolist() == [[18, 20, 22], [50, 50, 75], [0, 0, 0]]


@pytest.mark.parametrize(
    ("spread", "cause"),
    [
        ({"tme": "10%"}, "did you mean 'time'"),
        ({"x*": "10%"}, "unknown objective or constraint"),
        ({"time": "10"}, "not a percentage"),
        ({"time": "-1%"}, "not a percentage"),
        ({"time": 10}, "from 0 to 1"),
        ({"time": "1%,2%,3%"}, "one share or two"),
        ({"need*": "10%"}, r"equality 'need\[1\]' unsatisfiable"),
        ("time=10%", "maps names to shares"),
    ],
)
def test_bad_spreads_are_refused(spread, cause):
    with pytest.raises(InputError, match=cause):
        lexfront.load(crisp(relation="="), spread=spread)


def test_fuzzy_data_are_refused_and_zeros_pointed_out():
    with pytest.raises(InputError, match="'cost' are fuzzy already"):
        lexfront.load("mills", spread={"c*": "5%"})
    with pytest.warns(InputWarning, match="changes nothing"):
        lexfront.load(crisp(), spread={"balance": "5%"})


def test_spread_tables_equal_tables_written_fuzzy(cli, tmp_path):
    for folder, cost, demand in (("a", "0.3", "20"), ("b", '"(0.27, 0.3, 0.36)"', '"(19, 20, 21)"')):
        (tmp_path / folder / "net").mkdir(parents=True)
        for name, text in (
            ("routes", f"source,destination,cost,time\nA,X,{cost},2\nB,X,0,5"),
            ("supply", "source,amount\nA,15\nB,15"),
            ("demand", f"destination,amount\nX,{demand}"),
        ):
            (tmp_path / folder / "net" / f"{name}.csv").write_text(text)
    spreads = ("--spread", "cost=10%,20%", "--spread", "demand=5%")
    assert cli("convert", "a/net", *spreads, "--shortage", "--out", "a.json").status == 0
    assert cli("convert", "b/net", "--shortage", "--out", "b.json").status == 0
    assert json.loads((tmp_path / "a.json").read_text()) == json.loads((tmp_path / "b.json").read_text())


@pytest.mark.parametrize(
    ("order", "spread", "most"),
    [("componentwise", "10%", 90), ("lexicographic", "10%,32%", 105), ("lexicographic", "10%", 99)],
)
def test_what_a_fuzzy_limit_allows_a_crisp_variable(order, spread, most):
    problem = lexfront.from_matrices([[1]], [[1]], [100], senses="max", integer=True, order=order)
    assert lexfront.solve(lexfront.load(problem, spread={"c1": spread}), jobs=1)[0].levels["z1"] == most
