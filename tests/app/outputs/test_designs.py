"""Sites, periods, stock and vehicles in the report, the workbook and the terminal."""

from pathlib import Path

import openpyxl
import pytest

import lexfront

NAME = "<img src=x onerror=alert(1)>&amp;"
TABLES = {
    "supply": f"plant,supply,cost (fixed),lat,lon\n{NAME},10,100,53.74,-0.33\nB,10,1000,51.45,-2.59",
    "demand": "customer,period,demand,shortage cost,lat,lon\n"
    "X,<b>1,4,,53.8,-1.55\nX,then,14,,53.8,-1.55\nY,<b>1,0,3,52.48,-1.9\nY,then,5,3,52.48,-1.9",
    "stock": "place,holding cost\nX,1",
    "routes": f"from,to,cost,cost (fixed),load\n{NAME},X,1,2,5\n{NAME},Y,50,0,\nB,X,1,0,\nB,Y,50,0,",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The best plan opens the first plant for 100, sends X 8 and then 10 in two vehicles each time for 26, holds 4
    for 4, and leaves Y 5 short for 15."""
    folder = tmp_path_factory.mktemp("design")
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


@pytest.fixture(scope="module")
def design(folder):
    return lexfront.solve(folder, jobs=1)


@pytest.fixture(scope="module")
def pasta():
    return lexfront.front("pasta", solves=8, jobs=1)


def rows(page, table):
    return page.eval_on_selector_all(f"{table} tbody tr", "rows => rows.map(r => [...r.cells].map(c => c.textContent))")


def opened(point):
    return {name.removeprefix("open ") for name in point.variables if name.startswith("open ")}


def test_the_workbook_has_the_design(design, tmp_path):
    design.save(tmp_path / "plan.xlsx")
    tables = {sheet.title: list(sheet.values)[1:] for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")}
    assert tables["sites"] == [(1, NAME, "source", True, 18), (1, "B", "source", False, 0)]
    assert tables["periods"] == [(1, "<b>1", 8, 8, 4, 0, 2), (1, "then", 10, 10, 0, 5, 2)]
    assert [(row[1:3], row[-1]) for row in tables["stock"] + tables["unmet"]] == [
        (("X", "<b>1"), 4),
        (("Y", "then"), 5),
    ]
    assert sorted(row[-2] for row in tables["shares"]) == pytest.approx([4, 12, 14, 15, 100])
    assert [row[0] for row in tables["options"]] == ["--shape", "--ranking", "--order"]


def test_the_terminal_has_the_design(folder, cli):
    printed = " ".join(cli("solve", folder, "--jobs", "1").out.split())
    assert f"{NAME} source 18 Closed: B." in printed and "<b>1 8 8 4 0 2 then 10 10 0 5 2" in printed


@pytest.mark.slow
def test_the_report_has_the_design(show, design, tmp_path):
    page = show(design)
    assert page.inner_text("#open-sites") == f"1 of 2 sites open: {NAME}" and not page.locator("img").count()
    assert rows(page, "#periods") == [["<b>1", "8", "8", "4", "0", "2"], ["then", "10", "10", "0", "5", "2"]]
    assert "<b>1" in page.text_content("#periods-plot") and NAME in page.text_content("#map")
    assert rows(page, "#stock") == [["X", "<b>1", "4"]] and rows(page, "#unmet") == [["Y", "then", "5"]]
    assert rows(page, "#totals") == [[NAME, "18", "1", f"{126 / 145:.1%}"]]
    assert "none of these" not in page.inner_text("#plan-note")
    assert page.text_content("#map .closed") == "B (source): closed"
    page.click("#periods button:text('then')")
    assert rows(page, "#plan") == [[NAME, "X", "then", "10", "2", f"{14 / 145:.1%}"]]
    assert page.text_content("#map .lane") == f"{NAME} → X: 10"
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / "plan.csv")
    audit = lexfront.check(design.problem, tmp_path / "plan.csv")
    assert audit.feasible and audit.levels["cost"] == pytest.approx(145)


@pytest.mark.slow
def test_cost_and_co2_disagree_about_the_depots(show, pasta):
    assert all(point.proven for point in pasta) and opened(pasta[0]) - opened(pasta[-1])
    page = show(pasta)
    cells = page.locator("#openings > span").all_text_contents()
    for site, tally in zip(cells[0:-1:3], cells[2::3], strict=True):
        assert tally == f"{sum(site in opened(point) for point in pasta)} of {len(pasta)}"
    page.locator(".strip").first.click(position={"x": 2, "y": 5})
    assert set(page.inner_text("#open-sites").split(": ")[1].split(", ")) == opened(pasta[0])
    assert page.locator("#map .depot:not(.closed)").count() == len(opened(pasta[0]))


@pytest.mark.slow
def test_towns_lie_on_land_and_the_map_zooms(show, pasta):
    page = show(pasta)
    on_land = """([x, y]) => document.querySelector('#map .land').isPointInFill(new DOMPoint(x, y))"""
    spots = dict(page.evaluate("data.map.places[0]"))
    assert all(page.evaluate(on_land, spots[town]) for town in ("Milan", "Rome", "Cosenza", "Foggia"))
    assert not page.evaluate(on_land, [spots["Genoa"][0], spots["Florence"][1]])
    page.click("#map [aria-label='Zoom in']")
    assert 0 < page.locator("#map .place").count() < len(spots)
    page.click("#map [aria-label='Zoom out']")
    page.locator("#map .place", has_text="Rome").click()
    assert {row[1] for row in rows(page, "#plan")} == {"Rome"}


@pytest.mark.slow
def test_nothing_is_cut_off_on_a_phone(show, design):
    for result in (design, lexfront.front("mills", solves=5, jobs=1)):
        page = show(result)
        page.set_viewport_size({"width": 360, "height": 800})
        page.wait_for_function("document.documentElement.scrollWidth <= 360")
        for table in ("#plan", "#totals", "#usage"):
            assert page.eval_on_selector(table, "t => t.parentNode.scrollWidth <= t.parentNode.clientWidth")


def test_the_workbook_names_the_options_of_a_design(folder, tmp_path):
    lexfront.solve(lexfront.load(folder, max_open={"sources": 1}, single_source=True)).save(tmp_path / "plan.xlsx")
    options = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["options"].values)
    assert options[-2:] == [("--single-source", True), ("--max-open", "sources=1")]


@pytest.mark.slow
def test_the_manual_prints_the_front_of_its_example(cli):
    table = cli("front", "pasta", "--method", "complete", "--jobs", "1").out.split("\n\n")[0]
    manual = (Path(__file__).parents[3] / "docs" / "design.md").read_text("utf-8")
    assert all(line.rstrip() in manual for line in table.splitlines()[2:]) and len(table.splitlines()) == 10
