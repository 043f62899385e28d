import json

import numpy as np
import openpyxl
import pytest
from models import knapsack, true_error

import lexfront
from lexfront.api.rivals import read_rivals
from lexfront.exact.solving import offsets
from lexfront.outputs import pages, result_reading, sheets


@pytest.fixture(scope="module")
def whole():
    return lexfront.front(knapsack(3, 11, 3, constants=[100, 0, -7])[0], "complete", jobs=1)


@pytest.fixture
def stored(whole, cli):
    whole.save("front.json")
    lexfront.convert(whole.problem, "model.json")
    return cli


def test_fewer_points_are_not_complete_and_have_their_own_bound(whole, stored, read):
    assert stored("front", "model.json", "--method", "complete", "--jobs", 1, "--points", 5, "--out", "a.json")[0] == 0
    assert stored("report", "front.json", "--points", 5, "--out", "b.json").status == 0
    for thin in (whole.thin(5), lexfront.read_front("a.json"), lexfront.read_front("b.json")):
        assert len(thin) == 5 < len(whole) and thin.status == "budget" and "complete front are kept" in thin.notes[-1]
        assert np.array_equal(thin.levels.max(axis=0), whole.levels.max(axis=0))
        assert thin.error_bound == pytest.approx(true_error(-thin.levels, -whole.levels))
    assert whole.thin(len(whole)) is whole


@pytest.mark.parametrize("points", [2, 0, 2.5, "many"])
def test_too_few_points_are_refused(whole, points):
    with pytest.raises(lexfront.InputError, match="points"):
        lexfront.front(whole.problem, points=points)


def test_one_plan_of_a_file_is_checked(whole, stored, read):
    whole.save("front.csv")
    for name in ("front.json", "front.csv"):
        assert lexfront.check(whole.problem, name, point=4).levels == whole[3].levels
        assert "Pareto optimal" in stored("check", "model.json", name, "--point", len(whole)).out
        assert "there is no point 99" in stored("check", "model.json", name, "--point", 99).err


def test_a_file_reads_the_same_however_it_is_laid_out(whole, stored, tmp_path, monkeypatch):
    monkeypatch.setattr(result_reading, "_BLOCK", 3)
    path = tmp_path / "front.json"
    text = path.read_text()
    document = json.loads(text)
    document["points"][4]["variables"] = dict(reversed(document["points"][4]["variables"].items()))
    for variant in (text, json.dumps(document), json.dumps(document, indent=2), text.replace('"x1"', '"\\u00781"')):
        path.write_text(variant)
        assert [point.variables for point in lexfront.read_front(path)] == [point.variables for point in whole]
    lines = text.split("\n")
    row = lines.index('  "points": [') + 5
    for old, new, cause in (
        ('"proven"', '"gap":0,"proven"', r"duplicate key 'gap' in points\[4\]"),
        ("true", "1", r"points\[4\].proven"),
        ("true", "tr", f"line {row + 1}"),
    ):
        path.write_text("\n".join([*lines[:row], lines[row].replace(old, new), *lines[row + 1 :]]))
        with pytest.raises(lexfront.InputError, match=cause):
            lexfront.read_front(path)


def test_many_points_are_restored_as_each_is_alone(whole, monkeypatch):
    points, offset = [point.solved for point in whole], whole.problem.objectives.forms.constant
    alone = offsets.all_restored(whole.problem, offset, points)
    monkeypatch.setattr(offsets, "_MANY", 0)
    for a, b in zip(alone, offsets.all_restored(whole.problem, offset, points), strict=True):
        assert np.array_equal(a.objectives, b.objectives) and a.scalarisation == b.scalarisation


def test_a_large_page_thins_itself_and_keeps_the_numbers(whole, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "_MOST_POINTS", 6)
    whole.report(tmp_path / "page.html")
    text = (tmp_path / "page.html").read_text()
    data = json.JSONDecoder().raw_decode(text, text.index('{"summary"'))[0]
    assert len(data["points"]) <= 6 and "too large" in data["notes"][-1] and "is complete" not in data["summary"]
    assert [point["levels"] for point in data["points"]] == whole.levels[data["places"]].tolist()


def test_a_large_workbook_says_what_it_holds(whole, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 20)
    monkeypatch.setattr(sheets, "_DETAILED", 4)
    with pytest.warns(lexfront.InputWarning) as caught:
        whole.save(tmp_path / "front.xlsx")
    book = openpyxl.load_workbook(tmp_path / "front.xlsx")
    listed = {name: len({row[0] for row in book[name].values}) - 1 for name in ("objectives", "plans", "shares")}
    assert listed["objectives"] == listed["plans"] == len(whole) and listed["shares"] <= 5
    assert "--points" in str(caught[0].message) and f"hold {listed['shares']} of" in str(caught[1].message)


def table(path, levels, header="f2,F1,f0"):
    path.write_text("\n".join([header, *(",".join(map(str, row[::-1])) for row in levels.tolist())]))
    return path


def test_fronts_from_elsewhere_are_scored(whole, stored, tmp_path, read):
    table(tmp_path / "other.csv", np.vstack([whole.levels[:3], whole.levels[:3] - 1, whole.levels[-1] - [0, 0, 1]]))
    flags = ("--solves", 4, "--seeds", 1, "--jobs", 1, "--out", "c.json", "--report", "c.html")
    ran = stored("compare", "model.json", "--with", "front.json", "--with", "other.csv", *flags)
    methods = read(tmp_path / "c.json")["methods"]
    ours, theirs = methods["front.json"], methods["other.csv"]
    assert ran.status == 0 and "other.csv: 4 of its 7 points count" in ran.err
    assert (ours["points"], ours["missing"], ours["true_error"], ours["solves"]) == (len(whole), 0, 0, None)
    assert theirs["missing"] > 0 and theirs["dominated_by"]["front.json"] == 0.25
    assert ours["dominated_by"] == dict.fromkeys(["hybrid", "grid", "sobol", "other.csv"], 0)
    assert sorted(ours["runs"][0]["levels"]) == sorted(whole.levels.tolist())


@pytest.mark.filterwarnings("ignore::lexfront.InputWarning")
def test_a_table_may_have_a_title_a_total_and_fuzzy_values(tmp_path):
    path = tmp_path / "front.csv"
    path.write_text('Our run\nrun;Delay;cost\na;5,5;7\nb;"(1, 2, 3; 1, 2, 11)";9\nTotal;8,5;16\n')
    assert read_rivals(lexfront.load("mahajan-gupta"), path, None)["front.csv"].tolist() == [[7, 5.5], [9, 3]]


def test_fronts_with_other_objectives_are_refused(whole, tmp_path):
    for name, model in {"two": knapsack(3, 11, 2)[0], "alike": knapsack(4, 11, 3)[0]}.items():
        lexfront.solve(model).save(tmp_path / f"{name}.json")
    for path, cause in (
        (tmp_path / "two.json", "they are max 'f0', max 'f1', and"),
        (tmp_path / "alike.json", "do not match: point 1 has"),
        (table(tmp_path / "a.csv", whole.levels, "f0,f1,cost"), "the column 'f2' is missing"),
        (table(tmp_path / "b.csv", whole.levels, "f0,f1,f2"), "no plan of this problem is as good"),
        (table(tmp_path / "c.csv", whole.levels[:0]), "holds no point"),
        (7, "the path of a file"),
    ):
        with pytest.raises(lexfront.InputError, match=cause):
            lexfront.compare(whole.problem, solves=4, seeds=1, jobs=1, **{"with": path})
