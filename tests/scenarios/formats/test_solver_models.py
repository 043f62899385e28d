"""Models in the files of other solvers. Random ones are written by HiGHS, by PuLP, and here in each dialect."""

import gzip
import random
import re
import warnings
from dataclasses import dataclass
from math import inf
from pathlib import Path

import highspy
import numpy as np
import pulp
import pytest

import lexfront
from lexfront.exact.errors import InputError, InputWarning
from lexfront.exact.size_limits import LIMITS

pytestmark = pytest.mark.usefixtures("cli")


@dataclass
class Crisp:
    sign: int
    costs: np.ndarray
    constants: np.ndarray
    matrix: np.ndarray
    rows: list
    bounds: list
    integer: list


def drawn(seed, *, objectives=3, ranges=True, integers=True, constants=True):
    rng = random.Random(seed)

    def numbers(*shape):
        pool = [0, 0, 1, -1, 7, -2.5, 0.1, 1e-5, -3e8, 123.456]
        return np.reshape(rng.choices(pool, k=int(np.prod(shape))), shape).astype(float)

    width, height = rng.randint(1, 6), rng.randint(1, 5)
    matrix = numbers(height, width)
    matrix[0], matrix[:, 0] = 2, 3
    rows = [(-inf, 4.5), (-2, inf), (0, 0), (3, 3), (-inf, -1), (0, inf)] + [(-1.5, 6), (-8, -2)] * ranges
    bounds = [(0, inf), (-inf, inf), (-inf, -2), (-inf, 3), (-4, inf), (-5, -1), (2, 2), (0, 1), (1, 9)]
    return Crisp(
        rng.choice([1, -1]),
        numbers(objectives, width),
        numbers(objectives) * constants,
        matrix,
        rng.choices(rows, k=height),
        rng.choices(bounds, k=width),
        [integers and rng.random() < 0.5 for _ in range(width)],
    )


def in_python(crisp):
    model = lexfront.Model()
    variables = [
        (model.integer if whole else model.continuous)(
            f"x{j + 1}", lower=None if low == -inf else low, upper=None if high == inf else high
        )
        for j, (whole, (low, high)) in enumerate(zip(crisp.integer, crisp.bounds, strict=True))
    ]

    def form(row):
        return sum(float(factor) * variable for factor, variable in zip(row, variables, strict=True))

    for r, (row, constant) in enumerate(zip(crisp.costs, crisp.constants, strict=True)):
        (model.minimize if crisp.sign > 0 else model.maximize)(f"z{r + 1}", form(row) + float(constant))
    for row, (low, high) in zip(crisp.matrix, crisp.rows, strict=True):
        if low == high:
            model.constrain(form(row) == low)
        if -inf < low < high:
            model.constrain(form(row) >= low)
        if low < high < inf:
            model.constrain(form(row) <= high)
    return model.build()


def content(problem):
    """All that the problem means, whatever its rows are called and whatever the order of its columns."""
    variables, constraints = problem.variables, problem.constraints
    order = np.argsort(variables.names)

    def dense(forms):
        table = np.zeros((len(forms.constant), order.size))
        np.add.at(table, (forms.row, forms.variable), forms.coefficient[:, 0])
        return np.column_stack([table[:, order], forms.constant])

    columns = np.column_stack([variables.lower, variables.upper, variables.integer])[order]
    rows = np.column_stack([dense(constraints.left) - dense(constraints.right), constraints.relation])
    return (
        columns.tolist(),
        dense(problem.objectives.forms).tolist(),
        problem.objectives.sign.tolist(),
        sorted(rows.tolist()),
    )


def as_lp(crisp):
    def form(row):
        return "\n  ".join(f"{value:+} x{j + 1}" for j, value in enumerate(row))

    lines = ["\\ a comment", ("Minimize" if crisp.sign > 0 else "MAXIMIZE") + " multi-objectives"]
    for r, (row, constant) in enumerate(zip(crisp.costs, crisp.constants, strict=True)):
        lines += [f" z{r + 1}: Priority={-r} Weight=1 AbsTol=1e-06 RelTol=0", f"  {form(row)} {constant:+}"]
    lines.append("Subject To")
    lines += [
        f" {low} <= {form(row)} <= {high} \\ End" for row, (low, high) in zip(crisp.matrix, crisp.rows, strict=True)
    ]
    lines += ["Bounds", *(f" {high} >= x{j + 1} >= {low}" for j, (low, high) in enumerate(crisp.bounds)), "Generals"]
    return "\n".join([*lines, *(f" x{j + 1}" for j in np.flatnonzero(crisp.integer)), "End\n"])


def as_mps(crisp, attributes=" 2 1 0 0"):
    lines = ["* a comment", "NAME random", "OBJSENSE", " MIN" if crisp.sign > 0 else " MAX", "ROWS"]
    lines += [f" N z{r + 1}{attributes}" for r in range(len(crisp.costs))]
    sides, ranges = [f" b z{r + 1} {-constant}" for r, constant in enumerate(crisp.constants)], []
    for i, (low, high) in enumerate(crisp.rows):
        ranged = -inf < low < high < inf
        kind = "LGEE"[(i + len(crisp.bounds)) % 4] if ranged else "E" if low == high else "L" if high < inf else "G"
        from_top = kind == "L" or (kind == "E" and i % 2)
        lines.append(f" {kind} r{i}")
        sides.append(f" b r{i} {high if from_top else low}")
        ranges += [f" w r{i} {low - high if from_top else high - low}"] * ranged
    lines.append("COLUMNS")
    for j, whole in enumerate(crisp.integer):
        entries = [f" x{j + 1} z{r + 1} {value}" for r, value in enumerate(crisp.costs[:, j])]
        entries += [f"\tx{j + 1}\tr{i}\t{value}" for i, value in enumerate(crisp.matrix[:, j]) if value]
        lines += [" m 'MARKER' 'INTORG'", *entries, " m 'MARKER' 'INTEND'"] if whole else entries
    lines += ["RHS", *sides, "RANGES", *ranges, "BOUNDS"]
    for j, (low, high) in enumerate(crisp.bounds):
        lines += [f" MI s x{j + 1}" if low == -inf else f" LO s x{j + 1} {low}", f" UP s x{j + 1} {min(high, 1e30)}"]
    return "\n".join([*lines, "ENDATA\n"])


def as_vlp(crisp):
    def limits(low, high):
        kind = "s" if low == high else "fuld"[2 * (low > -inf) + (high < inf)]
        return " ".join([kind, *(str(end) for end in sorted({low, high}) if abs(end) < inf)])

    counts = *crisp.matrix.shape, np.count_nonzero(crisp.matrix), len(crisp.costs), np.count_nonzero(crisp.costs)
    lines = ["c a comment", f"p vlp {'min' if crisp.sign > 0 else 'max'} {' '.join(map(str, counts))}"]
    for kind, table in (("a", crisp.matrix), ("o", crisp.costs)):
        lines += [f"{kind} {i + 1} {j + 1} {table[i, j]}" for i, j in np.argwhere(table)]
    for kind, pairs in (("i", crisp.rows), ("j", crisp.bounds)):
        lines += [f"{kind} {i + 1} {limits(*pair)}" for i, pair in enumerate(pairs)]
    return "\n".join([*lines, "e\n"])


DIALECTS = {"lp": as_lp, "mps": as_mps, "mop": lambda crisp: as_mps(crisp, ""), "vlp": as_vlp}


def loaded(name, text, **keywords):
    Path(name).write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
    return lexfront.load(name, **keywords)


@pytest.mark.parametrize("suffix", DIALECTS)
def test_random_models_read_back(suffix):
    for seed in range(40):
        crisp = drawn(seed, integers=suffix != "vlp", constants=suffix != "vlp")
        text = DIALECTS[suffix](crisp).replace("\n", ["\n", "\r\n", "\r"][seed % 3])
        problem = loaded(f"m.{suffix}" + ".gz" * (seed % 2), text)
        assert content(problem) == content(in_python(crisp)) and not problem.disjunctive


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_files_by_highs(name):
    for seed in range(40):
        crisp, highs = drawn(seed, objectives=1), highspy.Highs()
        highs.silent()
        for j, (bounds, cost, whole) in enumerate(zip(crisp.bounds, crisp.costs[0], crisp.integer, strict=True)):
            highs.addVariable(*bounds, cost, highspy.HighsVarType(int(whole)), f"x{j + 1}")
        for i, (row, limits) in enumerate(zip(crisp.matrix, crisp.rows, strict=True)):
            highs.addRow(*limits, np.count_nonzero(row), np.flatnonzero(row), row[row != 0])
            highs.passRowName(i, f"r{i}")
        highs.changeObjectiveOffset(crisp.constants[0])
        highs.changeObjectiveSense(highspy.ObjSense(crisp.sign))
        highs.writeModel(name)
        assert content(lexfront.load(name)) == content(in_python(crisp))


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_files_by_pulp(name):
    for seed in range(40):
        crisp = drawn(seed, objectives=1, ranges=False, constants=False)
        crisp.costs[0, 0] = 4
        model = pulp.LpProblem("random", pulp.LpMinimize if crisp.sign > 0 else pulp.LpMaximize)
        declare = getattr(model, "add_variable", pulp.LpVariable)
        variables = [
            declare(
                f"x{j + 1}", *(end if abs(end) < inf else None for end in ends), "Integer" if whole else "Continuous"
            )
            for j, (ends, whole) in enumerate(zip(crisp.bounds, crisp.integer, strict=True))
        ]
        goal, *forms = (
            pulp.lpSum(float(a) * x for a, x in zip(row, variables, strict=True) if a)
            for row in [*crisp.costs, *crisp.matrix]
        )
        model += goal
        for form, (low, high) in zip(forms, crisp.rows, strict=True):
            model += form == low if low == high else form <= high if high < inf else form >= low
        (model.writeLP if name == "m.lp" else model.writeMPS)(name)
        assert content(lexfront.load(name)) == content(in_python(crisp))


@pytest.mark.parametrize("suffix", DIALECTS)
def test_each_dialect_gives_the_front(suffix):
    costs, matrix = np.array([[3.0, 1], [-1, 2]]), np.array([[1.0, 1], [2, 1]])
    crisp = Crisp(-1, costs, np.zeros(2), matrix, [(1, 4), (-inf, 6)], [(0, inf), (0, 3)], [False, False])
    front = lexfront.front(loaded(f"m.{suffix}", DIALECTS[suffix](crisp)), "complete", jobs=1)
    assert np.allclose([list(point.levels.values()) for point in front], [(9, -3), (8, 2), (6, 5), (3, 6)])


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_our_own_exports_are_read(cli, name):
    assert cli("export", "tied-levels", "--out", name).status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(name)
    highs.run()
    assert list(lexfront.solve(name)[0].levels.values()) == pytest.approx([highs.getObjectiveValue()])


SHARES = "Maximize multi-objectives\n a: {}\n  x\n b: {}\n  y\n c: {}\n  z\nst\n x + y + z <= 10\nbounds\n x <= 8\nEnd"


@pytest.mark.parametrize(
    ("attributes", "levels"),
    [
        (("Priority=1", "Priority=2", "Priority=0"), (0, 10, 0)),
        (("Priority=3", "Priority=1", "Priority=2"), (8, 0, 2)),
        (("Priority=3 AbsTol=6 Weight=2", "Priority=2", "Priority=1"), (5, 5, 0)),
        (("Priority=3 RelTol=0.25", "Priority=2", "Priority=1"), (6, 4, 0)),
        (("Priority=3 Weight=-1", "Priority=1", "Priority=2"), (0, 0, 10)),
        (("Weight=3", "Weight=1", "Weight=2"), (8, 0, 2)),
        (("Priority=1 Weight=3", "Priority=1 Weight=2", "Weight=50"), (8, 2, 0)),
        (("Priority=9 Weight=0", "Priority=1", ""), (0, 10, 0)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*reduced costs")
def test_priorities_are_the_default_and_are_saved(attributes, levels):
    lexfront.save(loaded("m.lp", SHARES.format(*attributes)), "m.json")
    for name in ("m.lp", "m.json"):
        assert tuple(lexfront.solve(name)[0].levels.values()) == pytest.approx(levels, abs=1e-6)
    assert lexfront.solve("m.lp", priority="c")[0].levels["c"] == pytest.approx(10)


def test_equal_priorities_are_blended_before_the_next(cli):
    text = SHARES.format("Priority=1 Weight=3", "Priority=1 Weight=2", "").replace("x + y + z", "2 x + y + z")
    result = lexfront.solve(loaded("m.lp", text))
    assert tuple(result[0].levels.values()) == pytest.approx((0, 10, 0), abs=1e-6)
    result.save("r.json")
    assert cli("report", "r.json", "--out", "r.html").status == 0


def test_an_objective_row_takes_the_sense_of_the_file():
    text = "Max multi-objectives\n a: Weight=-1\n x\nst\n b: 1 <= 2 x + y <= 3\n x + y <= 4\n y - x <= 0\nEnd"
    front = lexfront.front(loaded("m.lp", text, objective_row="b"), "complete", jobs=1)
    assert np.allclose([list(point.levels.values()) for point in front], [(0, 0), (2, 6), (4, 8)])
    with pytest.raises(InputError, match="unknown constraint 'd'"):
        lexfront.load("m.lp", objective_row="d")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.lp", "Min\n z: x\nst\n r: x >= {}\nBounds\n 3 <= x <= 9\nSemi-continuous\n x\nEnd"),
        ("m.mps", "ROWS\n N z\n G r\nCOLUMNS\n x z 1 r 1\nRHS\n r {}\nBOUNDS\n LO x 3\n SC x 9\nENDATA"),
    ],
)
def test_semi_continuous_variables(name, text):
    found = [[p.levels["z"] for p in lexfront.solve(loaded(name, text.format(least)))] for least in (-1, 1, 4.5, 10)]
    assert found == [[0], [3], [4.5], []]


def test_fixed_mps_with_spaces_and_customary_bounds():
    text = """NAME          OLD
ROWS
 N  MY COST
 L  LIM 1
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    X ONE     MY COST            1.0   LIM 1           1.5D+1
    MARKER    'MARKER'                 'INTEND'
    Y         LIM 1              1.0
RHS
              LIM 1              4.0
BOUNDS
 UP BND       Y                 -2.0
ENDATA"""
    with pytest.warns(InputWarning) as caught:
        problem = loaded("m.mps", text)
    assert len(caught) == 2 and problem.variables.names == ("X ONE", "Y")
    assert problem.variables.lower[:, 0].tolist() == [0, -inf] and problem.variables.upper[:, 0].tolist() == [1, -2]
    assert problem.constraints.left.coefficient[:, 0].tolist() == [15, 1]


def test_lp_names_that_look_like_other_things():
    problem = loaded("m.lp", "min 2e1x[a,-1] + 3 bin\n + e5\nst\n my-row: weight\n + inflow >= 1\ngen\n bin\nend")
    assert problem.variables.names == ("x[a,-1]", "bin", "e5", "weight", "inflow")
    assert problem.variables.integer.tolist() == [False, True, False, False, False]


LP, MPS = "Min\n z: x\nst\n r: x + y >= 1\n{}\nEnd", "ROWS\n N z\n G r\nCOLUMNS\n x z 1 r 1\n{}\nENDATA"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("m.lp", LP.format(" q: [ x ^2 ] <= 1"), "line 5: quadratic terms"),
        ("m.lp", LP.format(" q: y = 1 -> x <= 1"), "line 5: indicator constraints"),
        ("m.lp", LP.format("SOS\n s: S1:: x:1 y:2"), "line 6: special ordered sets"),
        ("m.lp", LP.format("General Constraints\n g: x = MAX ( y )"), "line 6: general constraints"),
        ("m.lp", LP.format("Max\n y"), "line 5: a second objective section"),
        ("m.lp", LP.format(" x <= 2 y\n + x <= 3"), "line 5: expected a new line"),
        ("m.lp", LP.format(" x <= 1,5"), "line 5: expected a new line"),
        ("m.lp", LP.format("Bounds\n x >= 2\nSemis\n x"), "line 8: variable 'x': it is semi-continuous"),
        ("m.lp", LP.format("Bounds\n x <= -2"), "line 6: variable 'x': no value"),
        ("m.lp", LP[:-6], "line 4: the file ends without End"),
        ("m.mps", MPS.format("QUADOBJ\n x x 1"), "line 7: quadratic terms (QUADOBJ)"),
        ("m.mps", MPS.format("SOS\n S1 s"), "line 7: special ordered sets"),
        ("m.mps", MPS.format("GENCONS\n MAX g"), "line 7: general constraints"),
        ("m.mps", MPS.format(" y rr 1"), "line 6: unknown row 'rr'"),
        ("m.mps", MPS.format(" y r 1,5"), "line 6: '1,5' is not a number"),
        ("m.mps", MPS.format(" x r 2"), "line 6: column 'x' has two entries"),
        ("m.mps", MPS.format("RHS\n a r 1\n b z 1"), "line 8: several sets of RHS"),
        ("m.vlp", "p vlp min 1 1 1 1 1 dualcone 2 2\ne", "line 1: ordering cones (dualcone)"),
        ("m.vlp", "p vlp min 1 99999999999 1 1 1\ne", "line 1: 99,999,999,999 variables is above"),
        ("m.vlp", "p vlp min 1 1 1 1 1\na 0 1 1\ne", "line 2: there is no row 0"),
    ],
)
def test_refusals_name_the_line(cli, name, text, cause):
    Path(name).write_text(text)
    ran = cli("solve", name)
    assert (ran.status, ran.err.count("\n")) == (2, 1) and f"{name}: {cause}" in ran.err


def test_gzipped_files_are_limited_and_checked(monkeypatch):
    monkeypatch.setitem(LIMITS, "bytes", 5000)
    with pytest.raises(InputError, match=r"unpacked: .* above the limit"):
        loaded("m.lp.gz", LP.format(" " * 6000))
    Path("m.lp.gz").write_bytes(gzip.compress(LP.format("").encode())[:-9])
    with pytest.raises(InputError, match="damaged"):
        lexfront.load("m.lp.gz")


@pytest.mark.parametrize("suffix", ["lp", "mps", "vlp"])
def test_damaged_files_are_read_or_refused_in_one_line(suffix):
    rng, refused = random.Random(1), 0
    junk = [
        "",
        "\n",
        " ",
        "\0",
        "é",
        "²",
        "nan",
        "inf",
        "-inf",
        "1e999",
        "1e17",
        "-",
        ":",
        "[",
        "=",
        "$",
        "0",
        "9" * 5000,
    ]
    for seed in range(120):
        pieces = re.split(r"(\s+)", DIALECTS[suffix](drawn(seed)))
        for _ in range(rng.randint(1, 2)):
            pieces[rng.randrange(len(pieces))] = rng.choice(rng.choice([junk, pieces]))
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                problem = loaded(f"m.{suffix}", "".join(pieces))
        except InputError as error:
            refused += 1
            assert re.fullmatch(rf"m\.{suffix}: line \d+: .{{1,250}}", str(error))
        else:
            lexfront.save(problem, "m.json")
            assert content(lexfront.load("m.json")) == content(problem)
    assert 60 < refused < 120
