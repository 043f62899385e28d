"""The page of a stress test, in a browser."""

import pytest

import lexfront
from lexfront.results.reliability import percent

pytestmark = pytest.mark.slow


def test_a_front_shows_its_reliability_and_the_chosen_plan(show):
    found = lexfront.stress("mills", lexfront.front("mills", solves=14, jobs=1), draws=20, jobs=1)
    page = show(found)
    drawn = page.evaluate("byId('along').data.at(-1)")
    assert dict(zip(drawn["text"], drawn["y"], strict=True)) == {plan.name: plan.served for plan in found}
    assert page.evaluate("byId('kept').data.at(-1).y") == [plan.objectives["co2"].mean for plan in found]
    page.select_option("#chosen", "3")
    assert found[3].name in page.inner_text("#plan-title") and percent(found[3].served) in page.inner_text("#verdict")
    bars, membership, _ = page.evaluate("document.querySelector('#spreads .js-plotly-plot').data")
    assert bars["customdata"] == list(found[3].objectives["cost"].histogram)
    assert membership["x"][1] == pytest.approx(found[3].promised["cost"].parameters[2])
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 390")


def test_failing_places_stay_text(show):
    name = "</script><img src=x>"
    problem = lexfront.transportation({"a": 100}, {name: "(80, 100, 120)"}, {("a", name): {"cost": 2}})
    found = lexfront.stress(problem, {problem.variables.names[0]: 100}, draws=30)
    page = show(found)
    assert name in page.inner_text("#fails") and percent(1 - found[0].served) in page.inner_text("#fails")
    assert not page.locator("main img").count()


def test_a_run_with_no_draw_gives_a_page_that_says_so(show):
    found = lexfront.stress("demo", lexfront.solve("demo"), time_limit=1e-9)
    assert "0 of the 1,000 random draws" in show(found).inner_text("#summary")
