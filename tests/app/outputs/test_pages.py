"""The report in a real browser."""

from dataclasses import replace

import pytest

import lexfront

HOSTILE = "</script><img src=x onerror=alert(1)><b>%{x}"


def click_marker(page, place):
    box = page.locator("#projections .point").nth(place).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.wait_for_selector(".hovertext")
    page.mouse.down()
    page.mouse.up()


@pytest.mark.slow
def test_clicking_and_filtering(show):
    page = show(lexfront.front("mahajan-gupta", "complete", jobs=1))
    assert "balanced" in page.inner_text("#badges") and "388" in page.inner_text("#triangles")
    click_marker(page, 6)
    page.wait_for_selector("#point-title:text('Plan 7')")
    assert "low 242 likely 378 high 586 outer 140 to 832" in " ".join(page.inner_text("#triangles").split())
    assert page.locator("#flows .sankey-link").count() >= 4 and "S1" in page.inner_text("#plan")
    page.fill("#limit-0", "390")
    page.wait_for_selector("#count:text('3 of 7')")
    assert page.inner_text("#point-title") == "Plan 2"
    page.click("#reset")
    page.wait_for_selector("#count:text('7 of 7')")


@pytest.mark.slow
def test_thousands_of_points_in_linked_projections(show):
    front = lexfront.front("demo", solves=20, jobs=1)
    many = replace(front, points=(front.points * 500)[:5000])
    page = show(many)
    assert page.locator("#projections .js-plotly-plot").count() == 3 and page.locator("#parallel .js-line").count()
    page.fill("#limit-0", str(front.levels[0, 0] + 1))
    page.wait_for_selector(f"#count:text('{len(many.within({'cost': front.levels[0, 0] + 1}))} of 5,000')")


@pytest.mark.slow
def test_names_stay_text(show):
    routes = {(HOSTILE, "X"): {HOSTILE: 1, "b": 2, "c": 1}, ("B", "X"): {HOSTILE: 2, "b": 1, "c": 1}}
    problem = lexfront.transportation({HOSTILE: 5, "B": 5}, {"X": "(1, 2, 3)"}, routes, name=HOSTILE)
    page = show(lexfront.front(problem, solves=8, jobs=1))
    assert page.inner_text("h1") == HOSTILE and page.locator("img").count() == 0
    for place in ("#plan", "#flows", "#projections", "#parallel", "#limits"):
        assert HOSTILE in page.text_content(place)


@pytest.mark.slow
def test_compromises_are_marked_and_unproven_points_differ(show):
    front = lexfront.front(lexfront.load(lexfront.generate(9, 9), order="lexicographic"), solves=6, jobs=1)
    assert "not proven" in show(front).inner_text("#legend")
    page = show(lexfront.front("tied-levels", solves=10, jobs=1), lexfront.compromise("tied-levels"))
    assert "zimmermann" in page.inner_text("#legend")


@pytest.mark.slow
def test_results_with_no_front(show):
    assert "bound on delay" in show(lexfront.solve("mahajan-gupta", bounds={"delay": 1})).inner_text("#notes")
    model = lexfront.Model(shape="trapezoidal-ifn")
    model.maximize("z", model.fuzzy("x", upper="(2, 4, 5, 7; 1, 3, 6, 8)"))
    assert "(2, 4, 5, 7; 1, 3, 6, 8)" in show(lexfront.solve(model)).inner_text("#plan")


@pytest.mark.slow
def test_the_comparison_page(show):
    page = show(lexfront.compare("mahajan-gupta", solves=8, seeds=1, jobs=1))
    assert "IGD+" in page.inner_text("#figures") and page.locator("#curve .scatterlayer .trace").count() == 3
    assert "true error" in page.inner_text("#figures") and "hybrid: proven bound" in page.text_content("#errors")
    assert page.locator("#projections .scatterlayer .trace").count() == 3


@pytest.mark.slow
def test_the_report_draws_each_function_and_writes_spreads(show):
    model = lexfront.Model(shape="lr-ifn:power2")
    x = model.fuzzy("x", lower="(6; 1, 2; 3, 4)")
    model.minimize("cost", 2 * x)
    page = show(lexfront.solve(model))
    assert "(6; 1, 2; 3, 4)" in page.text_content("#plan")
    membership, _ = page.evaluate("document.querySelector('.plot.js-plotly-plot').data")
    assert membership["y"][membership["x"].index(11)] == 0.75


@pytest.mark.slow
def test_the_front_fills_its_plot(show):
    front = lexfront.front("mills", solves=6, jobs=1)
    frame = show(front).evaluate("document.querySelector('#projections .js-plotly-plot').layout")
    for side, levels in zip(("xaxis", "yaxis"), front.levels.T, strict=True):
        low, high = frame[side]["range"]
        assert low < levels.min() and levels.max() < high and levels.max() - levels.min() > 0.8 * (high - low)


@pytest.mark.slow
def test_a_large_network_draws_every_unit_and_small_shares(show):
    demand = {f"D{n}": 1 + 100 * n for n in range(100)}
    routes = {(f"S{n % 2}", place): {"cost": 1} for n, place in enumerate(demand)}
    page = show(lexfront.solve(lexfront.transportation({"S0": 1e6, "S1": 1e6}, demand, routes)))
    drawn = "document.querySelector('#flows').data[0].link.value"
    assert sorted(page.evaluate(drawn)) == [245_050, 250_050] and not page.is_visible("#plan")
    page.click("#totals button:text('S0')")
    assert sum(page.evaluate(drawn)) == 245_050 and page.locator("#plan tbody tr").count() == 50
    assert page.inner_text("#plan .meter") == "0.0002%"


@pytest.mark.slow
def test_a_download_has_no_solver_noise(show):
    page = show(lexfront.solve("mills"))
    tidied = page.evaluate("[179.99999999999997, 0.30000000000000004, 1 / 3, 1000000000001].map(tidy)")
    assert tidied == ["180", "0.3", "0.333333333333333", "1000000000001"]
