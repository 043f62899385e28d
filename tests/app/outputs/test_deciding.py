"""Choosing and defending a plan, in the report and in the exported workbook."""

import openpyxl
import pytest

import lexfront

FORMULA = '=A, the "north"'


@pytest.fixture(scope="module")
def seven():
    return lexfront.front("mahajan-gupta", "complete", jobs=1)


@pytest.fixture(scope="module")
def charged():
    """One plan: 10 from the cheap source at 1 each and a charge of 20, and 1/3 more from the dear one at 90."""
    routes = {(FORMULA, "X"): {"cost": 1, "cost (fixed)": 20}, ("B", "X"): {"cost": 90, "cost (fixed)": 0}}
    return lexfront.solve(lexfront.transportation({FORMULA: 10, "B": 4}, {"X": 10 + 1 / 3}, routes))


def rows(page, table):
    return page.eval_on_selector_all(f"{table} tbody tr", "rows => rows.map(r => [...r.cells].map(c => c.textContent))")


def downloaded(page, path):
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(path)
    return path


def sheets(result, path):
    result.save(path)
    book = openpyxl.load_workbook(path)
    return book, {sheet.title: list(sheet.values)[1:] for sheet in book}


@pytest.mark.slow
def test_use_shares_and_download(show, charged, tmp_path):
    page = show(charged)
    assert rows(page, "#usage")[:2] == [
        [FORMULA, "supply", "10", "10", "0", "100.0%"],
        ["B", "supply", "0.333333", "4", "3.66667", "8.3%"],
    ]
    assert [row[-1] for row in rows(page, "#plan")] == ["50.0%", "50.0%"]
    path = downloaded(page, tmp_path / "plan.csv")
    assert "\"'=A," in path.read_text("utf-8") and lexfront.check(charged.problem, path).feasible


@pytest.mark.slow
def test_pin_limits_and_reload(show, seven, tmp_path):
    page = show(seven)
    first = seven.points.index(seven.choose())
    limit = int(seven.levels[first, 0] - 1)
    assert "buys at most" in page.inner_text("#trade")
    page.click("#pin")
    page.fill("#limit-0", str(limit))
    chosen = seven.points.index(seven.choose(limits={"cost": limit}))
    page.wait_for_selector(f"#changes-title:text('From Plan {first + 1} to Plan {chosen + 1}')")
    assert [row[-1].split()[-1] for row in rows(page, "#changed-objectives")] == ["better", "worse"]
    before = page.inner_text("#changes")
    page.reload()
    assert page.inner_text("#changes") == before and rows(page, "#changed-flows")
    assert page.input_value("#limit-0") == str(limit)
    assert "balanced" in page.inner_text("#badges")
    page.click("#balanced")
    assert page.inner_text("#point-title") == f"Plan {chosen + 1}"
    assert lexfront.check(seven.problem, downloaded(page, tmp_path / "plan.csv")).feasible
    page.fill("#limit-0", "1")
    page.wait_for_selector("#badges :text('outside the limits')")
    assert page.is_visible("#none-within") and page.is_disabled("#balanced")


@pytest.mark.slow
def test_depots_and_products_with_shared_charges(show, tmp_path):
    result = lexfront.solve(lexfront.generate(2, 2, depots=2, products=2, objectives=1, fixed_charge=True))
    page = show(result)
    assert "throughput" in page.inner_text("#usage") and "none of these" not in page.inner_text("#plan-note")
    assert len({round(node.bounding_box()["x"]) for node in page.locator("#flows .node-rect").all()}) == 3
    shares = [row[-1] for row in sheets(result, tmp_path / "plan.xlsx")[1]["shares"]]
    assert [row[-1] for row in rows(page, "#plan")] == [f"{share:.1%}" for share in shares]
    page.select_option("#product", index=1)
    assert {row[2] for row in rows(page, "#plan")} == {page.input_value("#product")}
    assert lexfront.check(result.problem, downloaded(page, tmp_path / "plan.csv")).feasible


@pytest.mark.slow
def test_a_print_has_every_route_on_demand(show):
    places = [f"D{n}" for n in range(310)]
    routes = {("S", place): {"cost": 1} for place in places}
    page = show(lexfront.solve(lexfront.transportation({"S": 2000}, dict.fromkeys(places, 1), routes)))
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert not page.is_visible("#plan") and len(rows(page, "#usage")) == 25
    assert rows(page, "#totals") == [["S", "310", "310", "100.0%"]]
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.fill("#find", "D7")
    page.check("#every-row")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(rows(page, "#plan")) == 310
    assert page.eval_on_selector("#plan", "table => table.parentNode.clientHeight >= table.clientHeight")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert len(rows(page, "#plan")) == 1


def test_the_workbook_gives_use_and_shares(charged, tmp_path):
    book, tables = sheets(charged, tmp_path / "plan.xlsx")
    assert tables["usage"][0] == (1, "supply", FORMULA, 10, 10, 0, 1, 0)
    assert [row[3:] for row in tables["shares"]] == [pytest.approx((30, 0.5))] * 2
    assert book["shares"].auto_filter.ref == "A1:E3" and book["shares"]["E2"].number_format == "0.00%"
    assert ("--order", "componentwise") in tables["options"]


def test_the_workbook_marks_the_compromise_and_bounds_each_trade(seven, tmp_path):
    _, tables = sheets(seven, tmp_path / "front.xlsx")
    assert tables["choices"][0][:2] == ("balanced compromise", seven.points.index(seven.choose()) + 1)
    assert tables["trade"]
    for point, given, rate, gained in tables["trade"]:
        change = dict(zip(seven.problem.objectives.names, (seven.levels - seven.levels[point - 1]).T, strict=True))
        assert (-change[gained] <= rate * change[given] + 1e-6).all()


def test_bounds_are_limits_too(tmp_path):
    model = lexfront.Model()
    model.maximize("z", model.fuzzy("x", lower=1, upper="(2, 4, 5)"))
    _, tables = sheets(lexfront.solve(model), tmp_path / "plan.xlsx")
    assert tables["usage"] == [(1, "maximum", "x", 4, 4, 0, 1, -3), (1, "minimum", "x", 1, 4, 3, 4, 1)]


def test_the_page_says_what_high_use_against_a_low_limit_is_short(show, data):
    page = show(lexfront.solve(data / "least-spare"))
    assert "limits at their lowest, A is 50 short." in page.inner_text("#usage-note")
    assert "high demand would exceed low supply by 50" in page.inner_text("body")
